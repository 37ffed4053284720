/** The limits as inequalities on the planned state and the input. Not API. */
@NullMarked
package org.tubempc.mpc.internal.design.limits;

import org.jspecify.annotations.NullMarked;
