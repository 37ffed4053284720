package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.Limit;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.qp.ActiveRows;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.RowList;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Tightening;

/**
 * The input for a state from which no plan exists. It plans from that very state, without a
 * terminal set, and keeps each limit for every disturbance for as long as the horizon looks.
 *
 * <p>If that is impossible, limits give way one at a time: first those that the state is beyond,
 * then the one with the largest part in each contradiction. Those are violated least, and the
 * others are still kept. The input's own limits never give way, and soft limits are ignored.
 *
 * <p>The variables are the {@link Slacks} and then the moves. A row is stage * limits + limit.
 */
final class Recovery implements Inequalities, Relief {
  private static final int LEAST_STAGES = 10;

  /** Under an automatic horizon it looks this far at first, and further only if that may matter. */
  private static final int FIRST_AUTOMATIC_STAGES = 32;

  private static final double SMALLEST_PART = 1e-9;

  /** Variables this many times as large as the state leave the first move to rounding. */
  private static final double FARTHEST = 1e7;

  private final Prediction prediction;
  private final Model model;
  private final Outputs outputs;
  private final LimitTable limits;
  private final int firstStages;
  private final int allStages;
  private final Slacks slacks;
  private final EarlyRoom earlyRoom;
  private final Corridor corridor;
  private final Rollout rollout;
  private final Responses responses;
  private final DualActiveSet kernel;
  private final RowList guess;

  /** Which limits give way, and which did when the kernel's factors were made. */
  private final boolean[] yielding;

  private final boolean[] factorised;
  private final double[] aim;
  private final double[] allowed;
  private final double[] deviation;

  /** The input if there were no limits. */
  private final double[] unlimited;

  /** The stages that are looked at, and those that the slacks are spread over. */
  private int stages;

  private int slackStages;
  private int iterations;

  /** Whether the last solve ran out of iterations, so that the next keeps what has given way. */
  private boolean unfinished;

  Recovery(Prediction prediction) {
    this.prediction = prediction;
    model = prediction.model;
    outputs = prediction.outputs;
    limits = prediction.geometry.limits();
    allStages = stagesFor(prediction.horizon);
    firstStages =
        prediction.horizon.automatic() ? Math.min(allStages, FIRST_AUTOMATIC_STAGES) : allStages;
    slacks = new Slacks(prediction, firstStages, allStages);
    earlyRoom = new EarlyRoom(prediction.geometry, allStages);
    corridor = new Corridor(prediction, this);
    rollout = new Rollout(prediction, corridor);
    responses = new Responses(prediction);
    kernel = new DualActiveSet(variables());
    guess = new RowList(variables());

    yielding = new boolean[limits.count()];
    factorised = new boolean[yielding.length];
    aim = new double[yielding.length];
    allowed = new double[yielding.length];
    deviation = new double[model.planned()];
    unlimited = new double[model.inputs()];
  }

  static int stagesFor(Horizon horizon) {
    return Math.max(LEAST_STAGES, horizon.stages() + 1);
  }

  private int variables() {
    return slacks.count + allStages * prediction.stride;
  }

  void reserve() {
    kernel.reserve(Math.min(variables(), Horizon.RESERVED_VARIABLES));
  }

  void forget() {
    unfinished = false;
    guess.clear();
    kernel.forget();
  }

  /** Writes an input, and returns the iterations that took. */
  int findInput(Design design, double[] state, double[] target, int budget, double[] input) {
    SteadyStates steady = prediction.geometry.steady();
    Tightening tightening = design.tightening();
    pose(design, state, target);
    boolean solved = solve(budget);
    double[] y = kernel.solution();
    for (int i = 0; i < input.length; i++) {
      input[i] =
          Vectors.dot(model.planGain()[i], deviation)
              + Vectors.dot(steady.inputMap()[i], target)
              + tightening.center()[model.states() + i];
      for (int j = 0; solved && j < input.length; j++) {
        input[i] += model.moveMap()[i][j] * y[slacks.count + j];
      }
    }

    return iterations;
  }

  private void pose(Design design, double[] state, double[] target) {
    Tightening tightening = design.tightening();
    double[][] stateMap = prediction.geometry.steady().stateMap();
    for (int i = 0; i < deviation.length; i++) {
      deviation[i] = state[i] - tightening.errorCenter()[i] - Vectors.dot(stateMap[i], target);
    }
    Matrices.multiply(model.planGain(), deviation, unlimited);
    Vectors.scale(limits.shareWithinSight(unlimited), deviation, deviation);
    double level = 0;
    for (int i = 0; i < aim.length; i++) {
      Limit limit = limits.get(i);
      double size = limit.size();
      aim[i] = tightening.tightened(i) - Vectors.dot(limits.onSteady()[i], target);
      allowed[i] =
          i < limits.hardCount()
              ? tightening.tightened(i) + Tolerances.SOLVED * size + limit.rounding()
              : Double.POSITIVE_INFINITY;
      level = Math.max(level, tightening.width(i) / limits.costReach(i));
      yielding[i] =
          (unfinished && yielding[i])
              || (limit.excludes(state) && isClearlyOutside(limit, state, size));
    }
    kernel.giveUpBeyond(FARTHEST * (Math.sqrt(Plan.squaredNorm(model, deviation)) + level));
    corridor.set(allowed, target);
    earlyRoom.load(design);
  }

  private static boolean isClearlyOutside(Limit limit, double[] state, double size) {
    return Vectors.dot(limit.onState(), state) - limit.bound() > Tolerances.LIMIT * size;
  }

  /** Returns whether the kernel holds moves to use: the best, or those it had come to. */
  private boolean solve(int budget) {
    int lookAhead = unfinished ? slackStages : firstStages;
    stages = lookAhead;
    iterations = 0;
    while (true) {
      if (!Arrays.equals(yielding, factorised) || slackStages != lookAhead) {
        slackStages = lookAhead;
        dropFrom(lookAhead);
        System.arraycopy(yielding, 0, factorised, 0, yielding.length);
        slacks.shareAmong(yielding, lookAhead);
        kernel.forget();
      }
      DualActiveSet.Outcome outcome = kernel.solve(this, guess, budget - iterations);
      iterations += kernel.iterations();
      unfinished = outcome == DualActiveSet.Outcome.OUT_OF_ITERATIONS;
      kernel.saveRows(guess);
      if (outcome == DualActiveSet.Outcome.OPTIMAL) {
        // The slacks make the solution thousands of times as long as its first move.
        kernel.polish(this);
        if (stages == lookAhead && lookAhead < allStages && mayBreakLaterLimit()) {
          lookAhead = Math.min(allStages, 2 * lookAhead);
          stages = lookAhead;
          continue;
        }
      }
      if (outcome == DualActiveSet.Outcome.OPTIMAL
          || outcome == DualActiveSet.Outcome.OUT_OF_ITERATIONS) {
        shiftGuess();
        return true;
      }
      int culprit = outcome == DualActiveSet.Outcome.INFEASIBLE ? weightiestFirmLimit() : -1;
      if (culprit >= 0) {
        yielding[culprit] = true;
        continue;
      }
      // Where the input is too weak to hold an unstable plant, far stages drown the near ones.
      forget();
      if (stages == 1) {
        return false;
      }
      stages /= 2;
    }
  }

  private void dropFrom(int stage) {
    for (int k = 0; k < guess.count(); k++) {
      guess.set(k, guess.get(k) < stage * aim.length ? guess.get(k) : NONE);
    }
  }

  /**
   * Returns whether the plan is back inside the limits at its last stage, and leaves them after it.
   * While a limit still gives way there, the plan already does all that it can against it.
   */
  private boolean mayBreakLaterLimit() {
    for (int limit = 0; limit < yielding.length; limit++) {
      if (given(stages - 1, limit) > 0) {
        return false;
      }
    }
    corridor.begin(stages, allStages, 0);
    rollout.scan(deviation, kernel.solution(), slacks.count, kernel.solutionLength());
    return corridor.row != NONE;
  }

  private void shiftGuess() {
    for (int k = 0; k < guess.count(); k++) {
      int row = guess.get(k) - aim.length;
      boolean exists = row >= aim.length || (row >= 0 && !limits.get(row).isOnStateAlone());
      guess.set(k, exists ? row : NONE);
    }
  }

  private int weightiestFirmLimit() {
    int culprit = -1;
    double weightiest = SMALLEST_PART;
    for (int k = 0; k < kernel.conflictSize(); k++) {
      int limit = kernel.conflictRow(k) % aim.length;
      if (!yielding[limit]
          && !limits.get(limit).isInputsOwn()
          && kernel.conflictWeight(k) > weightiest) {
        weightiest = kernel.conflictWeight(k);
        culprit = limit;
      }
    }
    return culprit;
  }

  @Override
  public int violatedRow(double[] y, int length, double distance, ActiveRows active) {
    corridor.begin(0, stages, distance);
    rollout.scan(deviation, y, slacks.count, length);
    return corridor.row;
  }

  @Override
  public double at(int stage, int limit) {
    if (stage == 0 && limits.get(limit).isOnStateAlone()) {
      return Double.POSITIVE_INFINITY;
    }
    return earlyRoom.at(stage, limit) + given(stage, limit);
  }

  /** Returns by how much a limit gives way at a stage. */
  private double given(int stage, int limit) {
    int output = outputs.outputOf[limit];
    return yielding[limit] && stage < slackStages
        ? slacks.gain(output, stage) * kernel.solution()[slacks.variable(output, stage)]
        : 0;
  }

  @Override
  public int normal(int row, double[] out) {
    int stage = row / aim.length;
    int limit = row % aim.length;
    int output = outputs.outputOf[limit];
    double factor = inverseLength(stage, limit);
    Arrays.fill(out, 0, slacks.count, 0);
    if (yielding[limit]) {
      out[slacks.variable(output, stage)] = -factor * slacks.gain(output, stage);
    }
    return responses.toMoves(
        output, stage, allStages, outputs.signOf[limit] * factor, out, slacks.count);
  }

  @Override
  public double bound(int row) {
    int stage = row / aim.length;
    int limit = row % aim.length;
    double drift = Vectors.dot(responses.toStart(outputs.outputOf[limit], stage), deviation);
    return (aim[limit] + earlyRoom.at(stage, limit) - outputs.signOf[limit] * drift)
        * inverseLength(stage, limit);
  }

  // A row that the moves all but miss stays short, so that the kernel takes it for one they miss.
  private double inverseLength(int stage, int limit) {
    int output = outputs.outputOf[limit];
    double moves = prediction.moveLength(output, stage);
    double gain = slacks.gain(output, stage);
    return DenseInequalities.inverseRoot(moves * moves + gain * gain);
  }
}
