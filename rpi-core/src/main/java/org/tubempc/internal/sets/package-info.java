/** Algorithms that work on any convex set through its support function. Not API. */
@NullMarked
package org.tubempc.internal.sets;

import org.jspecify.annotations.NullMarked;
