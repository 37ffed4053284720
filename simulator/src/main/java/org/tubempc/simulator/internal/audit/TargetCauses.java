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

  private TargetCauses() {}

  /** Takes the places among the design's margins of the limits that the target is on. */
  static String ofHardLimits(TubeDesign design, List<Integer> limits) {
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

  /** Takes those of the soft limits that the target is beyond. */
  static String ofSoftLimits(TubeDesign design, List<Integer> limits) {
    return "the state is held away by the tightened soft limit " + describe(design, limits);
  }

  private static String describe(TubeDesign design, List<Integer> limits) {
    List<Margin> margins = design.margins();
    Optional<List<Margin>> unmeasured = marginsWithoutMeasured(design);
    String uncertain = design.noise().isPresent() ? "W and the noise" : "W";
    return limits.stream()
            .limit(MOST_LIMITS)
            .map(i -> describe(margins.get(i), unmeasured.map(all -> all.get(i)), uncertain))
            .collect(Collectors.joining("; and by "))
        + (limits.size() > MOST_LIMITS
            ? "; and by " + (limits.size() - MOST_LIMITS) + " more"
            : "");
  }

  private static String describe(Margin margin, Optional<Margin> unmeasured, String uncertain) {
    String limit = margin.limit().replace(" (soft)", "");
    if (margin.amount() == 0) {
      return limit;
    }
    String start = limit + ", whose margin of " + Text.number(margin.amount()) + " is ";
    if (unmeasured.isEmpty()) {
      return start + "room kept for the disturbances";
    }
    double ofMeasured = margin.amount() - unmeasured.get().amount();
    if (ofMeasured <= 0) {
      return start + "room kept for " + uncertain;
    }
    return start
        + "room kept for the feed-forward and the feedback to answer any jump of the measured disturbance ("
        + Text.number(ofMeasured)
        + "), and for "
        + uncertain
        + " ("
        + Text.number(unmeasured.get().amount())
        + ")";
  }

  /** Returns the margins under the same gain if the measured disturbance never left its centre. */
  private static Optional<List<Margin>> marginsWithoutMeasured(TubeDesign design) {
    LinearSystem system = design.system();
    if (system.e().isEmpty()) {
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
