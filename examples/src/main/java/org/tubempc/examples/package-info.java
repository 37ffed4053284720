/** Short programs on the public API. Run one with {@code bin/example NAME}. */
@NullMarked
package org.tubempc.examples;

import org.jspecify.annotations.NullMarked;
