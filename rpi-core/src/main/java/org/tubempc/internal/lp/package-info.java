/** The support LP kernel, and the adapter for ojAlgo. Not API. */
@NullMarked
package org.tubempc.internal.lp;

import org.jspecify.annotations.NullMarked;
