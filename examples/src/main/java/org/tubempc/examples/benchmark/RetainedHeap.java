package org.tubempc.examples.benchmark;

import java.lang.management.ManagementFactory;
import java.util.List;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/** Reports the live heap after an iteration, less that before the benchmark was set up. */
public final class RetainedHeap implements InternalProfiler {
  static final String LABEL = "retained";

  private long before = -1;

  /** For JMH. */
  public RetainedHeap() {}

  @Override
  public String getDescription() {
    return "live heap";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    before = before < 0 ? liveBytes() : before;
  }

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    return List.of(
        new ScalarResult(LABEL, (double) (liveBytes() - before), "B", AggregationPolicy.MAX));
  }

  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
