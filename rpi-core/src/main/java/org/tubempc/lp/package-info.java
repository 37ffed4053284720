/** The plug-in interface for LP solvers. */
@NullMarked
package org.tubempc.lp;

import org.jspecify.annotations.NullMarked;
