package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Heap;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.sets.Box;

/**
 * The tube that tightens stage k by t_k, the sum of the supports of W along F [I; K_i] Phi_i for i
 * &lt; k (Chisci, Rossiter and Zappa 2001). The sum is taken for a fixed number of terms, and a
 * {@link Remainder} bounds the rest.
 */
public final class GrowingShape implements TubeShape {
  /** The sum ends once a disturbance has decayed to FINE, or to COARSE if that saves much work. */
  private static final double FINE = 1e-10;

  private static final double COARSE = 1e-6;

  /** In single precision, where flash is scarce. The remainder is bounded as ever. */
  private static final double IN_SINGLE = 1e-4;

  /** Under output feedback no remainder is added, so it must be below every tolerance. */
  private static final double ROUNDING = 1e-13;

  /** A loop that needs more terms than this has its slowest pole summed in closed form. */
  private static final int SLOW = 10_000;

  private static final double MOST_WORK = 1e10;
  private static final int MOST_ENTRIES = 4_000_000;
  private static final long MOST_OBSERVER_ENTRIES = 20_000_000;

  final ErrorModel error;
  final DualModeFeedback feedback;
  final LimitTable limits;

  /** Whether the plan aims the tube's centre at a reference. */
  final boolean tracking;

  /**
   * The directions f whose supports are summed: the limits, then under output feedback Cd, -Cd, d
   * and -d. An output is a pair of opposite sides, of which the lower may be missing.
   */
  final double[][] sides;

  final int[] upperSide;
  final int[] lowerSide;
  final int[] outputOf;

  /** The number of terms that are summed. */
  final int termCount;

  /** Bounds the terms that are not summed. */
  final Remainder remainder;

  /** What the measured disturbance adds to the remainder's sum of length_j |w_j|. */
  final double measuredReach;

  /** (I - A)^-1, which turns a constant disturbance into the steady state of the error. */
  final double[][] steadyStateMap;

  private final int horizon;
  private final double[][] earlyRows;
  private final double[][] lateRows;

  /**
   * Finds out how many terms must be summed.
   *
   * @throws NoSolutionException if they are too many under output feedback
   */
  public GrowingShape(ErrorModel error, LimitTable limits, int horizon, boolean tracking) {
    this.error = error;
    this.limits = limits;
    this.horizon = horizon;
    this.tracking = tracking;
    Model model = error.model();
    feedback = new DualModeFeedback(error, horizon);
    sides = ErrorDirections.all(error, limits);
    int[] opposite = ErrorDirections.opposites(error, limits);
    upperSide = Opposites.representatives(opposite);
    lowerSide = Arrays.stream(upperSide).map(side -> opposite[side]).toArray();
    earlyRows = Arrays.stream(upperSide).mapToObj(side -> sides[side]).toArray(double[][]::new);
    outputOf = new int[sides.length];
    for (int output = 0; output < upperSide.length; output++) {
      outputOf[upperSide[output]] = output;
      if (lowerSide[output] != Opposites.NONE) {
        outputOf[lowerSide[output]] = output;
      }
    }
    lateRows = new double[upperSide.length][model.planned()];
    for (int output = 0;
        output < upperSide.length && upperSide[output] < limits.count();
        output++) {
      lateRows[output] = limits.onDeviation()[upperSide[output]];
    }
    var decay = new Decay(model.lqr().loop(), model.lqr().costSizes());
    remainder = remainder(decay);
    termCount = feedback.switchStage + remainder.termCount;
    Heap.require(
        bytesPerStage() * termCount,
        "a growing tube of " + termCount + " stages",
        "use a faster loop or fewer limits");
    measuredReach = measuredReach();
    steadyStateMap =
        Decompositions.invert(Matrices.minus(Matrices.identity(error.dimension()), error.a()));
  }

  /** A controller that is updated holds eight tubes, and under output feedback its bounds. */
  private double bytesPerStage() {
    double ofBounds =
        error.observer() == null
            ? 0
            : 4.0 * sides.length
                + earlyRows.length * (2.0 * error.model().states() + error.noiseCount());
    return Double.BYTES
        * ((8.0 + error.model().channels().scaleCount()) * limits.count() + ofBounds);
  }

  private double measuredReach() {
    Feedforward partial = error.partialFeedforward();
    if (partial == null) {
      return 0;
    }
    Box box = partial.measured().centeredRange().boundingBox();
    return IntStream.range(0, box.dimension())
        .mapToDouble(
            j ->
                remainder.entryLengths[error.innovationLength() + j]
                    * Math.max(box.upper(j), -box.lower(j)))
        .sum();
  }

  private Remainder remainder(Decay decay) {
    double[][] loop = error.model().lqr().loop();
    int n = error.dimension();
    if (error.observer() != null) {
      return Remainder.geometric(
          decay, loop, lateRows, feedback.lateEntry, n + lateTermsUnderObserver(decay));
    }
    int wanted = decay.stagesUntil(error.model().precision().choose(FINE, IN_SINGLE));
    double affordable = MOST_WORK / ((double) earlyRows.length * n * n);
    if (wanted > affordable) {
      wanted = Math.max((int) affordable, decay.stagesUntil(COARSE));
    }
    int held = Math.min(wanted, MOST_ENTRIES / Math.max(1, sides.length));
    return held == wanted && wanted <= SLOW
        ? Remainder.geometric(decay, loop, lateRows, feedback.lateEntry, n + wanted)
        : Remainder.periodic(decay, loop, lateRows, feedback.lateEntry, n + held);
  }

  private int lateTermsUnderObserver(Decay decay) {
    Model model = error.model();
    double negligible = model.precision().choose(ROUNDING, 1e-7);
    int wanted =
        decay.stagesUntil(negligible)
            + new Decay(feedback.observerLoop, model.lqr().costSizes()).stagesUntil(negligible);
    if ((long) wanted * earlyRows.length * (2 * model.states() + error.noiseCount())
        > MOST_OBSERVER_ENTRIES) {
      throw new NoSolutionException(
          "a growing tube under output feedback follows each disturbance until it has died out, and the "
              + wanted
              + " steps that this takes here are too many to hold. Use the rigid tube, a longer"
              + " sample time, or a faster loop and observer");
    }
    return wanted;
  }

  ImpulseResponse newSeries() {
    return new ImpulseResponse(feedback, earlyRows, lateRows);
  }

  /** Returns where a side's number for a stage, from 0 to {@link #termCount}, is in a table. */
  int position(int side, int stage) {
    return side * (termCount + 1) + stage;
  }

  @Override
  public TubeWorkspace newTube() {
    return new GrowingTube(this, /* ofChannel= */ false);
  }

  @Override
  public ChannelTubes newChannelTubes() {
    return ChannelTubes.of(this);
  }

  @Override
  public TubeShape forLimits(LimitTable newLimits) {
    return new GrowingShape(error, newLimits, horizon, tracking);
  }

  @Override
  public TubeShape forHorizon(int stages) {
    return feedback.switchStage == 0 ? this : new GrowingShape(error, limits, stages, tracking);
  }

  @Override
  public boolean restartsPlans() {
    return true;
  }

  @Override
  public int stagesUnderOwnGain() {
    return feedback.switchStage;
  }

  @Override
  public EstimationBound newEstimationBound() {
    return new StagewiseErrorBound(this);
  }
}
