/** The control step, and the hand-over of new designs to it. */
@NullMarked
package org.tubempc.mpc.internal.runtime;

import org.jspecify.annotations.NullMarked;
