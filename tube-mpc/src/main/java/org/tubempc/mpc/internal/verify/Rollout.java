package org.tubempc.mpc.internal.verify;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Powers;
import org.tubempc.mpc.internal.design.prediction.TerminalNorm;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * Follows a plan to the end of time, and holds each hard limit's output F (z_k, v_k) to its bound.
 * The matrices come straight from A, B, K_f and F, and not from the solver's tables.
 *
 * <p>After the last move the deviation d follows A + B K_f, under which the {@link TerminalNorm}
 * |d| never grows. So no later output is more than reach times |d| from its steady value, and the
 * test ends once that is within every bound.
 */
final class Rollout {
  /** A plan whose end is not proved safe after so many products is refused. */
  private static final int MOST_PRODUCTS = 40_000;

  /** Stages after the last move are taken 2^power at a time, until that gives so many outputs. */
  private static final int OUTPUTS_AT_A_TIME = 64;

  private final Structure structure;
  private final Outputs outputs;
  private final Powers powers;
  private final TerminalNorm terminal;
  private final int planned;
  private final int inputs;
  private final int power;

  /** By columns: from (d, move) to the next d and the outputs, and from d over 2^power stages. */
  private final double[][] stageMap;

  private final double[][] blockMap;
  private final double[] allowed;
  private final double[] extraAtStart;

  /** The range of each output in the long run, measured from its steady value. */
  private final double[] most;

  private final double[] least;

  /** The deviation followed by a move, and the result of a product. */
  private final double[] present;

  private final double[] values;

  /** Prepares to hold plans to the bounds in two arrays, which the verifier fills. */
  Rollout(Structure structure, double[] allowed, double[] extraAtStart) {
    Model model = structure.model();
    this.structure = structure;
    this.allowed = allowed;
    this.extraAtStart = extraAtStart;
    outputs = structure.prediction().outputs();
    powers = structure.prediction().powers();
    terminal = structure.prediction().terminal();
    planned = model.planned();
    inputs = model.inputs();
    most = new double[outputs.hardCount()];
    least = new double[most.length];

    // (d, v - vs) = law (d, move)
    double[][] law =
        Matrices.above(
            Matrices.block(Matrices.identity(planned), 0, 0, planned, planned + inputs),
            Matrices.beside(model.lqr().gain(), model.lqr().moveMap()));
    double[][] f =
        Arrays.stream(outputs.upperLimit(), 0, most.length)
            .mapToObj(structure.limits()::get)
            .map(limit -> Vectors.concat(limit.onState(), limit.onInput()))
            .toArray(double[][]::new);
    double[][] stage =
        Matrices.times(Matrices.above(Matrices.beside(model.a(), model.b()), f), law);
    stageMap = Matrices.transpose(stage);

    int doublings = 0;
    double[][] loop = Matrices.block(stage, 0, 0, planned, planned);
    double[][] seen = Matrices.block(stage, planned, 0, most.length, planned);
    for (; 2 * seen.length <= OUTPUTS_AT_A_TIME && doublings + 1 < powers.count(); doublings++) {
      seen = Matrices.above(seen, Matrices.times(seen, loop));
      loop = Matrices.times(loop, loop);
    }
    power = doublings;
    blockMap = Matrices.transpose(Matrices.above(loop, seen));
    present = new double[planned + inputs];
    values = new double[planned + Math.max(inputs, seen.length)];
  }

  /**
   * Returns whether a plan keeps the bounds, and writes the magnitudes of its (z, v) if asked to.
   */
  boolean keepsLimits(StepProblem problem, Plan plan, double @Nullable [] magnitudes) {
    for (int output = 0; output < most.length; output++) {
      double steady = Vectors.dot(outputs.onSteady()[output], plan.steady());
      int lower = outputs.lowerLimit()[output];
      most[output] = allowed[outputs.upperLimit()[output]] - steady;
      least[output] = lower == Opposites.NONE ? Double.NEGATIVE_INFINITY : -allowed[lower] - steady;
    }
    Vectors.copy(plan.deviation(), present);
    if (magnitudes != null) {
      Arrays.fill(magnitudes, 0);
    }
    boolean kept = true;
    int stages = Math.max(plan.length() / outputs.stride(), problem.irregularStages());
    for (int stage = 0; stage <= stages; stage++) {
      for (int j = 0, at = stage * outputs.stride(); j < inputs; j++) {
        present[planned + j] = at < plan.length() ? plan.moves()[at + j] : 0;
      }
      for (int j = 0; magnitudes != null && j < present.length; j++) {
        magnitudes[j] = Math.abs(present[j]) > magnitudes[j] ? Math.abs(present[j]) : magnitudes[j];
      }
      if (stage < stages) {
        Scans.combine(present, stageMap, planned + most.length, values);
        kept &= keepsStage(problem, stage, planned);
        Vectors.copy(values, planned, present);
      }
    }
    if (magnitudes != null) {
      toStatesAndInputs(plan, magnitudes);
    }
    return kept && keepsForEver(problem, stages);
  }

  /** Turns the magnitudes of (d, move) into those of (z, v), less what K_f makes of d. */
  private void toStatesAndInputs(Plan plan, double[] magnitudes) {
    for (int j = 0; j < inputs; j++) {
      values[j] = Vectors.absDot(structure.steady().inputMap()[j], plan.steady());
      for (int k = 0; k < inputs; k++) {
        values[j] += Math.abs(structure.model().lqr().moveMap()[j][k]) * magnitudes[planned + k];
      }
    }
    System.arraycopy(values, 0, magnitudes, planned, inputs);
    for (int i = 0; i < planned; i++) {
      magnitudes[i] += Vectors.absDot(structure.steady().stateMap()[i], plan.steady());
    }
  }

  /** Tests the outputs of a stage, which begin at a position in the result of a product. */
  private boolean keepsStage(StepProblem problem, int stage, int first) {
    boolean regular = stage >= problem.irregularStages();
    for (int output = 0; output < most.length; output++) {
      double value = values[first + output];
      if (!(regular && value <= most[output] && value >= least[output])
          && !(value <= most[output] + extra(problem, stage, outputs.upperLimit()[output])
              && value >= least[output] - extra(problem, stage, outputs.lowerLimit()[output]))) {
        return false;
      }
    }
    return true;
  }

  private double extra(StepProblem problem, int stage, int limit) {
    return limit == Opposites.NONE
        ? 0
        : problem.offset(stage, limit) + (stage == 0 ? extraAtStart[limit] : 0);
  }

  /** Tests the stages after the last move, in stretches of doubling length. */
  private boolean keepsForEver(StepProblem problem, int firstStage) {
    long stage = firstStage;
    int products = 0;
    for (int p = power; fits(terminal.reachNow(), 0); p = Math.min(p + 1, powers.count() - 1)) {
      double norm = norm(present);
      if (fits(terminal.reachNow(), norm)) {
        return true;
      }
      for (long end = stage + (1L << p); stage < end; stage += 1 << power) {
        stage += p > power + 4 ? skipSafeStages(end - stage) : 0;
        Scans.combine(present, blockMap, blockMap[0].length, values);
        for (int k = 0; k < 1 << power; k++) {
          if (!keepsStage(
              problem, (int) Math.min(stage + k, Integer.MAX_VALUE), planned + k * most.length)) {
            return false;
          }
        }
        Vectors.copy(values, planned, present);
        if (++products > MOST_PRODUCTS) {
          return false;
        }
      }
      if (fits(terminal.reachAfter()[p], norm)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Jumps over stages in which no output can reach a bound, and returns how many. The change of d
   * in a stage follows the loop too, so no output moves faster than reach times its norm.
   */
  private long skipSafeStages(long atMost) {
    Scans.combine(present, stageMap, planned + most.length, values);
    Vectors.addScaled(-1, present, planned, values);
    double speed = norm(values);
    double safe = atMost;
    for (int output = 0; output < most.length; output++) {
      double room =
          Math.min(
              most[output] - values[planned + output], values[planned + output] - least[output]);
      safe = Math.min(safe, room > 0 ? room / (terminal.reachNow()[output] * speed) : 0);
    }
    if (!(safe >= 1)) {
      return 0;
    }
    Matrices.multiply(powers.get(Math.getExponent(safe)), present, values);
    Vectors.copy(values, planned, present);
    return 1L << Math.getExponent(safe);
  }

  private double norm(double[] deviation) {
    double sum = 0;
    for (double[] row : terminal.root()) {
      double entry = Vectors.dot(row, deviation);
      sum += entry * entry;
    }
    return Math.sqrt(sum);
  }

  private boolean fits(double[] reach, double norm) {
    for (int output = 0; output < most.length; output++) {
      if (!(reach[output] * norm <= most[output] && -reach[output] * norm >= least[output])) {
        return false;
      }
    }
    return true;
  }
}
