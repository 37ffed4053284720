/** The dual active-set QP kernel, and the adapters for back ends. Not API. */
@NullMarked
package org.tubempc.mpc.internal.qp;

import org.jspecify.annotations.NullMarked;
