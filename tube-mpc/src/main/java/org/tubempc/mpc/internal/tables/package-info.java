/** The numbers of a design by name, on their way into generated code. */
@NullMarked
package org.tubempc.mpc.internal.tables;

import org.jspecify.annotations.NullMarked;
