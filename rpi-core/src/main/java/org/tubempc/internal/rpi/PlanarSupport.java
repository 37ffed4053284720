package org.tubempc.internal.rpi;

/** The support of a polygon {z : Pz &lt;= q} whose rows touch it, without an LP. */
public final class PlanarSupport {
  private static final double PARALLEL = 1e-4;
  private static final double ROUNDING = 1e-13;

  private PlanarSupport() {}

  /**
   * Returns the value of a direction at the corner of the two normals around it. If that corner is
   * ill-conditioned or outside the polygon, it returns NaN.
   */
  public static double along(double[][] normals, double[] offsets, double[] direction) {
    int left = neighbour(normals, direction, 1);
    int right = neighbour(normals, direction, -1);
    if (left < 0 || right < 0) {
      return Double.NaN;
    }
    double[] p = normals[right];
    double[] r = normals[left];
    double determinant = p[0] * r[1] - p[1] * r[0];
    if (!(determinant > PARALLEL * (Math.abs(p[0] * r[1]) + Math.abs(p[1] * r[0])))) {
      return Double.NaN;
    }
    double x = (offsets[right] * r[1] - offsets[left] * p[1]) / determinant;
    double y = (offsets[left] * p[0] - offsets[right] * r[0]) / determinant;
    for (int i = 0; i < offsets.length; i++) {
      double first = normals[i][0] * x;
      double second = normals[i][1] * y;
      if (!(first + second - offsets[i] <= ROUNDING * (Math.abs(first) + Math.abs(second)))) {
        return Double.NaN;
      }
    }
    return direction[0] * x + direction[1] * y;
  }

  /** Returns the normal at the least angle to the left (1) or right (-1) of c, or -1. */
  private static int neighbour(double[][] normals, double[] c, int side) {
    int nearest = -1;
    for (int i = 0; i < normals.length; i++) {
      double[] p = normals[i];
      double turn = side * cross(c, p);
      boolean onSide = turn > 0 || (turn == 0 && side > 0 && c[0] * p[0] + c[1] * p[1] > 0);
      if (onSide && (nearest < 0 || side * cross(p, normals[nearest]) > 0)) {
        nearest = i;
      }
    }
    return nearest;
  }

  private static double cross(double[] a, double[] b) {
    return a[0] * b[1] - a[1] * b[0];
  }
}
