package org.tubempc.mpc.internal.planning;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.tightening.Tightening;

/**
 * The check that the guarantee rests on. It rolls a plan forward in the plant's units, whatever
 * solver made it, and holds each row to that row's own tolerance.
 *
 * <p>A plan of huge numbers can keep a limit on paper and break it by rounding. So an estimate of
 * that rounding is charged to each limit, like one more disturbance.
 */
final class PlanCheck {
  /** A shifted plan's error may be this many times its box outside the tube. */
  static final double SHIFTED_BOXES = 2;

  /** Where the limits can bear it, the box is made up to this much larger than the estimate. */
  private static final double MOST_GENEROUS = 1e3;

  /** A plan this much larger than the state and the target is charged even at a limit of zero. */
  private static final double MODERATE = 1e4;

  /** How far rounding may take the error of the last plan outside the tube, along each axis. */
  final double[] box;

  /** What that does to each limit. */
  final double[] charge;

  private final Prediction prediction;
  private final Model model;
  private final PlanProblem problem;
  private final LimitBounds bounds;
  private final Rounding rounding;
  private final double[] peaks;
  private final double[] magnitudes;

  /** The box that comes from the origin and the tube's centre, whatever the plan. */
  final double[] baseBox;

  /** The largest share of half a limit's tolerance that a plan of length 1 is charged. */
  private double loadPerDeviation;

  private double loadPerSteady;
  private boolean anyAtZero;

  PlanCheck(Prediction prediction, PlanProblem problem) {
    this.prediction = prediction;
    this.problem = problem;
    model = prediction.model;
    bounds = problem.bounds;
    rounding = prediction.rounding;
    box = new double[model.planned()];
    baseBox = new double[box.length];
    charge = new double[bounds.size.length];
    peaks = new double[model.planned() + model.inputs()];
    magnitudes = new double[peaks.length];
  }

  /** Prepares for a design, after the bounds have taken it. */
  void load(Tightening tightening) {
    loadPerDeviation = 0;
    loadPerSteady = 0;
    anyAtZero = false;
    for (int i = 0; i < charge.length; i++) {
      anyAtZero |= bounds.atZero[i];
      double share =
          bounds.atZero[i] || i >= prediction.geometry.limits().hardCount()
              ? 0
              : 2 * SHIFTED_BOXES / bounds.tolerance(i);
      double[] row = rounding.onLimit[i];
      loadPerDeviation =
          Math.max(loadPerDeviation, share * Vectors.dot(row, rounding.perDeviation));
      loadPerSteady = Math.max(loadPerSteady, share * Vectors.dot(row, rounding.perSteady));
    }
    double[] center = tightening.center();
    for (int j = 0; j < box.length; j++) {
      magnitudes[j] = Math.abs(model.originState()[j]) + Math.abs(center[j]);
    }
    for (int j = 0; j < model.inputs(); j++) {
      magnitudes[box.length + j] =
          Math.abs(model.originInput()[j])
              + Math.abs(center[model.states() + j])
              + rounding.feedforward[j];
    }
    Matrices.multiply(rounding.spread, magnitudes, baseBox);
  }

  /**
   * Returns whether the plan with these variables can be guaranteed.
   *
   * @param scanned whether the problem's last scan was of them, with the bounds for solving
   * @param insideTube whether x - z_0 is known to be inside the tube
   */
  boolean passes(double[] y, int length, boolean scanned, boolean insideTube) {
    if (!scanned) {
      problem.start.read(y);
    }
    double squared = problem.start.squaredDeviation(y);
    for (int i = prediction.firstMove; i < length; i++) {
      squared += y[i] * y[i];
    }
    double deviation = Math.sqrt(squared);
    double steady = Vectors.norm(problem.start.coordinates);
    double load = deviation * loadPerDeviation + steady * loadPerSteady;
    boolean moderate = !anyAtZero || deviation <= MODERATE * problem.presentSize();
    boolean negligible = load <= 1 && moderate;
    double factor = negligible ? Math.min(MOST_GENEROUS, 1 / load) : 1;
    if (negligible) {
      for (int j = 0; j < box.length; j++) {
        box[j] = factor * (deviation * rounding.perDeviation[j] + steady * rounding.perSteady[j]);
      }
    } else {
      measureBox(y, length);
    }
    boolean keepsLimits = negligible && scanned && problem.keptAllLimits();
    if (!keepsLimits || !insideTube) {
      chargeLimits(moderate, factor, deviation + steady);
    }
    Vectors.addScaled(1, baseBox, box);
    return (keepsLimits || keepsLimits(y, length))
        && (insideTube || problem.anchor.holds(problem.error(), Tolerances.NEW_TUBE, 1, box));
  }

  /** Returns whether a plan that once passed, and has been moved on, still keeps every limit. */
  boolean passesAgain(Plan plan) {
    // Its rounding has been charged once, and has since been using up what that set aside.
    for (int i = 0; i < charge.length; i++) {
      charge[i] =
          bounds.atZero[i] ? -SHIFTED_BOXES * Vectors.dot(rounding.onLimit[i], plan.box) : 0;
    }
    bounds.forChecking(charge);
    problem.scan(plan);
    bounds.forSolving();
    return problem.keptAllLimits();
  }

  private void measureBox(double[] y, int length) {
    SteadyStates steady = prediction.geometry.steady();
    double[] coordinates = problem.start.coordinates;
    problem.rollout.findPeaks(problem.start.deviation, y, prediction.firstMove, length, peaks);
    for (int j = 0; j < box.length; j++) {
      magnitudes[j] = peaks[j] + Vectors.absDot(steady.stateMap()[j], coordinates);
    }
    for (int j = 0; j < model.inputs(); j++) {
      double magnitude = Vectors.absDot(steady.inputMap()[j], coordinates);
      for (int k = 0; k < model.inputs(); k++) {
        magnitude += Math.abs(model.moveMap()[j][k]) * peaks[box.length + k];
      }
      magnitudes[box.length + j] = magnitude;
    }
    Matrices.multiply(rounding.spread, magnitudes, box);
  }

  // A limit at zero can only hold to the rounding of the terms along it, so there it is allowed.
  // The estimate is far too high for a loop that magnifies errors, and must not be spent on a miss.
  private void chargeLimits(boolean moderate, double generosity, double planSize) {
    for (int i = 0; i < charge.length; i++) {
      double effect = SHIFTED_BOXES * Vectors.dot(rounding.onLimit[i], box);
      double most = Tolerances.SOLVED * planSize * prediction.geometry.limits().costReach(i);
      charge[i] = bounds.atZero[i] && moderate ? -Math.min(most, effect / generosity) : effect;
    }
  }

  private boolean keepsLimits(double[] y, int length) {
    bounds.forChecking(charge);
    problem.violatedStageRow(y, length, 0, 0);
    bounds.forSolving();
    return problem.keptAllLimits();
  }
}
