/**
 * Robust positively invariant (RPI) sets of x+ = Ax + w. Start at {@link
 * org.tubempc.rpi.RpiSolver}.
 */
@NullMarked
package org.tubempc.rpi;

import org.jspecify.annotations.NullMarked;
