package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.stream.Stream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;

/**
 * The measure |Y s|_T^2 + |Pi s|_Omega^2 of a change s = (x, u) between steady states. With
 * tracking it is the offset cost V_O. For a regulator it puts x by Q first, and then u by R.
 */
final class SteadyCost {
  /** Y and T. */
  final double[][] output;

  final double[][] outputWeight;

  /** Pi' Omega Pi: the weight on the changes that leave the output alone. */
  final double[][] idleWeight;

  private final Nominal model;

  /** [A - I, B], and below it a row for each locked input. */
  private final double[][] atRest;

  /** The columns of X. */
  private final double[][] cancelling;

  SteadyCost(TubeDesign design, Nominal model) {
    this.model = model;
    int width = model.n + model.m;
    double[][] c = design.trackedOutput().orElse(Matrices.identity(model.n));
    output = Matrices.beside(c, design.trackedFeedthrough().orElse(new double[c.length][model.m]));
    outputWeight = design.trackingWeight().orElse(design.stateWeight());
    atRest =
        Matrices.above(
            Matrices.beside(
                Matrices.minus(model.system.a(), Matrices.identity(model.n)), model.system.b()),
            model.locks.keySet().stream()
                .map(j -> Vectors.axis(width, model.n + j, 1))
                .toArray(double[][]::new));

    double[][] omega = new double[width][width];
    if (design.trackedOutput().isPresent()) {
      double[][] costToGo = Matrices.block(model.costToGo, 0, 0, model.n, model.n);
      Matrices.place(Matrices.plusScaled(design.stateWeight(), 1e-6, costToGo), 0, 0, omega);
    }
    Matrices.place(definiteInputWeight(design, model), model.n, model.n, omega);
    double[][] idle = idleDirections();
    double[][] pulled = Matrices.times(idle, omega);
    idleWeight =
        idle.length == 0
            ? new double[width][width]
            : Matrices.congruence(
                pulled, Decompositions.invert(Matrices.times(pulled, Matrices.transpose(idle))));
    cancelling =
        model.hasForecast()
            ? Stream.of(Matrices.transpose(model.effect))
                .map(this::cheapestUnder)
                .toArray(double[][]::new)
            : null;
  }

  static double[][] definiteInputWeight(TubeDesign design, Nominal model) {
    double[][] r = design.inputWeight();
    return Decompositions.isDefinite(r) ? r : Matrices.plusScaled(r, 1e-6, model.curvature);
  }

  private double[][] idleDirections() {
    double[][] held =
        Stream.of(Matrices.above(atRest, Matrices.times(outputWeight, output)))
            .map(row -> Vectors.unit(Vectors.times(row, model.pairSizes)))
            .toArray(double[][]::new);
    return Stream.of(Decompositions.nullSpace(held))
        .map(direction -> Vectors.times(direction, model.pairSizes))
        .toArray(double[][]::new);
  }

  private double[] cheapestUnder(double[] disturbance) {
    var qp = new DenseQp();
    Affine pair = qp.newVariable(model.pairSizes);
    qp.requireZero(pair.through(atRest).plus(Arrays.copyOf(disturbance, atRest.length)));
    penalise(qp, pair);
    return qp.solve(0).orElseThrow().valueOf(pair);
  }

  /** Returns X d, which is zero without a forecast. */
  double[] shiftFor(double[] d) {
    return cancelling == null ? new double[model.n + model.m] : Matrices.times(d, cancelling);
  }

  void penalise(DenseQp qp, Affine change) {
    qp.penalise(change.through(output), outputWeight);
    qp.penalise(change, idleWeight);
  }
}
