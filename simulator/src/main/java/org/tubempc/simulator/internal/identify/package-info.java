/** Finds a linear model for a log. */
@NullMarked
package org.tubempc.simulator.internal.identify;

import org.jspecify.annotations.NullMarked;
