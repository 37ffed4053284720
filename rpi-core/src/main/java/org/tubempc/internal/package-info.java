/** Validation and dense algebra that the modules share. Not API. */
@NullMarked
package org.tubempc.internal;

import org.jspecify.annotations.NullMarked;
