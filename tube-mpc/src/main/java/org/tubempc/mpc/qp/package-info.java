/** The plug-in interface for QP solvers. */
@NullMarked
package org.tubempc.mpc.qp;

import org.jspecify.annotations.NullMarked;
