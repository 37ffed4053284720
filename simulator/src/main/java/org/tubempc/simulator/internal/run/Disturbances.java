package org.tubempc.simulator.internal.run;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.audit.Unforeseen;
import org.tubempc.simulator.internal.sampling.RandomPoints;

/** Draws what acts on one true plant: w, and d around its forecast. It owns its arrays. */
final class Disturbances {
  private final TubeDesign first;
  private final RandomPoints points;
  private final double[] w;
  private final double[] d;
  private final double[] harmfulError;

  /** The sets that w and the forecast's error are really drawn from. */
  private ConvexSet set;

  private @Nullable ConvexSet errorSet;
  private double[][] e;

  /** W + E (the forecast's error) for those sets, once it has been asked for. */
  private @Nullable ConvexSet sum;

  Disturbances(TubeDesign first, RandomPoints points) {
    this.first = first;
    this.points = points;
    set = first.disturbance();
    e = first.system().e().orElse(new double[0][]);
    w = new double[first.system().stateCount()];
    d = first.system().measuredCenter();
    harmfulError = new double[d.length];
  }

  void start() {
    drawFrom(first.disturbance());
    errorSet = first.system().forecastError().orElse(null);
  }

  void drawFrom(ConvexSet disturbance) {
    set = disturbance;
    sum = null;
  }

  void drawErrorFrom(ConvexSet error) {
    errorSet = error;
    sum = null;
  }

  /** Takes E from the model that the plant follows. */
  void enterBy(double[][] effect) {
    e = effect;
    sum = null;
  }

  /** Returns how far the forecast's error can move the state along a direction, under some E. */
  double harmOfForecastError(double[] harmful, double[][] effect) {
    if (errorSet == null) {
      return 0;
    }
    Matrices.multiply(harmful, effect, harmfulError);
    return errorSet.support(harmfulError);
  }

  /** Returns the set of all that a draw may add to the state. */
  ConvexSet reach() {
    if (sum == null) {
      sum = errorSet == null ? set : Unforeseen.of(set, e, errorSet);
    }
    return sum;
  }

  /**
   * Draws both, and adds them to a state that already holds E times the expected d.
   *
   * @param harmful the direction h in which a move of the state does most harm; for d it is E'h
   */
  void draw(double[] expected, double[] harmful, double[] state) {
    points.sample(set, harmful, w);
    Vectors.addScaled(1, w, state);
    if (errorSet == null) {
      Vectors.copy(expected, d);
      return;
    }
    Matrices.multiply(harmful, e, harmfulError);
    points.sample(errorSet, harmfulError, d);
    Matrices.multiplyAdd(e, d, state);
    Vectors.addScaled(1, expected, d);
  }

  double[] w() {
    return w;
  }

  double[] d() {
    return d;
  }

  /** Writes w + Ed. */
  void total(double[] out) {
    Vectors.copy(w, out);
    Matrices.multiplyAdd(e, d, out);
  }
}
