/** A back end as a third party would write it: one class, and a line in META-INF/services. */
@NullMarked
package org.tubempc.examples.backend;

import org.jspecify.annotations.NullMarked;
