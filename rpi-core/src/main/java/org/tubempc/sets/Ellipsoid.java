package org.tubempc.sets;

import org.tubempc.internal.Checks;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;

/** The set with support c.center + sqrt(c' shape c). A singular shape makes it flat. */
public final class Ellipsoid implements ConvexSet {
  private final double[] center;
  private final double[][] shape;

  /**
   * Rows L with L'L = shape. Across a flat set, c' shape c itself would keep only half its digits.
   */
  private final double[][] root;

  private Ellipsoid(double[] center, double[][] shape) {
    this.center = center;
    this.shape = shape;
    root = Decompositions.squareRoot(shape);
  }

  /** Returns the ellipsoid with a symmetric, positive semidefinite shape matrix. */
  public static Ellipsoid of(double[] center, double[][] shape) {
    return new Ellipsoid(
        Checks.vector("center", center), Checks.semidefinite("shape", shape, center.length));
  }

  /** Returns the centre. */
  public double[] center() {
    return center.clone();
  }

  /** Returns the shape matrix. */
  public double[][] shape() {
    return Matrices.copy(shape);
  }

  @Override
  public int dimension() {
    return center.length;
  }

  @Override
  public double support(double[] direction) {
    return radius(direction) + Vectors.dot(center, direction);
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    double radius = radius(direction);
    Checks.count("point", "entries", point.length, center.length);
    Vectors.copy(center, point);
    for (int k = 0; radius > 0 && k < root.length; k++) {
      Vectors.addScaled(Vectors.dot(root[k], direction) / radius, root[k], point);
    }
  }

  private double radius(double[] direction) {
    Checks.finite("direction", direction, center.length);
    double square = 0;
    for (double[] row : root) {
      double along = Vectors.dot(row, direction);
      square += along * along;
    }
    return Math.sqrt(square);
  }

  @Override
  public String toString() {
    return "Ellipsoid at " + Text.vector(center) + " with shape " + Text.matrix(shape);
  }
}
