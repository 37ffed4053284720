package org.tubempc.mpc.internal.design.prediction;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.tube.TubeShape;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * The normals P of the rows P (x - z_0) &lt;= q, each scaled to length 1 on the QP's variables. A
 * growing tube has none. The arrays are shared, and never changed.
 *
 * @param onError the scaled normals
 * @param onVariables the same rows on the variables, one after the other
 * @param scale the factor that each normal was scaled by
 * @param scanned one face of each opposite pair, and then the faces without a partner
 * @param scannedOnError the normals of those
 * @param opposite the partner of each of the first scanned faces
 * @param successor for each face, the best guess of the one that binds a step after it
 * @param joinsNext whether each face is nearly parallel to the next, as along a chain
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record TubeFaces(
    double[][] onError,
    double[] onVariables,
    double[] scale,
    int[] scanned,
    Directions scannedOnError,
    int[] opposite,
    int[] successor,
    boolean[] joinsNext) {
  private static final double OPPOSITE_TOLERANCE = 1e-15;
  private static final double NEARLY_PARALLEL = 0.9;

  static TubeFaces of(Model model, SteadyStates steady, TubeShape shape) {
    double[][] onError = shape.faceNormals();
    double[][] normals =
        Matrices.times(
            onError,
            Matrices.scale(-1, Matrices.beside(model.lqr().startMap(), steady.stateMap())));
    double[] scale = Arrays.stream(normals).mapToDouble(DenseInequalities::inverseLength).toArray();
    boolean[] joinsNext = new boolean[scale.length];
    for (int i = scale.length - 1; i >= 0; i--) {
      Vectors.scale(scale[i], onError[i], onError[i]);
      Vectors.scale(scale[i], normals[i], normals[i]);
      joinsNext[i] =
          i + 1 < scale.length && Vectors.dot(normals[i], normals[i + 1]) > NEARLY_PARALLEL;
    }
    int[] partner = Opposites.of(normals, OPPOSITE_TOLERANCE);
    int[] paired = IntStream.range(0, scale.length).filter(i -> partner[i] > i).toArray();
    IntStream lone = IntStream.range(0, scale.length).filter(i -> partner[i] == Opposites.NONE);
    int[] scanned = IntStream.concat(Arrays.stream(paired), lone).toArray();
    double[][] scannedRows =
        Arrays.stream(scanned).mapToObj(i -> onError[i]).toArray(double[][]::new);
    return new TubeFaces(
        onError,
        Arrays.stream(normals).flatMapToDouble(Arrays::stream).toArray(),
        scale,
        scanned,
        new Directions(scannedRows, model.planned()),
        Arrays.stream(paired).map(i -> partner[i]).toArray(),
        shape.faceSuccessors(),
        joinsNext);
  }

  /** Returns the number of faces. */
  public int count() {
    return scale.length;
  }
}
