/** The shapes of a tube: what the error can do, and so what it takes of each limit. Not API. */
@NullMarked
package org.tubempc.mpc.internal.design.tube;

import org.jspecify.annotations.NullMarked;
