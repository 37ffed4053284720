package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.Optional;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;

/** The steady states (x_s, v_s) that a plan may end at: their room, their cost and the target. */
final class SteadyStates {
  private static final double RESERVE = 0.01;
  private static final double NO_LIMIT = 1e6;
  private static final double IDLE_WEIGHT = 1e-10;

  private final Nominal model;
  private final double[] origin;
  private final SteadyCost cost;

  SteadyStates(TubeDesign design, Nominal model, SteadyCost cost) {
    this.model = model;
    this.cost = cost;
    origin = Vectors.concat(design.steadyState(), design.steadyInput());
  }

  /** Adds a steady state that a tube and the last rows in view admit, and returns it as (x, u). */
  Affine newAdmissible(DenseQp qp, Tube tube, KnownAhead ahead, Affine scales) {
    Affine pair = qp.newVariable(Arrays.copyOf(model.pairSizes, model.n)).above(model.newInput(qp));
    Affine next =
        model.next(
            pair.entries(0, model.size),
            pair.entries(model.n, model.m),
            tube.forecastAt(tube.design.horizon(), ahead));
    qp.requireZero(next.entries(0, model.n).minus(pair.entries(0, model.n)));
    requireAdmissible(qp, pair, tube, ahead, scales);
    return pair;
  }

  void requireAdmissible(DenseQp qp, Affine pair, Tube tube, KnownAhead ahead, Affine scales) {
    for (int i = 0; i < tube.limits.size(); i++) {
      if (!tube.limits.get(i).soft()) {
        double narrowing = tube.lastNarrowing(i, ahead);
        double range =
            Math.min(range(tube, i, KnownAhead.nothing(model.system)), range(tube, i, ahead));
        qp.requireAtMost(
            model
                .resting(pair)
                .through(new double[][] {tube.limits.get(i).row()})
                .plus(tube.ofModels(i, Integer.MAX_VALUE, scales, ahead)),
            new double[] {tube.longRunBound(i) - narrowing - RESERVE * range});
      }
    }
  }

  private double range(Tube tube, int index, KnownAhead ahead) {
    LimitRow limit = tube.limits.get(index);
    double width =
        Math.abs(
            limit.bound() - tube.longRunBound(index) - limit.atRest(model, tube.restingPair()));
    double distance = Math.abs(distance(limit));
    if (limit.isOnModel()) {
      return nearestLevel(tube) + distance + width;
    }
    double yardstick = distance > width ? distance : Math.max(width, limit.reach(model));
    int other = tube.opposite(index);
    if (other >= 0 && distance(limit) + distance(tube.limits.get(other)) <= NO_LIMIT * yardstick) {
      double narrowing = tube.lastNarrowing(index, ahead) + tube.lastNarrowing(other, ahead);
      return Math.max(0, tube.longRunBound(index) + tube.longRunBound(other) - narrowing) / 2;
    }
    double size = Math.max(Math.abs(distance(limit) - tube.lastNarrowing(index, ahead)), width);
    return size > 0 ? size : limit.reach(model) / NO_LIMIT;
  }

  private double nearestLevel(Tube tube) {
    return tube.limits.stream()
        .filter(limit -> !limit.isOnModel())
        .mapToDouble(limit -> distance(limit) / limit.reach(model))
        .filter(level -> level > 1e-12)
        .reduce(1, Math::min);
  }

  private double distance(LimitRow limit) {
    return limit.bound() - limit.atRest(model, operatingPair());
  }

  private double[] operatingPair() {
    return Vectors.concat(model.system.operatingState(), model.system.operatingInput());
  }

  /** Returns the reference that a controller starts with. */
  double[] firstReference() {
    return Matrices.times(cost.output, operatingPair());
  }

  /**
   * Returns s* and then a*, for a loop that rests at s + o, unless no steady state is admissible.
   */
  Optional<double[]> target(Tube tube, KnownAhead ahead, double[] o, double[] reference) {
    // Far from the reference, rounding hides the small weight. The nearest output has the same s*.
    return nearest(tube, ahead, o, reference)
        .flatMap(
            rough -> nearest(tube, ahead, o, Matrices.times(cost.output, Vectors.plus(rough, o))));
  }

  private Optional<double[]> nearest(Tube tube, KnownAhead ahead, double[] o, double[] reference) {
    var qp = new DenseQp();
    Affine scales = model.modelError.newScales(qp);
    Affine pair = newAdmissible(qp, tube, ahead, scales);
    qp.penalise(scales, Matrices.scale(IDLE_WEIGHT, model.modelError.scaleWeight()));
    qp.penalise(pair.plus(o).through(cost.output).minus(reference), cost.outputWeight);
    qp.penalise(
        pair.plus(o).minus(origin).minus(shift(tube, ahead)),
        Matrices.scale(IDLE_WEIGHT, cost.idleWeight));
    return qp.solve(0).map(best -> Vectors.concat(best.valueOf(pair), best.valueOf(scales)));
  }

  /** Returns X d_last. */
  double[] shift(Tube tube, KnownAhead ahead) {
    return cost.shiftFor(tube.forecastAt(tube.design.horizon(), ahead));
  }
}
