/** Results as text, JSON, CSV and MAT files. Not API. */
@NullMarked
package org.tubempc.simulator.internal.output;

import org.jspecify.annotations.NullMarked;
