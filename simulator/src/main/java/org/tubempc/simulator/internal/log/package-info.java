/** Reads a log, as loggers write it, into evenly sampled stretches of numbers. */
@NullMarked
package org.tubempc.simulator.internal.log;

import org.jspecify.annotations.NullMarked;
