package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Runs a check on many seeds, and counts what it reports. */
public final class Trials {
  private final Map<String, LongAdder> counts = new ConcurrentSkipListMap<>();
  private final int total;

  private Trials(int total) {
    this.total = total;
  }

  /**
   * Checks the seeds from 0 on. The property {@code tubempc.plants} replaces their number, and
   * {@code tubempc.firstSeed} the first.
   */
  public static Trials run(int count, BiConsumer<Random, Trials> check) {
    var trials = new Trials(Integer.getInteger("tubempc.plants", count));
    int first = Integer.getInteger("tubempc.firstSeed", 0);
    List<String> failures =
        IntStream.range(first, first + trials.total)
            .parallel()
            .mapToObj(
                seed -> {
                  try {
                    check.accept(Plants.random(seed), trials);
                    return "";
                  } catch (AssertionError | RuntimeException failure) {
                    return "seed " + seed + ": " + failure;
                  }
                })
            .filter(failure -> !failure.isEmpty())
            .toList();
    if (trials.total != count) {
      System.out.println(trials.counts + ", failures: " + failures.size());
      failures.stream().limit(30).forEach(each -> System.out.println(each.replaceAll("\\s+", " ")));
    }
    assertThat(failures).isEmpty();
    return trials;
  }

  /** Returns counts for a single plant. */
  static Trials single() {
    return new Trials(1);
  }

  public void countIf(boolean happened, String what) {
    counts.computeIfAbsent(what, key -> new LongAdder()).add(happened ? 1 : 0);
  }

  /** Returns how often something was counted, for each seed. */
  public double share(String what) {
    return counts.getOrDefault(what, new LongAdder()).doubleValue() / total;
  }
}
