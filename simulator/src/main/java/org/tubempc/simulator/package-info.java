/** Closed-loop simulation and problem files. Start at {@link org.tubempc.simulator.Simulation}. */
@NullMarked
package org.tubempc.simulator;

import org.jspecify.annotations.NullMarked;
