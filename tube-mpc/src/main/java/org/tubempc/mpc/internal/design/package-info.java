/** From settings to the data of a controller, which is all that a step and the C export read. */
@NullMarked
package org.tubempc.mpc.internal.design;

import org.jspecify.annotations.NullMarked;
