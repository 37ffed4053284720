package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.Optional;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;

/** Holds the status and the input of a step to the dense QP, where rounding leaves them open. */
public final class Judge {
  private static final double SAME_INPUT = 1e-7;

  /** Another input is optimal too if a plan with it costs at most this share more than the best. */
  private static final double COST_TOLERANCE = 1e-8;

  /** A plan need not be found if it is this near to a limit, or costs this much. */
  private static final double EDGE = 1e-7;

  private static final double HUGE_COST = 1e10;

  /** A filter may miss the nearest input by this share of its range, or of a larger distance. */
  private static final double NEAREST = 1e-5;

  private Judge() {}

  /**
   * Returns what is wrong with a step, or nothing.
   *
   * @param mayGiveUp whether an iteration limit may have ended the search for a first plan
   */
  public static Optional<String> fault(
      StepQp problem, ControlStatus status, double[] input, boolean mayGiveUp) {
    if (status == ControlStatus.RECOVERING) {
      return mayGiveUp
          ? Optional.empty()
          : problem
              .optimumClearOfLimits(EDGE)
              .filter(plan -> plan.cost() < HUGE_COST)
              .map(plan -> "it recovers, though a plan of cost " + plan.cost() + " exists");
    }
    if (problem.wanted() != null) {
      return faultOfFilter(problem, status, input);
    }
    StepQp.Optimum best = problem.optimum().orElse(null);
    if (best != null
        && problem.distance(input, problem.withinOwnLimits(best.input())) <= SAME_INPUT) {
      return Optional.empty();
    }
    StepQp.Optimum own = problem.optimumWith(input).orElse(null);
    if (best == null || own == null) {
      return Optional.of("no plan has its input " + Arrays.toString(input));
    }
    return status == ControlStatus.OPTIMAL && isCostlier(own, best)
        ? Optional.of(
            "its input "
                + Arrays.toString(input)
                + " costs "
                + own.cost()
                + ", and "
                + Arrays.toString(best.input())
                + " only "
                + best.cost())
        : Optional.empty();
  }

  /** The nearest point u of a convex set leaves none of it beyond its plane, towards the wanted. */
  private static Optional<String> faultOfFilter(
      StepQp problem, ControlStatus status, double[] input) {

    double[] change = Vectors.minus(problem.wanted(), input);
    double[] pull = Matrices.times(problem.filterWeight(), change);
    double distance = Math.sqrt(Vectors.dot(change, pull));
    if (!problem.hasPlanNear(input, SAME_INPUT + NEAREST * distance)) {
      return Optional.of("no plan has its input " + Arrays.toString(input));
    }
    double tolerance = NEAREST * Math.max(1, distance);
    if (status != ControlStatus.OPTIMAL || distance <= tolerance) {
      return Optional.empty();
    }
    double[] normal = Vectors.scaled(1 / distance, pull);
    return problem
        .optimumBeyond(normal, Vectors.dot(normal, input) + tolerance, EDGE)
        .filter(plan -> plan.cost() < HUGE_COST)
        .map(
            plan ->
                "%s became %s, though the way to the safe %s leads nearer"
                    .formatted(
                        Arrays.toString(problem.wanted()),
                        Arrays.toString(input),
                        Arrays.toString(plan.input())));
  }

  /** Returns what is wrong with the pair (x, u) that a plan shows at a stage, or nothing. */
  public static Optional<String> faultInPlan(
      StepQp problem, int stage, double[] pair, boolean mustBeOptimal) {
    String where = Arrays.toString(pair) + " at stage " + stage;
    StepQp.Optimum own = problem.optimumThrough(stage, pair).orElse(null);
    if (own == null) {
      return Optional.of("no plan has " + where);
    }
    return problem
        .optimum()
        .filter(best -> mustBeOptimal && problem.wanted() == null && isCostlier(own, best))
        .map(best -> where + " costs " + own.cost() + ", and the best plan " + best.cost());
  }

  private static boolean isCostlier(StepQp.Optimum own, StepQp.Optimum best) {
    return own.cost() > best.cost() + COST_TOLERANCE * (1 + best.cost());
  }
}
