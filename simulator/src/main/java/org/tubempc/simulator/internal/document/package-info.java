/** From the bytes of a problem file to values that know their line. Not API. */
@NullMarked
package org.tubempc.simulator.internal.document;

import org.jspecify.annotations.NullMarked;
