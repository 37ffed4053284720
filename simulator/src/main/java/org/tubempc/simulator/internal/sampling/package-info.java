/** The built-in samplers. Not API. */
@NullMarked
package org.tubempc.simulator.internal.sampling;

import org.jspecify.annotations.NullMarked;
