package org.tubempc.mpc.dense;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.tubempc.internal.Vectors;

/**
 * The point nearest to the origin on some rows n . s &lt;= b, which are added one at a time by the
 * step of Goldfarb and Idnani (1983). The active normals are factored by Gram-Schmidt.
 *
 * @param <K> what names a row
 */
final class NearestPoint<K> {
  /** A normal counts as dependent on the active ones if less of its length is left. */
  private static final double DEPENDENT = 1e-12;

  private static final int MOST_ADDED = 20_000;

  private final class Active {
    K key;
    double[] normal;
    double bound;
    boolean isEquation;
    double multiplier;

    /** The normal is the sum of the orthonormal vectors up to its own, times these. */
    double[] coordinates;

    double[] orthonormal;
  }

  private final List<Active> active = new ArrayList<>();
  private double[] point;
  private int added;

  NearestPoint(int dimension) {
    point = new double[dimension];
  }

  double[] point() {
    return point;
  }

  Map<K, Double> multipliers() {
    return active.stream()
        .collect(Collectors.toMap(row -> row.key, row -> row.multiplier, Double::sum));
  }

  /**
   * Moves onto a violated row, and drops those that no longer hold the point back. Equations must
   * come first.
   *
   * @return false if the active rows leave no way to get there
   */
  boolean add(K key, double[] normal, double bound, boolean isEquation) {
    assertThat(++added).as("rows added").isLessThan(MOST_ADDED);
    var row = new Active();
    row.key = key;
    row.normal = normal;
    row.bound = bound;
    row.isEquation = isEquation;
    while (true) {
      double length = factor(row, active.size());
      double[] parts = inActiveNormals(row.coordinates);
      double step =
          length > DEPENDENT * Vectors.norm(normal)
              ? (Vectors.dot(normal, point) - bound) / (length * length)
              : Double.POSITIVE_INFINITY;
      int blocking = -1;
      for (int j = 0; j < parts.length; j++) {
        if (!active.get(j).isEquation
            && parts[j] > 0
            && active.get(j).multiplier / parts[j] < step) {
          step = active.get(j).multiplier / parts[j];
          blocking = j;
        }
      }
      if (Double.isInfinite(step)) {
        return false;
      }
      move(row, length, parts, step);
      if (blocking < 0) {
        active.add(row);
        putOnActiveRows();
        return true;
      }
      active.remove(blocking);
      for (int j = blocking; j < active.size(); j++) {
        factor(active.get(j), j);
      }
    }
  }

  private void move(Active row, double length, double[] parts, double step) {
    Vectors.addScaled(-step * length, row.orthonormal, point);
    row.multiplier += step;
    for (int j = 0; j < parts.length; j++) {
      Active other = active.get(j);
      other.multiplier -= step * parts[j];
      other.multiplier = other.isEquation ? other.multiplier : Math.max(0, other.multiplier);
    }
  }

  /** Orthogonalises a row against the first active ones, twice, and returns the length left. */
  private double factor(Active row, int count) {
    double[] rest = row.normal.clone();
    row.coordinates = new double[count + 1];
    for (int pass = 0; pass < 2; pass++) {
      for (int j = 0; j < count; j++) {
        double part = Vectors.dot(active.get(j).orthonormal, rest);
        Vectors.addScaled(-part, active.get(j).orthonormal, rest);
        row.coordinates[j] += part;
      }
    }
    double length = Vectors.norm(rest);
    row.coordinates[count] = length;
    row.orthonormal = length == 0 ? rest : Vectors.scaled(1 / length, rest);
    return length;
  }

  private double[] inActiveNormals(double[] coordinates) {
    double[] parts = Arrays.copyOf(coordinates, active.size());
    for (int j = parts.length - 1; j >= 0; j--) {
      double[] column = active.get(j).coordinates;
      parts[j] /= column[j];
      Vectors.addScaled(-parts[j], column, j, parts);
    }
    return parts;
  }

  /** Works the point out afresh, so that the rounding of the steps does not add up. */
  private void putOnActiveRows() {
    double[] amounts = new double[active.size()];
    point = new double[point.length];
    for (int j = 0; j < amounts.length; j++) {
      Active row = active.get(j);
      amounts[j] = (row.bound - Vectors.dot(row.coordinates, amounts, j)) / row.coordinates[j];
      Vectors.addScaled(amounts[j], row.orthonormal, point);
    }
  }
}
