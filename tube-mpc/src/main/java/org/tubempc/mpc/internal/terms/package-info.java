/** What fills in the problem of a step: the tightened limits, the reference and its preview. */
@NullMarked
package org.tubempc.mpc.internal.terms;

import org.jspecify.annotations.NullMarked;
