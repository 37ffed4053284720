package org.tubempc.simulator.internal.audit;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Margin;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;

/** Says which limits hold a loop away from its reference, and what takes their margins. */
final class TargetCauses {
  private static final int MOST_LIMITS = 3;
  private static final double ROUNDING = 1e-12;

  /**
   * A limit by its place among the margins, its margin at the target, and how far the schedule has
   * moved it inwards.
   */
  record Holding(int index, Margin margin, double narrowing) {}

  private TargetCauses() {}

  /** Takes the limits that the target is on. */
  static String ofHardLimits(TubeDesign design, List<Holding> limits) {
    if (!limits.isEmpty()) {
      return "the target is held by " + describe(design, limits);
    }
    return setsEveryOutput(design)
        ? "no steady state within the tightened limits has that output"
        : "the inputs cannot set all outputs at once, whatever the limits";
  }

  /** Every output belongs to a steady state if [A - I, B; C, D] has full row rank. */
  private static boolean setsEveryOutput(TubeDesign design) {
    LinearSystem system = design.system();
    double[][] c = design.trackedOutput().orElseThrow();
    double[][] d = design.trackedFeedthrough().orElse(new double[c.length][system.inputCount()]);
    double[][] drift = Matrices.minus(system.a(), Matrices.identity(system.stateCount()));
    double[][] rows = Matrices.above(Matrices.beside(drift, system.b()), Matrices.beside(c, d));
    return Decompositions.nullSpace(Matrices.transpose(rows)).length == 0;
  }

  /** Takes the soft limits that the target is beyond. */
  static String ofSoftLimits(TubeDesign design, List<Holding> limits) {
    return "the state is held away by the tightened soft limit " + describe(design, limits);
  }

  private static String describe(TubeDesign design, List<Holding> limits) {
    Optional<List<Margin>> unmeasured = marginsWithoutMeasured(design);
    String uncertain =
        design.system().forecastError().isPresent()
            ? (design.noise().isPresent() ? "W, the noise" : "W") + " and the forecast's error"
            : design.noise().isPresent() ? "W and the noise" : "W";
    return limits.stream()
            .limit(MOST_LIMITS)
            .map(
                held ->
                    describe(
                        held.margin,
                        held.narrowing,
                        unmeasured.map(all -> all.get(held.index)),
                        uncertain))
            .collect(Collectors.joining("; and by "))
        + (limits.size() > MOST_LIMITS
            ? "; and by " + (limits.size() - MOST_LIMITS) + " more"
            : "");
  }

  private static String describe(
      Margin margin, double narrowing, Optional<Margin> unmeasured, String uncertain) {
    String limit =
        margin.limit().replace(" (soft)", "")
            + (narrowing > 0 ? ", which the schedule narrows by " + Text.number(narrowing) : "");
    if (margin.amount() == 0) {
      return limit;
    }
    String start = limit + ", whose margin of " + Text.number(margin.amount()) + " is ";
    double ofModels = margin.ofModels();
    if (ofModels > 0) {
      start += "room kept for the models' error (" + Text.number(ofModels) + "), and ";
    }
    start += ofModels > 0 ? "for " : "room kept for ";
    double rest = margin.amount() - ofModels;
    double ofUncertain = unmeasured.map(other -> other.amount() - other.ofModels()).orElse(rest);
    if (rest - ofUncertain <= ROUNDING * ofModels) {
      return start
          + (unmeasured.isEmpty() ? "the disturbances" : uncertain)
          + (ofModels > 0 ? " (" + Text.number(rest) + ")" : "");
    }
    return start
        + "the feed-forward and the feedback to answer any jump of the measured disturbance ("
        + Text.number(rest - ofUncertain)
        + "), and for "
        + uncertain
        + " ("
        + Text.number(ofUncertain)
        + ")";
  }

  /** Returns the margins under the same gain if the measured disturbance never left its centre. */
  private static Optional<List<Margin>> marginsWithoutMeasured(TubeDesign design) {
    LinearSystem system = design.system();
    if (system.measuredRange().isEmpty()) {
      return Optional.of(design.margins());
    }
    Box center = Box.of(system.measuredCenter(), system.measuredCenter());
    LinearSystem steady = system.withMeasuredDisturbance(system.e().orElseThrow(), center);
    try {
      return Optional.of(design.toBuilder().system(steady).gain(design.gain()).design().margins());
    } catch (NoSolutionException noVariant) {
      return Optional.empty();
    }
  }
}
