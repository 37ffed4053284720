/** What no online update changes: the plant, its gains and its error dynamics. Not API. */
@NullMarked
package org.tubempc.mpc.internal.design.model;

import org.jspecify.annotations.NullMarked;
