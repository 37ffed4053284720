/** Decides whether a plan is safe. It shares no code with the solver. */
@NullMarked
package org.tubempc.mpc.internal.verify;

import org.jspecify.annotations.NullMarked;
