/** From a log to a problem file. */
@NullMarked
package org.tubempc.simulator.internal.fit;

import org.jspecify.annotations.NullMarked;
