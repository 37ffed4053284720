/** Closed-loop runs: their settings, the loop, and the totals. Not API. */
@NullMarked
package org.tubempc.simulator.internal.run;

import org.jspecify.annotations.NullMarked;
