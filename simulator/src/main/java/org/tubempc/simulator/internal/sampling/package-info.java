/** Random points of sets. Not API. */
@NullMarked
package org.tubempc.simulator.internal.sampling;

import org.jspecify.annotations.NullMarked;
