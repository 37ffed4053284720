package org.tubempc.sets;

import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;

/** The set of center + sum t_i g_i with every |t_i| &lt;= 1. */
public final class Zonotope implements ConvexSet {
  private final double[] center;
  private final double[][] generators;

  private Zonotope(double[] center, double[][] generators) {
    this.center = center;
    this.generators = generators;
  }

  /** Returns the zonotope with the given generators, one a row. */
  public static Zonotope of(double[] center, double[][] generators) {
    double[][] rows = Checks.matrix("generators", generators);
    Checks.count("generators", "columns", rows[0].length, center.length);
    return new Zonotope(Checks.vector("center", center), rows);
  }

  /** Returns the centre. */
  public double[] center() {
    return center.clone();
  }

  /** Returns the generators, one a row. */
  public double[][] generators() {
    return Matrices.copy(generators);
  }

  @Override
  public int dimension() {
    return center.length;
  }

  /** Returns c.center + sum |c.g_i|. */
  @Override
  public double support(double[] direction) {
    Checks.finite("direction", direction, center.length);
    double sum = Vectors.dot(center, direction);
    for (double[] generator : generators) {
      sum += Math.abs(Vectors.dot(generator, direction));
    }
    return sum;
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    Checks.finite("direction", direction, center.length);
    Checks.count("point", "entries", point.length, center.length);
    Vectors.copy(center, point);
    for (double[] generator : generators) {
      Vectors.addScaled(Vectors.dot(generator, direction) >= 0 ? 1 : -1, generator, point);
    }
  }

  @Override
  public String toString() {
    return "Zonotope at " + Text.vector(center) + " with generators " + Text.matrix(generators);
  }
}
