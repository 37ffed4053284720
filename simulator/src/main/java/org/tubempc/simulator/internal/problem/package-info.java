/** The meaning of each key of a problem file. Not API. */
@NullMarked
package org.tubempc.simulator.internal.problem;

import org.jspecify.annotations.NullMarked;
