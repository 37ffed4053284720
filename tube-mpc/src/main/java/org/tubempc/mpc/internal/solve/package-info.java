/** Finds the best plan by searching for violated rows. Nothing that it returns is trusted. */
@NullMarked
package org.tubempc.mpc.internal.solve;

import org.jspecify.annotations.NullMarked;
