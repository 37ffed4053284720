package org.tubempc.mpc.internal.design.gain;

import java.util.ArrayList;
import java.util.List;
import org.tubempc.internal.Vectors;

/**
 * Minimises by BFGS with a limited memory. Its line search asks only for the weak Wolfe conditions,
 * which also suits a function with kinks (Lewis and Overton 2013).
 */
final class Bfgs {
  /** A function to minimise. */
  interface Objective {
    /** Returns the value and writes the gradient, or returns infinity where x is not allowed. */
    double evaluate(double[] x, double[] gradient);
  }

  private static final int MEMORY = 40;
  private static final int TRIALS = 24;
  private static final double FIRST_STEP = 0.05;
  private static final double DECREASE = 1e-4;
  private static final double FLATTENING = 0.9;
  private static final double NO_PROGRESS = 1e-7;

  private final Objective objective;
  private final List<double[]> steps = new ArrayList<>();
  private final List<double[]> gradientChanges = new ArrayList<>();
  private double[] x;
  private double[] gradient;
  private double value;

  private Bfgs(Objective objective, double[] start) {
    this.objective = objective;
    x = start;
    gradient = new double[start.length];
    value = objective.evaluate(start, gradient);
  }

  /** Returns the best point found. The variables and the values should be of the order of 1. */
  static double[] minimize(Objective objective, double[] start, int iterations) {
    var search = new Bfgs(objective, start);
    double before = Double.POSITIVE_INFINITY;
    for (int k = 0; k < iterations && before - search.value > NO_PROGRESS; k++) {
      before = search.value;
      search.moveAlong(search.direction());
    }
    return search.x;
  }

  private double[] direction() {
    double[] direction = Vectors.negated(gradient);
    int count = steps.size();
    if (count == 0) {
      return Vectors.scaled(FIRST_STEP / Vectors.maxAbs(direction), direction);
    }
    double[] share = new double[count];
    for (int k = count - 1; k >= 0; k--) {
      share[k] = Vectors.dot(steps.get(k), direction) / curvature(k);
      Vectors.addScaled(-share[k], gradientChanges.get(k), direction);
    }
    double[] last = gradientChanges.get(count - 1);
    Vectors.scale(curvature(count - 1) / Vectors.dot(last, last), direction, direction);
    for (int k = 0; k < count; k++) {
      double back = Vectors.dot(gradientChanges.get(k), direction) / curvature(k);
      Vectors.addScaled(share[k] - back, steps.get(k), direction);
    }
    return direction;
  }

  private double curvature(int k) {
    return Vectors.dot(steps.get(k), gradientChanges.get(k));
  }

  private void moveAlong(double[] direction) {
    double[] from = x;
    double[] firstGradient = gradient;
    double firstValue = value;
    double slope = Vectors.dot(gradient, direction);
    double tooShort = 0;
    double tooLong = Double.POSITIVE_INFINITY;
    double length = 1;
    for (int k = 0; k < TRIALS && slope < 0; k++) {
      double[] step = Vectors.scaled(length, direction);
      double[] trial = Vectors.plus(from, step);
      double[] trialGradient = new double[trial.length];
      double trialValue = objective.evaluate(trial, trialGradient);
      if (trialValue <= firstValue + DECREASE * length * slope) {
        x = trial;
        gradient = trialGradient;
        value = trialValue;
        if (Vectors.dot(gradient, direction) >= FLATTENING * slope) {
          remember(step, Vectors.minus(gradient, firstGradient));
          return;
        }
        tooShort = length;
      } else {
        tooLong = length;
      }
      length = Double.isFinite(tooLong) ? (tooShort + tooLong) / 2 : 2 * length;
    }
  }

  private void remember(double[] step, double[] gradientChange) {
    if (steps.size() == MEMORY) {
      steps.remove(0);
      gradientChanges.remove(0);
    }
    steps.add(step);
    gradientChanges.add(gradientChange);
  }
}
