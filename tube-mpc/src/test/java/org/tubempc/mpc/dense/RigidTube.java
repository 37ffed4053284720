package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.ConvexSet;

/** The design's invariant set {P e &lt;= q}, which tightens every stage alike. */
final class RigidTube extends Tube {
  private final RpiSet set;
  private final double[][] onPlanned;
  private final double[][] onEstimation;

  RigidTube(TubeDesign design, ErrorSystem error) {
    super(design, error);
    set = design.invariantSet();
    onPlanned = Matrices.block(set.normals(), 0, 0, set.rowCount(), model.size);
    onEstimation = Stream.of(set.normals()).map(error::estimationPart).toArray(double[][]::new);
    Arrays.setAll(support, i -> set.support(error.seenBy(limits.get(i))));
  }

  @Override
  double support(int limit, int stage, EstimationBound known) {
    return support[limit];
  }

  @Override
  void anchor(
      DenseQp qp, Affine start, double[] state, double[] propagated, EstimationBound known) {
    double[] room = set.offsets();
    Arrays.setAll(room, i -> room[i] - (known == null ? 0 : known.along(i, 0)));
    if (propagated != null && holds(room, state, propagated)) {
      qp.requireZero(start.minus(propagated));
    } else {
      qp.requireAtMost(Affine.of(state).minus(start).through(onPlanned), room);
    }
  }

  private boolean holds(double[] room, double[] state, double[] nominal) {
    double[] reached = Matrices.times(onPlanned, Vectors.minus(state, nominal));
    double[] terms = Vectors.plus(Vectors.abs(state), Arrays.copyOf(model.pairSizes, model.size));
    return IntStream.range(0, room.length)
        .allMatch(
            i ->
                reached[i]
                    <= room[i]
                        + 1e-8 * Math.abs(room[i])
                        + 1e-11 * Vectors.absDot(onPlanned[i], terms));
  }

  @Override
  EstimationBound boundFor(ConvexSet estimationError) {
    return new AlongNormals(
        Stream.of(onEstimation).mapToDouble(estimationError::support).toArray());
  }

  private double[] carried(double[] bound) {
    double[] image = new double[bound.length];
    set.certificate()
        .h()
        .createCoordinateIterator()
        .forEachRemaining(entry -> image[entry.row] += entry.value * bound[entry.col]);
    return image;
  }

  /** P_d (x - xhat) &lt;= beta. */
  private final class AlongNormals implements EstimationBound {
    private final double[] beta;

    AlongNormals(double[] beta) {
      this.beta = beta;
    }

    @Override
    public double along(int row, int stage) {
      return beta[row];
    }

    @Override
    public EstimationBound next(
        double[] innovation, ConvexSet disturbance, Tube inForce, Tube newest) {
      double[] first = ((RigidTube) inForce).carried(beta);
      double[] second = ((RigidTube) newest).carried(beta);
      double[][] onNoise = Matrices.times(set.normals(), error.ofNoise);
      double[] correction = Matrices.times(error.ofInnovation, innovation);
      double[] next = new double[beta.length];
      for (int i = 0; i < next.length; i++) {
        next[i] =
            Math.min(first[i], second[i])
                + disturbance.support(onEstimation[i])
                + error.noise.support(onNoise[i])
                - Vectors.dot(onPlanned[i], correction);
      }
      return new AlongNormals(next);
    }
  }
}
