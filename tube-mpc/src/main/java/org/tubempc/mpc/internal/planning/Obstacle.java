package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.Limit;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Geometry;

/** Says why there is no plan, from a set of QP rows that contradict each other. */
public final class Obstacle {
  /** A search up to this horizon takes milliseconds. */
  public static final int QUICK_SEARCH = 128;

  private static final int MOST_NAMED = 4;
  private static final double ASTRONOMICAL = 1e7;

  private final Prediction prediction;
  private final PlanProblem problem;
  private final Planner.Result result;

  /** The rows of the contradiction that stand for limits, the weightiest first. */
  private final int[] rows;

  /** Whether the search ended on numbers so large that a contradiction may be rounding. */
  private final boolean astronomical;

  private Obstacle(Planner planner) {
    prediction = planner.prediction();
    problem = planner.problem;
    result = planner.result;
    rows =
        result == Planner.Result.INFEASIBLE
            ? Arrays.stream(planner.kernel.conflict())
                .filter(row -> problem.limitOf(row) >= 0)
                .toArray()
            : new int[0];
    astronomical = Vectors.norm(planner.kernel.solution()) > ASTRONOMICAL * problem.presentSize();
  }

  /** Returns why a planner's last search found no plan. That takes no further search. */
  public static String ofLastSearch(Planner planner) {
    if (planner.isUnfinished()) {
      return "the iteration limit stopped the search for a plan, which goes on at the next step";
    }
    var obstacle = new Obstacle(planner);
    return obstacle.describe(
        obstacle.prediction.horizon.automatic()
            ? ""
            : ". A longer horizon, or horizon: auto, may help");
  }

  /**
   * Returns why a design has no plan from a state, or nothing if it has one. If the horizon is too
   * short, this searches for the least that works, up to the longest given.
   */
  public static Optional<String> find(
      Planner live, Design design, double @Nullable [] taken, double[] state, int longestTried) {
    Prediction prediction = live.prediction();
    IntFunction<Obstacle> over =
        stages -> {
          boolean same = stages == prediction.horizon.stages();
          var planner =
              new Planner(
                  same ? prediction : prediction.over(new Horizon(stages, false)),
                  new ActiveSetBackend(),
                  live.aim());
          planner.load(same || taken != null ? design : forHorizon(design, stages), taken);
          planner.solveAnew(state, Integer.MAX_VALUE);
          return new Obstacle(planner);
        };
    Obstacle first = over.apply(prediction.horizon.stages());
    if (first.result == Planner.Result.FOUND) {
      return Optional.empty();
    }
    return Optional.of(
        first.isTerminal() && first.excluding().isEmpty()
            ? first.lengthened(over, longestTried)
            : first.describe(""));
  }

  private static Design forHorizon(Design design, int stages) {
    Geometry own = design.geometry();
    Geometry other = own.withShape(own.shape().forHorizon(stages));
    return other != own
            && Attempt.of(() -> other, design.uncertainty()) instanceof Attempt.Fitted fitted
        ? fitted.design()
        : design;
  }

  /** Finds the least horizon at which the terminal set is no longer in the way. */
  private String lengthened(IntFunction<Obstacle> over, int longestTried) {
    int automatic = Horizon.automaticFor(prediction.model.inputs()).stages();
    int longest = Math.min(automatic, longestTried);
    int tooShort = horizon();
    Obstacle last = this;
    while (last.isTerminal() && last.horizon() < longest) {
      tooShort = last.horizon();
      last = over.apply(Math.min(longest, 2 * tooShort));
    }
    while (!last.isTerminal()
        && last.result != Planner.Result.INFEASIBLE
        && last.horizon() > tooShort + 1) {
      Obstacle middle = over.apply((tooShort + last.horizon()) / 2);
      if (middle.isTerminal()) {
        tooShort = middle.horizon();
      } else {
        last = middle;
      }
    }
    if (last.result == Planner.Result.FOUND) {
      return describe(
          ". It takes a longer horizon: the least that works is "
              + last.horizon()
              + ". With horizon: auto it chooses itself");
    }
    if (last.isStateLimitInTheWay()) {
      return last.describe("");
    }
    if (last.isTerminal() && last.horizon() < automatic) {
      return describe(
          ". A longer horizon, of over " + last.horizon() + ", or horizon: auto may help");
    }
    return describe(horizon() < automatic ? ". No longer horizon helps, nor does auto" : "");
  }

  private int horizon() {
    return prediction.horizon.stages();
  }

  private boolean isTerminal() {
    return Arrays.stream(rows).anyMatch(row -> problem.stageOf(row) >= horizon());
  }

  private boolean isStateLimitInTheWay() {
    return !isTerminal() && Arrays.stream(rows).anyMatch(row -> !limit(row).isInputsOwn());
  }

  private Limit limit(int row) {
    return prediction.geometry.limits().get(problem.limitOf(row));
  }

  private Optional<Limit> excluding() {
    return prediction.geometry.limits().rows().stream()
        .filter(limit -> limit.excludes(problem.state))
        .findFirst();
  }

  private String describe(String aboutHorizon) {
    Model model = prediction.model;
    double[] x = Arrays.copyOf(Vectors.plus(problem.state, model.originState()), model.states());
    return "no feasible plan exists from x = "
        + Text.vector(x)
        + (model.plant().delay() == 0 ? "" : ", which is where the input delay leaves the state")
        + ": "
        + excluding()
            .map(limit -> "it is outside the limit " + limit.name())
            .orElseGet(() -> isTerminal() ? beyondHorizon() + aboutHorizon : withinHorizon());
  }

  private String beyondHorizon() {
    String within = names(row -> problem.stageOf(row) < horizon());
    return "the terminal set cannot be reached in "
        + horizon()
        + " steps"
        + (within.isEmpty() ? "" : " within " + within)
        + ". Beyond the horizon the plan would break "
        + names(row -> problem.stageOf(row) >= horizon());
  }

  private String withinHorizon() {
    if (result != Planner.Result.INFEASIBLE || astronomical) {
      return "the best plan from there is too ill-conditioned for double precision: its numbers are"
          + " so large, or its end so slow, that it cannot be shown to keep the limits";
    }
    if (rows.length == 0) {
      return "the estimation error may be larger than the tube allows";
    }
    int culprit =
        Arrays.stream(rows).filter(row -> !limit(row).isInputsOwn()).findFirst().orElse(rows[0]);
    String others = names(row -> problem.limitOf(row) != problem.limitOf(culprit));
    return "the limit "
        + limit(culprit).name()
        + " cannot be kept for every disturbance at step "
        + problem.stageOf(culprit)
        + (others.isEmpty() ? "" : ", given " + others);
  }

  private String names(IntPredicate chosen) {
    return Arrays.stream(rows)
        .filter(chosen)
        .mapToObj(row -> limit(row).name())
        .distinct()
        .limit(MOST_NAMED)
        .collect(Collectors.joining(" and "));
  }
}
