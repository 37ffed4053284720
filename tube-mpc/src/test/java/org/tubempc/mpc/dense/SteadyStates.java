package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.stream.Stream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;

/** The steady states (x_s, v_s) of a tracking controller: their room, their cost and the target. */
final class SteadyStates {
  private static final double RESERVE = 0.01;
  private static final double NO_LIMIT = 1e6;
  private static final double IDLE_WEIGHT = 1e-10;

  private final Nominal model;
  private final double[] origin;

  /** [C D], and its weight T. */
  private final double[][] output;

  private final double[][] outputWeight;

  /** Pi' H Pi: the weight on the changes of a steady state that leave the output alone. */
  private final double[][] idleWeight;

  SteadyStates(TubeDesign design, Nominal model, double[][] outputWeight) {
    this.model = model;
    this.outputWeight = outputWeight;
    double[][] c = design.trackedOutput().orElseThrow();
    output = Matrices.beside(c, design.trackedFeedthrough().orElse(new double[c.length][model.m]));
    origin = Vectors.concat(design.steadyState(), design.steadyInput());

    int width = origin.length;
    double[][] onState =
        Matrices.plusScaled(
            design.stateWeight(), 1e-6, Matrices.block(model.costToGo, 0, 0, model.n, model.n));
    double[][] h = Matrices.block(onState, 0, 0, width, width);
    Matrices.place(definiteInputWeight(design, model), model.n, model.n, h);
    double[][] idle = idleDirections();
    double[][] pulled = Matrices.times(idle, h);
    idleWeight =
        idle.length == 0
            ? new double[width][width]
            : Matrices.congruence(
                pulled, Decompositions.invert(Matrices.times(pulled, Matrices.transpose(idle))));
  }

  static double[][] definiteInputWeight(TubeDesign design, Nominal model) {
    double[][] r = design.inputWeight();
    return Decompositions.isDefinite(r) ? r : Matrices.plusScaled(r, 1e-6, model.curvature);
  }

  private double[][] idleDirections() {
    double[][] atRest =
        Matrices.beside(
            Matrices.minus(model.system.a(), Matrices.identity(model.n)), model.system.b());
    double[][] held =
        Stream.concat(
                Stream.of(Matrices.above(atRest, output)),
                model.locks.keySet().stream().map(j -> Vectors.axis(origin.length, model.n + j, 1)))
            .map(row -> Vectors.unit(Vectors.times(row, model.pairSizes)))
            .toArray(double[][]::new);
    return Stream.of(Decompositions.nullSpace(held))
        .map(direction -> Vectors.times(direction, model.pairSizes))
        .toArray(double[][]::new);
  }

  /** Adds a steady state that a tube admits to a QP, and returns it as a pair (x, u). */
  Affine newAdmissible(DenseQp qp, Tube tube) {
    Affine pair = qp.newVariable(Arrays.copyOf(model.pairSizes, model.n)).above(model.newInput(qp));
    Affine next = model.next(pair.entries(0, model.size), pair.entries(model.n, model.m));
    qp.requireZero(next.entries(0, model.n).minus(pair.entries(0, model.n)));
    for (int i = 0; i < tube.limits.size(); i++) {
      if (!tube.limits.get(i).soft()) {
        qp.requireAtMost(
            model.resting(pair).through(new double[][] {tube.limits.get(i).row()}),
            new double[] {tube.longRunBound(i) - RESERVE * range(tube, i)});
      }
    }
    return pair;
  }

  private double range(Tube tube, int index) {
    LimitRow limit = tube.limits.get(index);
    double width =
        Math.abs(
            limit.bound() - tube.longRunBound(index) - limit.atRest(model, tube.restingPair()));
    double distance = Math.abs(distance(limit));
    double yardstick = distance > width ? distance : Math.max(width, limit.reach(model));
    int other = tube.opposite(index);
    if (other >= 0 && distance(limit) + distance(tube.limits.get(other)) <= NO_LIMIT * yardstick) {
      return Math.max(0, tube.longRunBound(index) + tube.longRunBound(other)) / 2;
    }
    return Math.max(distance, width) > 0
        ? Math.max(distance, width)
        : limit.reach(model) / NO_LIMIT;
  }

  private double distance(LimitRow limit) {
    return limit.bound() - limit.atRest(model, operatingPair());
  }

  private double[] operatingPair() {
    return Vectors.concat(model.system.operatingState(), model.system.operatingInput());
  }

  /** Returns the reference that a controller starts with. */
  double[] firstReference() {
    return Matrices.times(output, operatingPair());
  }

  /** Returns s*, for a loop that rests at s + o. */
  double[] target(Tube tube, double[] o, double[] reference) {
    // Far from the reference, rounding hides the small weight. The nearest output has the same s*.
    double[] nearestOutput = Matrices.times(output, Vectors.plus(nearest(tube, o, reference), o));
    return nearest(tube, o, nearestOutput);
  }

  private double[] nearest(Tube tube, double[] o, double[] reference) {
    var qp = new DenseQp();
    Affine pair = newAdmissible(qp, tube);
    qp.penalise(pair.plus(o).through(output).minus(reference), outputWeight);
    qp.penalise(pair.plus(o).minus(origin), Matrices.scale(IDLE_WEIGHT, idleWeight));
    return qp.solve(0).orElseThrow().valueOf(pair);
  }

  /** Adds V_O of a steady state's distance from its target. */
  void penalise(DenseQp qp, Affine distance) {
    qp.penalise(distance.through(output), outputWeight);
    qp.penalise(distance, idleWeight);
  }
}
