package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.Objects;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Tightening;

/**
 * The plan that costs nothing: the centre of the QP. A reference, its preview and an estimate of
 * constant pushes act through it alone, so none of them can break the guarantee.
 */
public final class Aim {
  /** A reference that rounding hides is moved this much nearer, until it shows. */
  private static final double NEARER = 1e-3;

  /** The steady coordinates, the first deviation from them, and the moves. */
  final double[] coordinates;

  final double[] deviation;
  final double[] moves;
  int moveCount;

  /** Whether the deviation and the moves are zero. */
  boolean plain = true;

  private final Prediction prediction;
  private final Model model;
  private final SteadyStates steady;
  private final Target target;

  /** What finds the targets within the limits that are aimed at. */
  private Target admissible;

  private final Anticipation anticipation;

  /** The coordinates for the present reference, and where the loop rests about them. */
  private final double[] present;

  private final double[] center;

  /** The constant pushes beyond those that the tube is centred on. */
  private final double[] pushes;

  private final double[] ahead;
  private final double[] nearer;
  private final double[] response;
  private long version = -1;

  Aim(Prediction prediction) {
    this.prediction = prediction;
    model = prediction.model;
    steady = prediction.geometry.steady();
    target = new Target(prediction.geometry);
    admissible = target;
    anticipation = new Anticipation(prediction);
    coordinates = new double[steady.count()];
    present = new double[coordinates.length];
    ahead = new double[coordinates.length];
    deviation = new double[model.planned()];
    response = new double[deviation.length];
    moves = new double[anticipation.stages * prediction.stride];
    center = new double[model.states() + model.inputs()];
    pushes = new double[prediction.geometry.error().surprises() + model.plant().usualLoad().length];
    nearer = new double[steady.output().length];
  }

  /** Returns whether a target can be found for a reference. This changes nothing. */
  public boolean canReach(Design design, double[] reference) {
    return target.find(design.tightening(), design.tightening().center(), reference, ahead);
  }

  /**
   * Aims at a goal within a design's limits, unless nothing has changed since it last did.
   *
   * @param ofDesign the aim of that design's own planner, which has the rows of those limits
   */
  public void update(Goal goal, Design design, Aim ofDesign) {
    if (goal.version == version) {
      return;
    }
    version = goal.version;
    admissible = ofDesign.target;
    Tightening tightening = design.tightening();
    Vectors.copy(tightening.center(), center);
    Arrays.fill(deviation, 0);
    moveCount = 0;
    plain = true;
    if (goal.hasDrift || goal.load.length > 0) {
      shiftByPushes(goal, tightening);
    }
    find(tightening, goal.reference(0), present);
    Vectors.copy(present, coordinates);
    if (goal.previewing) {
      anticipate(goal, tightening);
    }
  }

  private void shiftByPushes(Goal goal, Tightening tightening) {
    int surprises = goal.drift.length;
    for (int j = 0; j < pushes.length; j++) {
      pushes[j] =
          j >= surprises
              ? goal.load[j - surprises] - model.plant().usualLoad()[j - surprises]
              : goal.hasDrift ? goal.drift[j] - tightening.expectedSurprise()[j] : 0;
    }
    RestShift shift = Objects.requireNonNull(prediction.restShift);
    Matrices.multiplyAdd(shift.pair, pushes, center);
    if (prediction.geometry.shape().restartsPlans()) {
      Matrices.multiply(shift.planned, pushes, deviation);
      plain = false;
    }
  }

  /** Writes the target of a reference. If none is ever found, out stays as it was. */
  private void find(Tightening tightening, double[] reference, double[] out) {
    boolean found = admissible.find(tightening, center, reference, out);
    for (double share = NEARER; !found && share > 1e-100; share *= NEARER) {
      Vectors.scale(share, reference, nearer);
      found = admissible.find(tightening, center, nearer, out);
    }
  }

  // The plan begins when the next input acts, so that many references are already past for it.
  private void anticipate(Goal goal, Tightening tightening) {
    int delay = model.plant().delay();
    int seen = Math.max(0, Math.min(anticipation.lookahead, goal.remaining() - 1 - delay));
    int stages = Math.min(seen, anticipation.stages);
    find(tightening, goal.reference(delay + stages), coordinates);
    Vectors.copy(coordinates, ahead);
    find(tightening, goal.reference(delay + seen), ahead);
    anticipation.endAt(ahead, coordinates);
    for (int stage = seen - 1; stage >= 0; stage--) {
      if (!Arrays.equals(goal.reference(delay + stage), goal.reference(delay + stage + 1))) {
        find(tightening, goal.reference(delay + stage), ahead);
      }
      anticipation.stepBack(ahead, coordinates, stage < stages ? stage : -1, moves);
    }
    moveCount = stages * prediction.stride;
    plain = false;
    for (int i = 0; i < response.length; i++) {
      double start =
          goal.responding
              ? goal.response[i] - model.originState()[i]
              : Vectors.dot(steady.stateMap()[i], ahead);
      response[i] = start - Vectors.dot(steady.stateMap()[i], coordinates);
      deviation[i] += response[i];
    }
  }

  /** Moves the response to a preview on by the step that has just been planned. */
  public void finishStep(Goal goal) {
    if (!goal.previewing) {
      return;
    }
    for (int i = 0; i < response.length; i++) {
      goal.nextResponse[i] =
          Vectors.dot(model.planLoop()[i], response)
              + (moveCount == 0 ? 0 : Vectors.dot(model.moveEffect()[i], moves))
              + Vectors.dot(steady.stateMap()[i], coordinates)
              + model.originState()[i];
    }
    goal.finishStep(goal.overtime > anticipation.fading);
  }

  /** Returns an entry of the pair (x, u) at which the loop is to rest, measured from the origin. */
  public double restingEntry(int entry) {
    int input = entry - model.states();
    return Vectors.dot(input < 0 ? steady.stateMap()[entry] : steady.inputMap()[input], present)
        + center[entry];
  }
}
