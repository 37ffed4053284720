/** What a running controller remembers, and how updates reach it. Not API. */
@NullMarked
package org.tubempc.mpc.internal.online;

import org.jspecify.annotations.NullMarked;
