/**
 * Matrices as people and their tools write them: in a problem file, or in a file of their own. Not
 * API.
 */
@NullMarked
package org.tubempc.simulator.internal.matrix;

import org.jspecify.annotations.NullMarked;
