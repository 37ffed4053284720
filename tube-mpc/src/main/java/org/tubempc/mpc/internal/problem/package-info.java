/** The optimisation problem of one step, and the plan that answers it. */
@NullMarked
package org.tubempc.mpc.internal.problem;

import org.jspecify.annotations.NullMarked;
