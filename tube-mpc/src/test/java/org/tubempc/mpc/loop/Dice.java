package org.tubempc.mpc.loop;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.tubempc.mpc.Trials;

/**
 * The randomness of one seed, and a record of what it has decided. Every name has a stream of its
 * own, so a new feature leaves all else as it was. To narrow a failure down, the property {@code
 * tubempc.without} lists features and calls to leave out, and {@code tubempc.trace} prints a run.
 */
final class Dice {
  private static final List<String> WITHOUT =
      List.of(System.getProperty("tubempc.without", "").split(","));
  private static final boolean TRACE = Boolean.getBoolean("tubempc.trace");
  private static final int EVENTS_SHOWN = 6;

  private final long seed;
  private final Trials trials;
  private final Map<String, Random> streams = new HashMap<>();
  private final List<String> features = new ArrayList<>();
  private final List<String> events = new ArrayList<>();
  private int time;

  Dice(long seed, Trials trials) {
    this.seed = seed;
    this.trials = trials;
  }

  /** Returns independent dice for a part, such as one subsystem. */
  Dice part(String name) {
    return new Dice(of(name).nextLong(), trials);
  }

  Random of(String name) {
    return streams.computeIfAbsent(
        name, key -> new Random(new SplittableRandom(seed + key.hashCode()).split().nextLong()));
  }

  /** Returns a number whose decimal logarithm is uniform between two powers. */
  double magnitude(String name, double leastPower, double mostPower) {
    return Math.pow(10, of(name).nextDouble(leastPower, mostPower));
  }

  /** Decides whether the plant or its controller has a feature. */
  boolean has(String feature, double chance) {
    boolean has = decide(feature, chance);
    if (has) {
      features.add(feature);
    }
    return has;
  }

  /** Decides whether something happens before the next step. */
  boolean happens(String event, double chance) {
    boolean happens = decide(event, chance);
    if (happens) {
      note(event);
    }
    return happens;
  }

  private boolean decide(String name, double chance) {
    return of("whether " + name).nextDouble() < chance && !WITHOUT.contains(name);
  }

  void note(String event, Object... details) {
    events.add(time + ": " + event);
    count(event);
    trace(event, details);
  }

  void count(String what) {
    trials.countIf(true, what);
  }

  void countFeatures() {
    features.forEach(feature -> count("with " + feature));
  }

  void trace(String what, Object... details) {
    if (TRACE) {
      System.out.println(time + " " + what + " " + Arrays.deepToString(details));
    }
  }

  void nextStep() {
    time++;
  }

  /** Runs a check, and adds the features and the last events to its failure. */
  void explaining(Runnable check) {
    try {
      check.run();
    } catch (AssertionError | RuntimeException failure) {
      List<String> last = events.subList(Math.max(0, events.size() - EVENTS_SHOWN), events.size());
      String place =
          failure instanceof AssertionError
              ? ""
              : " in " + Stream.of(failure.getStackTrace()).limit(3).toList();
      throw new AssertionError(
          failure + place + " at step " + time + ", with " + features + ", after " + last, failure);
    }
  }
}
