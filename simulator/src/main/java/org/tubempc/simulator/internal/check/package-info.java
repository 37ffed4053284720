/** Holds a problem file against a log. */
@NullMarked
package org.tubempc.simulator.internal.check;

import org.jspecify.annotations.NullMarked;
