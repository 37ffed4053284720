/** The two ways in which a call can be refused: bad input, and valid input with no answer. */
@NullMarked
package org.tubempc;

import org.jspecify.annotations.NullMarked;
