/** The command line. Its Java classes are not API. */
@NullMarked
package org.tubempc.simulator.internal.cli;

import org.jspecify.annotations.NullMarked;
