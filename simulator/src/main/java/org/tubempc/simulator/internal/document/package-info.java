/** From the bytes of a user's file to numbers and matrices that know their line. Not API. */
@NullMarked
package org.tubempc.simulator.internal.document;

import org.jspecify.annotations.NullMarked;
