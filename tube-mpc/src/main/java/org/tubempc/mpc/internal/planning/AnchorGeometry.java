package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tightening.Geometry;

/** The normals of the {@link AnchorRows}, each of length 1 on the variables. Immutable. */
final class AnchorGeometry {
  private static final double OPPOSITE_TOLERANCE = 1e-15;
  private static final double NEARLY_PARALLEL = 0.9;

  final double[][] onError;

  /** The same rows on the variables, one after the other, and the length of each. */
  final double[] onVariables;

  final int variables;
  final double[] factor;

  /** A scan visits one row of each opposite pair, and then the rows without a partner. */
  final int[] scanned;

  final Directions scannedOnError;

  /** The partner of each of the first scanned rows. */
  final int[] opposite;

  /** The best guess, for each row that is active now, of the one that will be at the next step. */
  final int[] shifted;

  /** Whether each row is nearly parallel to the next, as along a chain or round a polygon. */
  final boolean[] joinsNext;

  AnchorGeometry(Geometry geometry) {
    Model model = geometry.model();
    onError = geometry.shape().anchorNormals();
    shifted = geometry.shape().anchorSuccessors();
    double[][] normals =
        Matrices.times(
            onError,
            Matrices.scale(-1, Matrices.beside(model.startMap(), geometry.steady().stateMap())));
    factor = Arrays.stream(normals).mapToDouble(DenseInequalities::inverseLength).toArray();
    for (int i = 0; i < factor.length; i++) {
      Vectors.scale(factor[i], onError[i], onError[i]);
      Vectors.scale(factor[i], normals[i], normals[i]);
    }
    variables = model.planned() + geometry.steady().count();
    onVariables = new double[normals.length * variables];
    for (int i = 0; i < normals.length; i++) {
      System.arraycopy(normals[i], 0, onVariables, i * variables, variables);
    }

    joinsNext = new boolean[factor.length];
    for (int i = 0; i + 1 < factor.length; i++) {
      joinsNext[i] = Vectors.dot(normals[i], normals[i + 1]) > NEARLY_PARALLEL;
    }

    int[] partner = Opposites.of(normals, OPPOSITE_TOLERANCE);
    int[] paired = IntStream.range(0, factor.length).filter(i -> partner[i] > i).toArray();
    opposite = Arrays.stream(paired).map(i -> partner[i]).toArray();
    scanned =
        IntStream.concat(
                Arrays.stream(paired),
                IntStream.range(0, factor.length).filter(i -> partner[i] == Opposites.NONE))
            .toArray();
    scannedOnError =
        new Directions(
            Arrays.stream(scanned).mapToObj(i -> onError[i]).toArray(double[][]::new),
            model.planned());
  }
}
