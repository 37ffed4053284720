/** Tube model predictive control. Start at {@link org.tubempc.mpc.TubeMpc}. */
@NullMarked
package org.tubempc.mpc;

import org.jspecify.annotations.NullMarked;
