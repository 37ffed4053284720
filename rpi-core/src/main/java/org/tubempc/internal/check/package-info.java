/** The certificate checker. It depends on nothing else in the library. Not API. */
@NullMarked
package org.tubempc.internal.check;

import org.jspecify.annotations.NullMarked;
