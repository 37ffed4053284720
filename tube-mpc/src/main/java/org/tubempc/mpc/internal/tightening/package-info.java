/** From W to the tube, the tightened limits and the terminal set. Not API. */
@NullMarked
package org.tubempc.mpc.internal.tightening;

import org.jspecify.annotations.NullMarked;
