package org.tubempc.sets;

import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;

/** The convex hull of some points. Points may repeat or lie inside, and the hull may be flat. */
public final class VertexHull implements ConvexSet {
  private final double[][] points;

  private VertexHull(double[][] points) {
    this.points = points;
  }

  /** Returns the hull of the given points, one a row. */
  public static VertexHull of(double[][] vertices) {
    return new VertexHull(Checks.matrix("vertices", vertices));
  }

  /** Returns the points as they were given. */
  public double[][] vertices() {
    return Matrices.copy(points);
  }

  @Override
  public int dimension() {
    return points[0].length;
  }

  @Override
  public double support(double[] direction) {
    return Vectors.dot(farthest(direction), direction);
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    Checks.count("point", "entries", point.length, dimension());
    Vectors.copy(farthest(direction), point);
  }

  private double[] farthest(double[] direction) {
    Checks.finite("direction", direction, dimension());
    double[] best = points[0];
    double largest = Double.NEGATIVE_INFINITY;
    for (double[] point : points) {
      double value = Vectors.dot(point, direction);
      if (value > largest) {
        largest = value;
        best = point;
      }
    }
    return best;
  }

  @Override
  public String toString() {
    return "VertexHull of " + Text.matrix(points);
  }
}
