/** The table of tolerances, which the parts below share. */
@NullMarked
package org.tubempc.mpc.internal;

import org.jspecify.annotations.NullMarked;
