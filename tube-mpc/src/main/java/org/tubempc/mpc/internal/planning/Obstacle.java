package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.internal.model.Limit;
import org.tubempc.mpc.internal.model.Model;

/** Puts a set of QP rows that contradict each other into words. */
final class Obstacle {
  private static final int MOST_NAMED = 4;

  private Obstacle() {}

  static String describe(
      Prediction prediction, PlanProblem problem, double[] state, int[] conflict) {
    Model model = prediction.model;
    List<Limit> limits = prediction.limits.table.rows;
    String opening =
        "no feasible plan exists from x = "
            + Text.vector(Arrays.copyOf(state, model.states))
            + ": ";
    for (Limit limit : limits) {
      if (limit.kind() == LimitKind.STATE && Vectors.dot(limit.onState(), state) > limit.bound()) {
        return opening + "it is outside the limit " + limit.name();
      }
    }
    int[] rows = Arrays.stream(conflict).filter(row -> problem.limitOf(row) >= 0).toArray();
    if (rows.length == 0) {
      return opening + "the estimation error may be larger than the tube allows";
    }
    int[] staged =
        Arrays.stream(rows).filter(row -> problem.stageOf(row) < model.horizon).toArray();
    if (staged.length < rows.length) {
      String within =
          staged.length == 0 ? "" : " within " + names(limits, problem, Arrays.stream(staged));
      return opening
          + "the terminal set cannot be reached in "
          + model.horizon
          + " steps"
          + within
          + ". Beyond the horizon the plan would break "
          + names(
              limits,
              problem,
              Arrays.stream(rows).filter(row -> problem.stageOf(row) == model.horizon))
          + ". A longer horizon may help";
    }
    int culprit =
        Arrays.stream(rows)
            .filter(row -> !limits.get(problem.limitOf(row)).isHard())
            .findFirst()
            .orElse(rows[0]);
    String others =
        names(
            limits,
            problem,
            Arrays.stream(rows).filter(row -> problem.limitOf(row) != problem.limitOf(culprit)));
    return opening
        + "the limit "
        + limits.get(problem.limitOf(culprit)).name()
        + " cannot be kept for every disturbance at step "
        + problem.stageOf(culprit)
        + (others.isEmpty() ? "" : ", given " + others);
  }

  private static String names(List<Limit> limits, PlanProblem problem, IntStream rows) {
    return rows.map(problem::limitOf)
        .distinct()
        .limit(MOST_NAMED)
        .mapToObj(limit -> limits.get(limit).name())
        .collect(Collectors.joining(" and "));
  }
}
