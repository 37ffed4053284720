/** The HTML report. Not API. */
@NullMarked
package org.tubempc.simulator.internal.report;

import org.jspecify.annotations.NullMarked;
