package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tightening.TubeShape;

/**
 * The normals of the {@link AnchorRows}: the tube's, and then two for each coordinate of the error.
 * Each is scaled to have length 1 on the variables. Immutable.
 */
final class AnchorGeometry {
  private static final double OPPOSITE_TOLERANCE = 1e-15;

  final int tubeRows;
  final double[][] onError;
  final double[][] onVariables;
  final double[] factor;

  /** A scan visits one row of each opposite pair, and then the rows without a partner. */
  final int[] scanned;

  final Directions scannedOnError;

  /** The partner of each of the first scanned rows. */
  final int[] opposite;

  /** The best guess, for each row that is active now, of the one that will be at the next step. */
  final int[] shifted;

  AnchorGeometry(TubeShape shape) {
    int planned = shape.model.planned;
    tubeRows = shape.rowCount();
    onError =
        Matrices.above(
            Matrices.block(shape.template.normals().rows(), 0, 0, tubeRows, planned),
            Directions.axes(planned).rows());
    onVariables =
        Matrices.times(
            onError,
            Matrices.scale(-1, Matrices.beside(shape.model.startMap, shape.steady.stateMap)));
    factor = Arrays.stream(onVariables).mapToDouble(DenseInequalities::inverseLength).toArray();
    for (int i = 0; i < factor.length; i++) {
      Vectors.scale(factor[i], onError[i], onError[i]);
      Vectors.scale(factor[i], onVariables[i], onVariables[i]);
    }

    int[] partner = Opposites.of(Arrays.copyOf(onVariables, tubeRows), OPPOSITE_TOLERANCE);
    int[] paired = IntStream.range(0, tubeRows).filter(i -> partner[i] > i).toArray();
    opposite = Arrays.stream(paired).map(i -> partner[i]).toArray();
    scanned =
        IntStream.concat(
                Arrays.stream(paired),
                IntStream.range(0, tubeRows).filter(i -> partner[i] == Opposites.NONE))
            .toArray();
    scannedOnError =
        new Directions(
            Arrays.stream(scanned).mapToObj(i -> onError[i]).toArray(double[][]::new), planned);

    // The gradient of the cost runs backwards in time, so a face p hands over to the face pA^-1.
    shifted =
        IntStream.concat(
                Arrays.stream(shape.template.predecessors()),
                IntStream.range(tubeRows, factor.length))
            .toArray();
  }
}
