/** Convex sets behind one interface, the support function. */
@NullMarked
package org.tubempc.sets;

import org.jspecify.annotations.NullMarked;
