package org.tubempc.examples.benchmark;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;

/**
 * The results of one JMH run, by a key such as "Set.fromScratch K2-172". What did not run is NaN.
 */
final class Scores {
  private final Map<String, RunResult> results = new LinkedHashMap<>();

  Scores(Collection<RunResult> all) {
    for (RunResult result : all) {
      String method =
          result.getParams().getBenchmark().replaceFirst(".*\\.(\\w+)Benchmark\\.", "$1.");
      results.put(
          method
              + result.getParams().getParamsKeys().stream()
                  .map(key -> " " + result.getParams().getParam(key))
                  .collect(Collectors.joining()),
          result);
    }
  }

  Set<String> keys() {
    return results.keySet();
  }

  double micros(String key) {
    return find(key).map(result -> result.getPrimaryResult().getScore()).orElse(Double.NaN);
  }

  /** Returns the time in the best iteration, which other load on the machine has slowed least. */
  double bestMicros(String key) {
    return find(key)
        .map(result -> result.getPrimaryResult().getStatistics().getMin())
        .orElse(Double.NaN);
  }

  double allocatedBytes(String key) {
    return secondary(key, "gc.alloc.rate.norm");
  }

  double retainedBytes(String key) {
    return secondary(key, RetainedHeap.LABEL);
  }

  double secondary(String key, String label) {
    return find(key)
        .<Result<?>>map(result -> result.getSecondaryResults().get(label))
        .map(Result::getScore)
        .orElse(Double.NaN);
  }

  private Optional<RunResult> find(String key) {
    return Optional.ofNullable(results.get(key));
  }
}
