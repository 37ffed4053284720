package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.DualActiveSet.Outcome;
import org.tubempc.mpc.internal.solve.Conflict;
import org.tubempc.mpc.internal.terms.ScheduleTerm;

/** Says why there is no plan, from a set of QP rows that contradict each other. */
final class Obstacle {

  private static final int MOST_NAMED = 4;

  /**
   * A search that ends on numbers this many times the state's may have met only its own rounding.
   */
  private static final double ASTRONOMICAL = 1e7;

  private final StepProblem problem;
  private final ScheduleTerm schedule;
  private final Structure structure;
  private final Outcome outcome;
  private final Conflict conflict;

  /** Whether rows on the models' error have a part in it too. */
  private final boolean blamesModels;

  private Obstacle(Planner planner) {
    problem = planner.problem;
    schedule = planner.schedule;
    structure = problem.design().structure();
    outcome = planner.outcome();
    Conflict found = planner.conflict();
    conflict =
        new Conflict(
            found.rows().stream().filter(row -> !limit(row).isOnModel()).toList(), found.length());
    blamesModels = conflict.rows().size() < found.rows().size();
  }

  /** Returns why a planner's last search found no plan. That takes no further search. */
  static String ofLastSearch(Planner planner) {
    if (planner.outcome() == Outcome.OUT_OF_ITERATIONS) {
      return "the iteration limit stopped the search for a plan, which goes on at the next step";
    }
    var obstacle = new Obstacle(planner);
    return obstacle.describe(
        obstacle.structure.settings().horizon().automatic()
            ? ""
            : ". A longer horizon, or horizon: auto, may help");
  }

  /**
   * Returns why a problem has no plan, or nothing if it has one. If the horizon is too short, this
   * searches for the least that works, up to the longest given.
   *
   * @param posed makes a new planner for a horizon, with the problem filled in
   */
  static Optional<String> find(IntFunction<Planner> posed, int horizon, int longestTried) {
    IntFunction<Obstacle> over =
        stages -> {
          Planner planner = posed.apply(stages);
          planner.search(false, new Iterations());
          return new Obstacle(planner);
        };
    Obstacle first = over.apply(horizon);
    if (first.outcome == Outcome.OPTIMAL) {
      return Optional.empty();
    }
    return Optional.of(
        first.isTerminal() && first.excluding().isEmpty()
            ? first.lengthened(over, longestTried)
            : first.describe(""));
  }

  /** Finds the least horizon at which the terminal set is no longer in the way. */
  private String lengthened(IntFunction<Obstacle> over, int longestTried) {
    int automatic = Horizon.automaticFor(structure.model().inputs()).stages();
    int longest = Math.min(automatic, longestTried);
    int tooShort = horizon();
    Obstacle last = this;
    while (last.isTerminal() && last.horizon() < longest) {
      tooShort = last.horizon();
      last = over.apply(Math.min(longest, 2 * tooShort));
    }
    while (!last.isTerminal()
        && last.outcome != Outcome.INFEASIBLE
        && last.horizon() > tooShort + 1) {
      Obstacle middle = over.apply((tooShort + last.horizon()) / 2);
      if (middle.isTerminal()) {
        tooShort = middle.horizon();
      } else {
        last = middle;
      }
    }
    if (last.outcome == Outcome.OPTIMAL) {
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
    return structure.settings().horizon().stages();
  }

  private boolean isTerminal() {
    return conflict.rows().stream().anyMatch(row -> row.stage() >= horizon());
  }

  private boolean isStateLimitInTheWay() {
    return !isTerminal() && conflict.rows().stream().anyMatch(row -> !limit(row).isOnInputAlone());
  }

  private Limit limit(Conflict.Row row) {
    return problem.design().limits().get(row.limit());
  }

  /** Returns the planned state, measured from the model's origin. */
  private double[] state() {
    return Vectors.plus(
        problem.state(), Arrays.copyOf(problem.affine().origin(), problem.state().length));
  }

  /**
   * Names the latest row of the schedule that has a part in the conflict, which came into view
   * last.
   */
  private Optional<String> scheduledCulprit() {
    return conflict.rows().stream()
        .sorted(Comparator.comparingInt(row -> -row.stage()))
        .flatMap(
            row ->
                schedule
                    .describe(row.limit(), row.stage())
                    .map(words -> words + whyUnkept(row))
                    .stream())
        .findFirst();
  }

  private String whyUnkept(Conflict.Row row) {
    return structure.steady().firstScale() == 0
            && row.stage() >= horizon() - 1
            && problem.limits().bound()[row.limit()] <= 0
        ? " excludes the steady state, at which a regulator's plans end. Use tracking"
        : " cannot be kept for every disturbance" + given(row);
  }

  private String given(Conflict.Row culprit) {
    String others = names(row -> row.limit() != culprit.limit());
    return others.isEmpty() ? "" : ", given " + others;
  }

  private Optional<Limit> excluding() {
    return problem.design().limits().rows().stream()
        .filter(limit -> limit.excludes(state()))
        .findFirst();
  }

  private String describe(String aboutHorizon) {
    Model model = structure.model();
    double[] x = Arrays.copyOf(Vectors.plus(state(), model.originState()), model.states());
    return "no feasible plan exists from x = "
        + Text.vector(x)
        + (model.plant().delay() == 0 ? "" : ", which is where the input delay leaves the state")
        + ": "
        + excluding()
            .map(limit -> "it is outside the limit " + limit.name())
            .or(this::scheduledCulprit)
            .orElseGet(
                () ->
                    (isTerminal() ? beyondHorizon() + aboutHorizon : withinHorizon())
                        + (blamesModels
                            ? ". That is with the tube that the models' error needs from there"
                            : "")
                        + (model.plant().hasForecast()
                            ? ". That is under the present forecast"
                            : ""));
  }

  private String beyondHorizon() {
    String within = names(row -> row.stage() < horizon());
    return "the terminal set cannot be reached in "
        + horizon()
        + " steps"
        + (within.isEmpty() ? "" : " within " + within)
        + ". Beyond the horizon the plan would break "
        + names(row -> row.stage() >= horizon());
  }

  private String withinHorizon() {
    if (outcome != Outcome.INFEASIBLE || conflict.length() > ASTRONOMICAL * problem.scale()) {
      return "the best plan from there is too ill-conditioned for double precision: its numbers are"
          + " so large, or its end so slow, that it cannot be shown to keep the limits";
    }
    if (conflict.rows().isEmpty()) {
      return "the estimation error may be larger than the tube allows";
    }
    Conflict.Row culprit =
        conflict.rows().stream()
            .filter(row -> !limit(row).isOnInputAlone())
            .findFirst()
            .orElse(conflict.rows().get(0));
    return "the limit "
        + limit(culprit).name()
        + " cannot be kept for every disturbance at step "
        + culprit.stage()
        + given(culprit);
  }

  private String names(Predicate<Conflict.Row> chosen) {
    return conflict.rows().stream()
        .filter(chosen)
        .map(row -> limit(row).name())
        .distinct()
        .limit(MOST_NAMED)
        .collect(Collectors.joining(" and "));
  }
}
