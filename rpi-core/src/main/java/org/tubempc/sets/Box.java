package org.tubempc.sets;

import java.util.ArrayList;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;

/** The set lower &lt;= x &lt;= upper. A bound may be infinite, and a side may have no width. */
public final class Box implements Polyhedron {
  private final double[] lower;
  private final double[] upper;

  private Box(double[] lower, double[] upper) {
    this.lower = lower;
    this.upper = upper;
  }

  /**
   * Returns the box between two corners.
   *
   * @throws InvalidInputException if a bound is NaN or the box is empty
   */
  public static Box of(double[] lower, double[] upper) {
    if (lower.length == 0) {
      throw new InvalidInputException("lower", "has no entries");
    }
    Checks.count("upper", "entries", upper.length, lower.length);
    for (int i = 0; i < lower.length; i++) {
      if (Double.isNaN(lower[i]) || Double.isNaN(upper[i])) {
        throw new InvalidInputException(
            Double.isNaN(lower[i]) ? "lower" : "upper", "entry " + (i + 1) + " is NaN");
      }
      if (lower[i] > upper[i] || (lower[i] == upper[i] && Double.isInfinite(lower[i]))) {
        throw new InvalidInputException(
            "lower",
            Text.format(
                "the box is empty: entry %d runs from %s to %s",
                i + 1, Text.number(lower[i]), Text.number(upper[i])));
      }
    }
    return new Box(lower.clone(), upper.clone());
  }

  /** Returns the box |x_i| &lt;= halfWidths[i]. */
  public static Box symmetric(double... halfWidths) {
    return of(Vectors.negated(halfWidths), halfWidths);
  }

  /** Returns the lower corner. */
  public double[] lower() {
    return lower.clone();
  }

  /** Returns one lower bound. */
  public double lower(int coordinate) {
    return lower[coordinate];
  }

  /** Returns the upper corner. */
  public double[] upper() {
    return upper.clone();
  }

  /** Returns one upper bound. */
  public double upper(int coordinate) {
    return upper[coordinate];
  }

  @Override
  public int dimension() {
    return lower.length;
  }

  @Override
  public double support(double[] direction) {
    Checks.finite("direction", direction, lower.length);
    double sum = 0;
    for (int i = 0; i < lower.length; i++) {
      if (direction[i] != 0) {
        sum += direction[i] * (direction[i] > 0 ? upper[i] : lower[i]);
      }
    }
    return sum;
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    ConvexSets.requireFinite(support(direction), direction);
    Checks.count("point", "entries", point.length, lower.length);
    for (int i = 0; i < lower.length; i++) {
      double corner = direction[i] >= 0 ? upper[i] : lower[i];
      point[i] = Double.isFinite(corner) ? corner : Math.max(lower[i], 0);
    }
  }

  @Override
  public boolean contains(double[] point, double tolerance) {
    Checks.finite("point", point, lower.length);
    for (int i = 0; i < lower.length; i++) {
      double slack = tolerance * Math.max(finiteSize(lower[i]), finiteSize(upper[i]));
      if (point[i] < lower[i] - slack || point[i] > upper[i] + slack) {
        return false;
      }
    }
    return true;
  }

  private static double finiteSize(double bound) {
    return Double.isFinite(bound) ? Math.abs(bound) : 0;
  }

  @Override
  public Box boundingBox() {
    return this;
  }

  /** Returns the finite upper bounds and then the finite lower bounds, as rows. */
  @Override
  public Polytope toPolytope() {
    int n = lower.length;
    List<double[]> normals = new ArrayList<>();
    var offsets = new DoubleArrayList();
    for (int i = 0; i < 2 * n; i++) {
      double offset = i < n ? upper[i] : 0 - lower[i - n];
      if (Double.isFinite(offset)) {
        normals.add(Vectors.axis(n, i % n, i < n ? 1 : -1));
        offsets.add(offset);
      }
    }
    return new Polytope(normals.toArray(double[][]::new), offsets.toArray(), n);
  }

  @Override
  public String toString() {
    return "Box from " + Text.vector(lower) + " to " + Text.vector(upper);
  }
}
