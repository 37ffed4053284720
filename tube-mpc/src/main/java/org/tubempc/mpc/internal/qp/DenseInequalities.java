package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;

/** A few rows a.y <= b that are written out, with bounds that may change. */
public final class DenseInequalities implements Inequalities {

  private final double[][] unitRows;
  private final double[] inverseLength;
  private final double[] bounds;

  /** Copies the normals. Every bound starts infinite. */
  public DenseInequalities(double[][] normals) {
    inverseLength = Arrays.stream(normals).mapToDouble(DenseInequalities::inverseLength).toArray();
    unitRows = new double[normals.length][];
    Arrays.setAll(unitRows, i -> Vectors.scaled(inverseLength[i], normals[i]));
    bounds = Vectors.filled(normals.length, Double.POSITIVE_INFINITY);
  }

  /** Returns the factor that gives a normal length 1, and 1 for a zero normal. */
  public static double inverseLength(double[] normal) {
    return inverseRoot(Vectors.dot(normal, normal));
  }

  /** Returns the same factor from the squared length. */
  public static double inverseRoot(double squaredLength) {
    return squaredLength < Double.MIN_NORMAL ? 1 : 1 / Math.sqrt(squaredLength);
  }

  /** Sets b of a row, in the scale in which its normal was given. */
  public void setBound(int row, double bound) {
    bounds[row] = bound * inverseLength[row];
  }

  @Override
  public int violatedRow(double[] y, int length, double distance, ActiveRows active) {
    int worstRow = NONE;
    double worst = distance;
    for (int i = 0; i < bounds.length; i++) {
      double excess = Vectors.dot(unitRows[i], y) - bounds[i];
      if (excess > worst && excess > Tolerances.DENSE_ROW * Math.abs(bounds[i])) {
        worst = excess;
        worstRow = i;
      }
    }
    return worstRow;
  }

  @Override
  public int normal(int row, double[] out) {
    Vectors.copy(unitRows[row], out);
    return unitRows[row].length;
  }

  @Override
  public double bound(int row) {
    return bounds[row];
  }
}
