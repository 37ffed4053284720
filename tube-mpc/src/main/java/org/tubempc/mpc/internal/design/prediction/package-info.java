/** The tables of a design that say how a plan acts on the limits. */
@NullMarked
package org.tubempc.mpc.internal.design.prediction;

import org.jspecify.annotations.NullMarked;
