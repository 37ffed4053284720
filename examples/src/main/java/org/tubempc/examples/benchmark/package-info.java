/** JMH benchmarks, and the table that sets them beside their peers. Run {@code bin/benchmark}. */
@NullMarked
package org.tubempc.examples.benchmark;

import org.jspecify.annotations.NullMarked;
