/** Turns the C runtime in this package's resources, and the tables of a design, into C files. */
@NullMarked
package org.tubempc.mpc.internal.export;

import org.jspecify.annotations.NullMarked;
