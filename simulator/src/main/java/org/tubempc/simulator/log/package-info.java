/** Holds a problem against a log of the plant, and finds its sets and its model from one. */
@NullMarked
package org.tubempc.simulator.log;

import org.jspecify.annotations.NullMarked;
