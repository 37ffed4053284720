/** Checks on the true plant that do not take the controller's word. Not API. */
@NullMarked
package org.tubempc.simulator.internal.audit;

import org.jspecify.annotations.NullMarked;
