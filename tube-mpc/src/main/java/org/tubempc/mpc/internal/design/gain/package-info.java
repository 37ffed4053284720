/** The search for the tube gain that admits the largest W. */
@NullMarked
package org.tubempc.mpc.internal.design.gain;

import org.jspecify.annotations.NullMarked;
