/** The solvers for invariant sets. Not API. */
@NullMarked
package org.tubempc.internal.rpi;

import org.jspecify.annotations.NullMarked;
