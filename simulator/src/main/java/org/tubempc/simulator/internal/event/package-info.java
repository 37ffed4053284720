/** What each kind of event needs, and what it does to a run. Not API. */
@NullMarked
package org.tubempc.simulator.internal.event;

import org.jspecify.annotations.NullMarked;
