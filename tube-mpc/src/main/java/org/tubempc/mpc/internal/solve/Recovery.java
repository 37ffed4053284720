package org.tubempc.mpc.internal.solve;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.RecoveryTightening;
import org.tubempc.mpc.internal.design.StepSettings;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.Tightening;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.problem.StageOffsets;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.ActiveRows;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.RowList;

/**
 * The input for a state from which no plan exists. It plans from that very state, without a
 * terminal set, and keeps each limit for every disturbance for as long as the horizon looks.
 *
 * <p>If that is impossible, limits give way one at a time: first those that the state is beyond,
 * then the one with the largest part in each contradiction. Those are violated least, and the
 * others are still kept. An input's limit gives way last, and only if a schedule narrows it. Soft
 * limits and the models' error are ignored.
 *
 * <p>The variables are the {@link RecoverySlacks} and then the moves. A row is stage * limits +
 * limit.
 */
public final class Recovery implements Inequalities, StageOffsets {
  private final StepProblem problem;
  private final Prediction prediction;
  private final Model model;
  private final Outputs outputs;
  private final LimitTable limits;
  private final int allStages;
  private final RecoverySlacks slacks;
  private final int slackCount;
  private final RecoveryTightening tightening;
  private final AffineResponse affine;
  private final ViolationScan scan;
  private final Violation violation = new Violation();
  private final Responses responses;
  private final DualActiveSet kernel;
  private final RowList guess;

  /** Which limits give way, and which did when the kernel's factors were made. */
  private final boolean[] yielding;

  private final boolean[] factorised;
  private final double[] aim;
  private final double[] allowed;

  /** The planned state as measured from the model's origin, and from the target. */
  private final double[] state;

  private final double[] deviation;

  /** The coordinates of the target, with every scale at zero. */
  private final double[] target;

  /** The input if there were no limits. */
  private final double[] unlimited;

  /** The stages that are looked at, and those that the slacks are spread over. */
  private int stages;

  private int slackStages;

  /** Whether the last solve ran out of iterations, so that the next keeps what has given way. */
  private boolean unfinished;

  private boolean wasCutShort;
  private final ClippedLqr clippedLqr;

  /** What the first move adds to the input. */
  private final double[] change;

  /** Creates a workspace for a problem's states and designs. */
  public Recovery(StepProblem problem) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    prediction = structure.prediction();
    model = structure.model();
    outputs = prediction.outputs();
    limits = structure.limits();
    allStages = prediction.horizon().recoveryStages();
    slacks = new RecoverySlacks(prediction);
    slackCount = prediction.slacks().count();
    tightening = new RecoveryTightening(structure);
    affine = new AffineResponse(problem);
    scan = new ViolationScan(structure, this, affine, new Shortlist());
    state = new double[model.planned()];
    responses = new Responses(structure);
    kernel = new DualActiveSet(variables());
    guess = new RowList(variables());

    yielding = new boolean[limits.count()];
    factorised = new boolean[yielding.length];
    aim = new double[yielding.length];
    allowed = new double[yielding.length];
    deviation = new double[model.planned()];
    unlimited = new double[model.inputs()];
    change = new double[unlimited.length];
    clippedLqr = new ClippedLqr(problem);
    target = new double[structure.steady().count()];
  }

  private int variables() {
    return slackCount + allStages * outputs.stride();
  }

  /** Takes the memory for the factors now. */
  public void reserve() {
    kernel.reserve(Math.min(variables(), Horizon.RESERVED_VARIABLES));
  }

  /** Drops the warm start. */
  public void forget() {
    unfinished = false;
    guess.clear();
    kernel.forget();
  }

  /**
   * Writes an input on the way to a target, and returns the iterations that it took.
   *
   * @param inARow how many steps have recovered, with this one. After many it keeps twice the
   *     reserve of a steady state, as a loop can come to rest on a limit from which every way to an
   *     admissible steady state leads outside.
   */
  public int findInput(double[] coordinates, int inARow, int budget, double[] input) {
    Vectors.copy(coordinates, problem.design().structure().steady().firstScale(), target);
    pose(problem.design().tightening(), inARow > StepSettings.LONGEST_WAIT);
    int iterations = solve(budget);
    wasCutShort = unfinished || (wasCutShort && inARow > 1);
    for (int i = 0; i < input.length; i++) {
      input[i] =
          Vectors.dot(problem.design().structure().steady().inputMap()[i], target)
              + problem.design().tightening().center()[model.states() + i];
      change[i] =
          stages == 0
              ? 0
              : Vectors.dot(
                  model.lqr().moveMap()[i], 0, kernel.solution(), slackCount, input.length);
    }
    boolean moves = !wasCutShort || clippedLqr.allows(change, deviation, input, aim);
    for (int i = 0; i < input.length; i++) {
      input[i] = Vectors.dot(model.lqr().gain()[i], deviation) + input[i] + (moves ? change[i] : 0);
    }
    return iterations;
  }

  /**
   * Returns whether a search of this recovery ran out of iterations, so that its input is to be
   * clipped.
   */
  public boolean wasCutShort() {
    return wasCutShort;
  }

  private void pose(Tightening longRun, boolean prolonged) {
    affine.update();
    double[][] stateMap = problem.design().structure().steady().stateMap();
    for (int i = 0; i < deviation.length; i++) {
      state[i] = problem.state()[i] + problem.affine().origin()[i];
      deviation[i] =
          problem.state()[i] - longRun.errorCenter()[i] - Vectors.dot(stateMap[i], target);
    }
    Matrices.multiply(model.lqr().gain(), deviation, unlimited);
    LimitTable bounds = problem.design().limits();
    Vectors.scale(bounds.resolvableShare(unlimited), deviation, deviation);
    double level = 0;
    for (int i = 0; i < aim.length; i++) {
      Limit limit = bounds.get(i);
      double size = limit.size();
      double bound = problem.limits().bound()[i];
      if (prolonged && !limit.isOnInputAlone()) {
        bound -= 2 * (bound - problem.limits().steadyBound()[i]);
      }
      aim[i] = bound - Vectors.dot(limits.onSteady()[i], target);
      allowed[i] =
          i < limits.firstOnModel()
              ? bound + Tolerances.SOLVED * size + limit.rounding()
              : Double.POSITIVE_INFINITY;
      level = Math.max(level, (longRun.width(i) + excessAtTarget(i)) / limits.costReach(i));
      yielding[i] =
          (unfinished && yielding[i])
              || (limit.excludes(state) && isClearlyOutside(limit, state, size));
    }
    kernel.giveUpBeyond(
        Tolerances.FARTHEST_RECOVERY * (Math.sqrt(model.lqr().costFrom(deviation)) + level));
    scan.ranges.set(allowed, target);
    tightening.use(problem.design());
  }

  /** Returns how far a schedule and a forecast put a plan beyond a limit, even from its target. */
  private double excessAtTarget(int limit) {
    int last = Math.max(problem.scheduledStages(), problem.affine().stages());
    double most = 0;
    for (int k = 0; problem.isVarying() && limit < limits.firstOnModel() && k <= last; k++) {
      double drift =
          affine.taken(k, limit)
              + outputs.signOf()[limit] * affine.added(outputs.outputOf()[limit], k);
      most = Math.max(most, drift - aim[limit] - problem.scheduleOffset(k, limit));
    }
    return most;
  }

  private static boolean isClearlyOutside(Limit limit, double[] state, double size) {
    return Vectors.dot(limit.onState(), state) - limit.bound() > Tolerances.LIMIT * size;
  }

  /** Returns the iterations. Unless no stage is left, the kernel then holds moves to use. */
  private int solve(int budget) {
    int lookAhead = unfinished ? slackStages : prediction.horizon().firstRecoveryStages();
    int iterations = 0;
    for (stages = lookAhead; stages > 0; ) {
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
        break;
      }
      int culprit = outcome == DualActiveSet.Outcome.INFEASIBLE ? weightiestFirmLimit() : -1;
      if (culprit >= 0) {
        yielding[culprit] = true;
        continue;
      }
      // Where the input is too weak to hold an unstable plant, far stages drown the near ones.
      forget();
      stages /= 2;
    }
    return iterations;
  }

  private void dropFrom(int stage) {
    for (int k = 0; k < guess.count(); k++) {
      guess.set(k, guess.get(k) < stage * aim.length ? guess.get(k) : NONE);
    }
  }

  /**
   * Returns whether the plan is back inside the limits at its last stage, and leaves them after it.
   * While a limit still gives way there, the plan already does all that it can against it. Nor is
   * any look-ahead long enough if a schedule or a forecast has put the target itself beyond a
   * limit.
   */
  private boolean mayBreakLaterLimit() {
    for (int limit = 0; limit < yielding.length; limit++) {
      double room = allowed[limit] - Vectors.dot(limits.onSteady()[limit], target);
      if (given(stages - 1, limit) > 0 || (problem.isVarying() && room < 0)) {
        return false;
      }
    }
    violation.clear(0);
    scan.worst(
        deviation,
        kernel.solution(),
        slackCount,
        kernel.solutionLength(),
        stages,
        allStages,
        violation);
    return violation.row != NONE;
  }

  private void shiftGuess() {
    for (int k = 0; k < guess.count(); k++) {
      int row = guess.get(k) - aim.length;
      boolean exists = row >= aim.length || (row >= 0 && !limits.get(row).isOnStateAlone());
      guess.set(k, exists ? row : NONE);
    }
  }

  private int weightiestFirmLimit() {
    int culprit = weightiestFirmLimit(false);
    return culprit >= 0 ? culprit : weightiestFirmLimit(true);
  }

  private int weightiestFirmLimit(boolean amongScheduled) {
    int culprit = -1;
    double weightiest = Tolerances.SMALLEST_PART;
    for (int k = 0; k < kernel.conflictSize(); k++) {
      int limit = kernel.conflictRow(k) % aim.length;
      if (!yielding[limit]
          && (amongScheduled ? problem.narrowed()[limit] : !limits.get(limit).isOnInputAlone())
          && kernel.conflictWeight(k) > weightiest) {
        weightiest = kernel.conflictWeight(k);
        culprit = limit;
      }
    }
    return culprit;
  }

  @Override
  public int violatedRow(double[] y, int length, double distance, ActiveRows active) {
    violation.clear(distance);
    scan.worst(deviation, y, slackCount, length, 0, stages, violation);
    return violation.row;
  }

  @Override
  public int irregularStages() {
    return Math.max(problem.scheduledStages(), affine.stages());
  }

  @Override
  public double offset(int stage, int limit) {
    if (stage == 0 && limits.get(limit).isOnStateAlone()) {
      return Double.POSITIVE_INFINITY;
    }
    return firmOffset(stage, limit) + given(stage, limit);
  }

  private double firmOffset(int stage, int limit) {
    return tightening.unusedMargin(stage, limit)
        + problem.scheduleOffset(stage, limit)
        - affine.taken(stage, limit);
  }

  /** Returns by how much a limit gives way at a stage. */
  private double given(int stage, int limit) {
    int output = outputs.outputOf()[limit];
    return yielding[limit] && stage < slackStages
        ? slacks.gain(output, stage) * kernel.solution()[slacks.variable(output, stage)]
        : 0;
  }

  @Override
  public int normal(int row, double[] out) {
    int stage = row / aim.length;
    int limit = row % aim.length;
    int output = outputs.outputOf()[limit];
    double factor = inverseLength(stage, limit);
    Arrays.fill(out, 0, slackCount, 0);
    if (yielding[limit]) {
      out[slacks.variable(output, stage)] = -factor * slacks.gain(output, stage);
    }
    return responses.toMoves(
        output, stage, allStages, outputs.signOf()[limit] * factor, out, slackCount);
  }

  @Override
  public double bound(int row) {
    int stage = row / aim.length;
    int limit = row % aim.length;
    double drift =
        Vectors.dot(responses.toStart(outputs.outputOf()[limit], stage), deviation)
            + affine.added(outputs.outputOf()[limit], stage);
    return (aim[limit] + firmOffset(stage, limit) - outputs.signOf()[limit] * drift)
        * inverseLength(stage, limit);
  }

  // A row that the moves all but miss stays short, so that the kernel takes it for one they miss.
  private double inverseLength(int stage, int limit) {
    int output = outputs.outputOf()[limit];
    double moves = prediction.responses().moveLength(output, stage);
    double gain = slacks.gain(output, stage);
    return DenseInequalities.inverseRoot(moves * moves + gain * gain);
  }
}
