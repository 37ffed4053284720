/** The QPs of a step: the plan, the target and the recovery. Not API. */
@NullMarked
package org.tubempc.mpc.internal.planning;

import org.jspecify.annotations.NullMarked;
