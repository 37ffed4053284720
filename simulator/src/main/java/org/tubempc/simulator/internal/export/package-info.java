/** The folder of an exported controller: its self-test, build files and wrappers. */
@NullMarked
package org.tubempc.simulator.internal.export;

import org.jspecify.annotations.NullMarked;
