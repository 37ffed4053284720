package org.tubempc.simulator.internal.explain;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;

/**
 * The least multiple t of a set that holds a point, or that does together with the hull D of some
 * other points: point in tS + D.
 *
 * <p>Multiples are taken about the origin, or about the set's middle if the origin is outside it.
 * The set is joined with a tiny box, so that every point has a multiple even if the set is flat.
 */
final class Gauge {
  private static final double PRECISION = 1e-8;

  /** A multiple, and a direction f that proves it: f'point = t h_S(f) + h_D(f). */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Multiple(double value, double[] direction) {}

  private final ConvexSet set;
  private final double[] thickness;
  private final double[] centre;
  private final double[][] faces;
  private final double[] faceSupport;

  /** Takes the half-widths of the tiny box. */
  Gauge(ConvexSet set, double[] thickness) {
    this.set = set;
    this.thickness = thickness;
    Box box = set.boundingBox();
    centre = centreOf(set);
    faces = (set instanceof Polyhedron polyhedron ? polyhedron : box).toPolytope().normals();
    faceSupport = Arrays.stream(faces).mapToDouble(this::support).toArray();
  }

  private static double[] centreOf(ConvexSet set) {
    int n = set.dimension();
    double[] mean = new double[n];
    if (set.contains(mean)) {
      return mean;
    }
    Box box = set.boundingBox();
    double[] middle = Vectors.scaled(0.5, Vectors.plus(box.lower(), box.upper()));
    if (set.contains(middle)) {
      return middle;
    }
    double[] point = new double[n];
    for (int side = 0; side < 2 * n; side++) {
      set.supportPoint(Vectors.axis(n, side / 2, side % 2 == 0 ? 1 : -1), point);
      Vectors.addScaled(0.5 / n, point, mean);
    }
    return mean;
  }

  /** Returns the point that multiples are taken about. The array is shared. */
  double[] centre() {
    return centre;
  }

  /** Returns the normals of a polyhedron, or else of the bounding box. The array is shared. */
  double[][] faces() {
    return faces;
  }

  /** Returns how far the set reaches from the centre along f, which is above zero. */
  double support(double[] f) {
    return Math.max(set.support(f) - Vectors.dot(f, centre), Vectors.absDot(f, thickness));
  }

  /** Returns the support of the hull of some points. */
  static double support(double[][] points, double[] f) {
    double most = Double.NEGATIVE_INFINITY;
    for (double[] point : points) {
      most = Math.max(most, Vectors.dot(f, point));
    }
    return most;
  }

  Multiple of(double[] point, double[][] others) {
    double[] relative = Vectors.minus(point, centre);
    if (others.length > 1 || !(set instanceof Polyhedron)) {
      return byColumns(relative, others);
    }
    Vectors.addScaled(-1, others[0], relative);
    int worst = 0;
    double most = 0;
    for (int i = 0; i < faces.length; i++) {
      double multiple = Vectors.dot(faces[i], relative) / faceSupport[i];
      if (!(multiple <= most)) {
        most = multiple;
        worst = i;
      }
    }
    return new Multiple(most, faces[worst]);
  }

  /**
   * Minimises the sum of the a_j subject to sum a_j s_j + sum b_i d_i = point and sum b_i = 1, by
   * the simplex method. Each column s_j is a support point along the dual variables.
   */
  private Multiple byColumns(double[] point, double[][] others) {
    int n = point.length;
    // The inverse of the basis, with the basic variables in a last column.
    double[][] tableau = new double[n + 1][n + 2];
    double[] cost = Arrays.copyOf(Vectors.filled(n, 1), n + 1);
    for (int j = 0; j < n; j++) {
      double rest = point[j] - others[0][j];
      double reciprocal = (rest < 0 ? -1 : 1) / thickness[j];
      tableau[j][j] = reciprocal;
      tableau[j][n] = -reciprocal * others[0][j];
      tableau[j][n + 1] = reciprocal * rest;
    }
    tableau[n][n] = 1;
    tableau[n][n + 1] = 1;
    double[] f = new double[n];
    for (int pivots = 0; ; pivots++) {
      double[] dual = Matrices.times(cost, tableau);
      Vectors.copy(dual, n, f);
      double multiple = Math.max(0, dual[n + 1]);
      if (multiple == 0 || pivots == 100 * (n + 1)) {
        return new Multiple(multiple, f);
      }
      double[] entering = Arrays.copyOf(supportPoint(f), n + 1);
      double gainOfSet = multiple * (Vectors.dot(f, entering) - 1);
      double gainOfHull = support(others, f) + dual[n];
      if (Math.max(gainOfSet, gainOfHull) <= PRECISION * multiple) {
        return new Multiple(multiple, f);
      }
      if (gainOfHull > gainOfSet) {
        double[] best =
            Collections.max(
                List.of(others), Comparator.comparingDouble(each -> Vectors.dot(f, each)));
        entering = Vectors.concat(best, new double[] {1});
      }
      int leaving = exchange(tableau, entering);
      if (leaving < 0) {
        return new Multiple(multiple, f);
      }
      cost[leaving] = 1 - entering[n];
    }
  }

  private double[] supportPoint(double[] f) {
    double[] point = new double[f.length];
    set.supportPoint(f, point);
    Vectors.addScaled(-1, centre, point);
    if (Vectors.dot(f, point) < Vectors.absDot(f, thickness)) {
      Arrays.setAll(point, j -> Math.copySign(thickness[j], f[j]));
    }
    return point;
  }

  /** Brings a column into the basis, and returns the place that it takes, or -1. */
  private static int exchange(double[][] tableau, double[] entering) {
    int last = entering.length;
    double[] column = new double[last];
    int leaving = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < last; i++) {
      column[i] = Vectors.dot(entering, tableau[i]);
      double ratio = Math.max(0, tableau[i][last]) / column[i];
      if (column[i] > 1e-11 * Vectors.absDot(entering, tableau[i])
          && column[i] > 1e-12
          && ratio < least) {
        least = ratio;
        leaving = i;
      }
    }
    if (leaving >= 0) {
      Vectors.scale(1 / column[leaving], tableau[leaving], tableau[leaving]);
      for (int i = 0; i < last; i++) {
        if (i != leaving) {
          Vectors.addScaled(-column[i], tableau[leaving], tableau[i]);
        }
      }
    }
    return leaving;
  }
}
