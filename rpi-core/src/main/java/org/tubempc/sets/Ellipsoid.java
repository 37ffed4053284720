package org.tubempc.sets;

import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;

/** The set with support c.center + sqrt(c' shape c). A singular shape makes it flat. */
public final class Ellipsoid implements ConvexSet {
  private final double[] center;
  private final double[][] shape;

  private Ellipsoid(double[] center, double[][] shape) {
    this.center = center;
    this.shape = shape;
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
    for (int i = 0; i < center.length; i++) {
      point[i] = center[i] + (radius == 0 ? 0 : Vectors.dot(shape[i], direction) / radius);
    }
  }

  private double radius(double[] direction) {
    Checks.finite("direction", direction, center.length);
    double square = 0;
    for (int i = 0; i < center.length; i++) {
      square += direction[i] * Vectors.dot(shape[i], direction);
    }
    return Math.sqrt(Math.max(0, square));
  }

  @Override
  public String toString() {
    return "Ellipsoid at " + Text.vector(center) + " with shape " + Text.matrix(shape);
  }
}
