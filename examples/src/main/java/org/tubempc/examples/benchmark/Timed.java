package org.tubempc.examples.benchmark;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The settings that the benchmarks inherit. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"})
public abstract class Timed {
  /** The half seconds in which the JIT finishes with a control step, on two cores. */
  static final int WARM_STEP = 14;

  Timed() {}

  /** Ends the benchmark if two answers differ by more than a share of their size. */
  static void requireAgreement(String what, double[] ours, double[] theirs, double tolerance) {
    double size = Arrays.stream(ours).map(Math::abs).reduce(1, Math::max);
    for (int i = 0; i < ours.length; i++) {
      if (!(Math.abs(ours[i] - theirs[i]) <= tolerance * size)) {
        throw new IllegalStateException(
            what + " disagrees in entry " + i + ": " + theirs[i] + " against " + ours[i]);
      }
    }
  }
}
