package org.tubempc.mpc.internal.verify;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Powers;
import org.tubempc.mpc.internal.design.prediction.TerminalNorm;
import org.tubempc.mpc.internal.design.tube.ChannelTubes;
import org.tubempc.mpc.internal.problem.LimitBounds;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * Follows a plan to the end of time, and holds each hard limit's output F (z_k, v_k) to its bound.
 * It takes a block of stages at a time, by a matrix that comes straight from A, B, K_f and F.
 *
 * <p>After the last move the deviation d follows A + B K_f, under which the {@link TerminalNorm}
 * |d| never grows. So no later output is more than reach times |d| from its steady value, and the
 * test ends once that is within every bound.
 */
final class Rollout {
  /** A plan whose end is not proved safe after so many blocks is refused. */
  private static final int MOST_BLOCKS = 40_000;

  /** A block has 2^power stages: enough for so many outputs, but at most 8. */
  private static final int OUTPUTS_IN_BLOCK = 64;

  private final Outputs outputs;
  private final Powers powers;
  private final TerminalNorm terminal;
  private final double[][] onSteady;
  private final ChannelTubes channels;
  private final boolean delayed;
  private final int planned;
  private final int inputs;
  private final int power;

  /**
   * By columns, the map from d, the moves and any e_k of a block to the next d and the block's
   * outputs.
   */
  private final double[][] blockMap;

  /** What that map takes, padded with zeros to a multiple of four, and what it gives. */
  private final double[] present;

  private final double[] values;

  /** For each output among those values, its range in the long run, less its steady value. */
  private final double[] most;

  private final double[] least;
  private final double[] peaks;

  /** The coordinates t of the plan that is being followed. */
  private double[] steady = {};

  Rollout(Structure structure) {
    Model model = structure.model();
    outputs = structure.prediction().outputs();
    powers = structure.prediction().powers();
    terminal = structure.prediction().terminal();
    onSteady = structure.limits().onSteady();
    channels = structure.channels();
    delayed = model.plant().delay() > 0;
    planned = model.planned();
    inputs = model.inputs();

    peaks = new double[planned + inputs];
    int doublings = 0;
    while (outputs.hardCount() << doublings < OUTPUTS_IN_BLOCK
        && doublings < Math.min(3, powers.count() - 1)) {
      doublings++;
    }
    power = doublings;
    present = new double[(planned + (inputs << power) + 3) / 4 * 4];

    double[][] f =
        Arrays.stream(outputs.upperLimit(), 0, outputs.hardCount())
            .mapToObj(structure.limits()::get)
            .map(limit -> Vectors.concat(limit.onState(), limit.onInput()))
            .toArray(double[][]::new);
    int affine = model.plant().hasForecast() ? planned : 0;
    double[][] deviation =
        Matrices.block(
            Matrices.identity(planned), 0, 0, planned, present.length + (affine << power));
    double[][] seen = new double[0][];
    for (int stage = 0; stage < 1 << power; stage++) {
      // v - vs = K_f d + c, and d+ = A d + B (v - vs) + e
      double[][] input = Matrices.times(model.lqr().gain(), deviation);
      Matrices.place(model.lqr().moveMap(), 0, planned + stage * inputs, input);
      double[][] pair = Matrices.above(deviation, input);
      seen = Matrices.above(seen, Matrices.times(f, pair));
      deviation = Matrices.times(Matrices.beside(model.a(), model.b()), pair);
      Matrices.place(Matrices.identity(affine), 0, present.length + stage * affine, deviation);
    }
    blockMap = Matrices.transpose(Matrices.above(deviation, seen));
    values = new double[planned + seen.length];
    most = new double[values.length];
    least = new double[values.length];
  }

  /** Returns whether a plan keeps every hard limit, each less a charge for rounding. */
  boolean keepsLimits(StepProblem problem, Plan plan, double[] charge) {
    steady = plan.steady();
    for (int output = 0; output < outputs.hardCount(); output++) {
      double upper = allowed(problem.limits(), outputs.upperLimit()[output], charge);
      double lower = -allowed(problem.limits(), outputs.lowerLimit()[output], charge);
      for (int k = planned + output; k < values.length; k += outputs.hardCount()) {
        most[k] = upper;
        least[k] = lower;
      }
    }
    Vectors.copy(plan.deviation(), present);
    for (int j = 0; j < peaks.length; j++) {
      peaks[j] = j < planned ? Math.abs(present[j]) : 0;
    }
    // A negative scale would make the limits of the long run the widest.
    boolean kept = true;
    for (int j = steady.length - channels.count(); j < steady.length; j++) {
      kept &= steady[j] >= 0;
    }
    int stage = 0;
    int varying = Math.max(problem.irregularStages(), problem.affine().stages());
    for (; stage * outputs.stride() < plan.length() || stage < varying; stage += 1 << power) {
      int count = planned;
      for (int k = stage; k < stage + (1 << power) && k * outputs.stride() < plan.length(); k++) {
        for (int j = 0; j < inputs; j++) {
          present[count++] = notePeak(planned + j, plan.moves()[k * outputs.stride() + j]);
        }
      }
      kept &= keepsBlock(problem, charge, stage, count);
      for (int i = 0; i < planned; i++) {
        notePeak(i, present[i]);
      }
    }
    return kept && keepsForEver(problem, charge, stage);
  }

  private double notePeak(int entry, double value) {
    peaks[entry] = Math.max(peaks[entry], Math.abs(value));
    return value;
  }

  /** Returns the largest magnitudes of d and of the moves that the last plan was seen to have. */
  double[] peaks() {
    return peaks;
  }

  /** Returns the most that a limit's F (z_k, v_k) may be in the long run, less its steady value. */
  private double allowed(LimitBounds bounds, int i, double[] charge) {
    return i == Opposites.NONE
        ? Double.POSITIVE_INFINITY
        : bounds.bound()[i]
            - bounds.reserve()[i]
            + bounds.tolerance()[i]
            - charge[i]
            + bounds.rounding()[i]
            - Vectors.dot(onSteady[i], steady);
  }

  /** Returns how much more it may be at a stage. */
  private double extra(StepProblem problem, double[] charge, int stage, int i) {
    if (i == Opposites.NONE) {
      return 0;
    }
    double offset = problem.offset(stage, i) + channels.unusedMargin(stage, i, steady);
    if (stage > 0) {
      return offset;
    }
    // No rounding has acted on stage 0 yet, but earlier rounding may have moved the present state.
    double spared = Math.max(0, charge[i]);
    if (problem.limits().reserve()[i] > 0) {
      return offset + spared + Tolerances.SOLVED_INPUT * problem.limits().size()[i];
    }
    return offset + (outputs.onStateAlone()[i] ? Math.abs(charge[i]) + (delayed ? 0 : spared) : 0);
  }

  /** Tests the block that starts at a stage with so many entries of (d, moves), and moves d on. */
  private boolean keepsBlock(StepProblem problem, double[] charge, int firstStage, int count) {
    multiply(count);
    for (int k = firstStage; k < problem.affine().stages() && k < firstStage + (1 << power); k++) {
      for (int i = 0; i < planned; i++) {
        Vectors.addScaled(
            problem.affine().terms()[k * planned + i],
            blockMap[present.length + (k - firstStage) * planned + i],
            values);
      }
    }
    Vectors.copy(values, planned, present);
    // Where no stage has a narrower range than the long run, only values outside that need a look.
    boolean regular = firstStage >= problem.irregularStages();
    for (int k = planned; k < values.length; k++) {
      boolean under = regular && values[k] <= most[k];
      boolean over = regular && values[k] >= least[k];
      if (!(under && over)) {
        int stage = firstStage + (k - planned) / outputs.hardCount();
        int upper = outputs.upperLimit()[(k - planned) % outputs.hardCount()];
        int lower = outputs.lowerLimit()[(k - planned) % outputs.hardCount()];
        if (!(under || values[k] <= most[k] + extra(problem, charge, stage, upper))
            || !(over || values[k] >= least[k] - extra(problem, charge, stage, lower))) {
          return false;
        }
      }
    }
    return true;
  }

  // The JIT shapes a loop by how long it has run, so this one is not shared with longer products.
  private void multiply(int count) {
    for (int j = count; j % 4 != 0; j++) {
      present[j] = 0;
    }
    double[] out = values;

    for (int j = 0; j < count; j += 4) {
      double a = present[j];
      double b = present[j + 1];
      double c = present[j + 2];
      double d = present[j + 3];
      double[] p = blockMap[j];
      double[] q = blockMap[j + 1];
      double[] r = blockMap[j + 2];
      double[] s = blockMap[j + 3];
      if (j == 0) {
        for (int i = 0; i < out.length; i++) {
          out[i] = a * p[i] + b * q[i] + c * r[i] + d * s[i];
        }
      } else {
        for (int i = 0; i < out.length; i++) {
          out[i] += a * p[i] + b * q[i] + c * r[i] + d * s[i];
        }
      }
    }
  }

  /** Tests the stages after the last move, in stretches of doubling length. */
  private boolean keepsForEver(StepProblem problem, double[] charge, int firstStage) {
    long stage = firstStage;
    int blocks = 0;
    for (int p = power; ; p = Math.min(p + 1, powers.count() - 1)) {
      double norm = norm(present);
      if (fits(terminal.reachNow(), norm)) {
        return true;
      }
      for (long end = stage + (1L << p); stage < end; stage += 1 << power) {
        stage += p > power + 4 ? skipSafeStages(end - stage) : 0;
        // If the steady state itself is outside, no stage ends the test.
        if (++blocks > MOST_BLOCKS
            || (blocks == 8 && !fits(terminal.reachNow(), 0))
            || !keepsBlock(
                problem, charge, (int) Math.min(stage, Integer.MAX_VALUE / 2), planned)) {
          return false;
        }
      }
      if (fits(terminal.reachAfter()[p], norm)) {
        return true;
      }
    }
  }

  /**
   * Jumps over stages in which no output can reach a bound, and returns how many. The change of d
   * in a stage follows the loop too, so no output moves faster than reach times its norm.
   */
  private long skipSafeStages(long atMost) {
    multiply(planned);
    Matrices.multiply(powers.get(0), present, values);
    Vectors.addScaled(-1, present, planned, values);
    double speed = norm(values);
    double safe = atMost;
    for (int output = 0, k = planned; output < outputs.hardCount(); output++, k++) {
      double room = Math.min(most[k] - values[k], values[k] - least[k]);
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
    for (int output = 0, k = planned; output < outputs.hardCount(); output++, k++) {
      if (!(reach[output] * norm <= most[k] && -reach[output] * norm >= least[k])) {
        return false;
      }
    }
    return true;
  }
}
