/** Which disturbances and noises explain a log, for a given plant. */
@NullMarked
package org.tubempc.simulator.internal.explain;

import org.jspecify.annotations.NullMarked;
