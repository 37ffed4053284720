package org.tubempc.rpi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.Polytope;

/**
 * The invariant outer approximation of Rakovic, Kerrigan, Kouramas and Mayne (2005): (W + AW + ...
 * + A^(s-1) W) / (1 - alpha), where A^s W lies in alpha W. It is within epsilon of the exact
 * minimal set in the maximum norm. The set is lazy, and immutable.
 *
 * <p>A W that does not have the origin inside is moved there, and the result is moved back.
 */
public final class EpsilonSet implements ConvexSet {
  private static final int MOST_TERMS = 1_000_000;

  private final double[][] a;
  private final CenteredSet w;
  private final double[] equilibrium;
  private final int terms;
  private final double alpha;

  private EpsilonSet(double[][] a, CenteredSet w, int terms, double alpha) {
    this.a = a;
    this.w = w;
    this.terms = terms;
    this.alpha = alpha;
    equilibrium =
        Matrices.times(
            Decompositions.invert(Matrices.minus(Matrices.identity(a.length), a)), w.center());
  }

  /**
   * Finds the fewest terms that meet epsilon. That is exact if W has half-spaces or is a polygon.
   * For any other W a safe bound on alpha is used, which can take a few more terms.
   *
   * @throws NoSolutionException if A is not stable, or W is flat
   */
  public static EpsilonSet of(double[][] a, ConvexSet disturbance, double epsilon) {
    double[][] matrix = Checks.square("A", a);
    int n = matrix.length;
    Checks.positive("epsilon", epsilon);
    ConvexSets.requireCompact("disturbance", disturbance, n);
    Loop.requireStable(matrix);
    var w = new CenteredSet(disturbance);
    double[] reach = new double[2 * n];
    double[][] power = Matrices.identity(n);
    for (int s = 1; s <= MOST_TERMS; s++) {
      for (int j = 0; j < n; j++) {
        reach[j] += w.support(power[j]);
        reach[n + j] += w.support(Vectors.negated(power[j]));
      }
      power = Matrices.times(power, matrix);
      double alpha = w.contraction(power);
      if (alpha <= epsilon / (epsilon + Vectors.maxAbs(reach))) {
        return new EpsilonSet(matrix, w, s, alpha);
      }
    }
    throw new NoSolutionException(
        "epsilon needs more than " + MOST_TERMS + " terms. Use a larger one, or the method auto");
  }

  /** Returns s, the number of terms. */
  public int terms() {
    return terms;
  }

  /** Returns alpha. */
  public double alpha() {
    return alpha;
  }

  /**
   * Returns the set as half-spaces with unit normals, if it has one state, or two and W is a
   * polygon. Pass the normals to {@link Normals#of} to recompute the set for another W.
   */
  public Optional<Polytope> halfSpaces() {
    double[][] normals = a.length == 1 ? Directions.axes(1).rows() : edgeNormals();
    if (normals.length == 0) {
      return Optional.empty();
    }
    return Optional.of(
        Polytope.of(normals, Arrays.stream(normals).mapToDouble(this::support).toArray()));
  }

  // The edges of a sum of polygons are the edges of its terms.
  private double[][] edgeNormals() {
    double[][] edges = w.planarEdges();
    double orientation = 1;
    List<double[]> normals = new ArrayList<>();
    for (int k = 0; k < terms && edges.length > 0; k++) {
      for (int e = 0; e < edges.length; e++) {
        double length = Vectors.norm(edges[e]);
        if (length > 0) {
          double[] normal = {
            orientation * edges[e][1] / length, -orientation * edges[e][0] / length
          };
          if (normals.stream().noneMatch(known -> isSameDirection(known, normal))) {
            normals.add(normal);
          }
          edges[e] = Matrices.times(a, Vectors.scaled(1 / length, edges[e]));
        }
      }
      orientation *= a[0][0] * a[1][1] < a[0][1] * a[1][0] ? -1 : 1;
    }
    normals.sort(Comparator.comparingDouble(normal -> Math.atan2(normal[1], normal[0])));
    return normals.toArray(double[][]::new);
  }

  private static boolean isSameDirection(double[] u, double[] v) {
    return Math.abs(u[0] * v[1] - u[1] * v[0]) <= 1e-13 * Math.abs(u[0] * v[1])
        && Vectors.dot(u, v) > 0;
  }

  @Override
  public int dimension() {
    return a.length;
  }

  @Override
  public double support(double[] direction) {
    Checks.finite("direction", direction, a.length);
    double sum = 0;
    double[] row = direction;
    for (int k = 0; k < terms; k++) {
      sum += w.support(row);
      row = Matrices.times(row, a);
    }
    return sum / (1 - alpha) + Vectors.dot(direction, equilibrium);
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    Checks.finite("direction", direction, a.length);
    Checks.count("point", "entries", point.length, a.length);
    double[][] rows = new double[terms][];
    Arrays.setAll(rows, k -> k == 0 ? direction : Matrices.times(rows[k - 1], a));
    double[] sum = new double[a.length];
    for (int k = terms - 1; k >= 0; k--) {
      sum = Matrices.times(a, sum);
      Vectors.addScaled(1, w.supportPoint(rows[k]), sum);
    }
    Vectors.copy(equilibrium, point);
    Vectors.addScaled(1 / (1 - alpha), sum, point);
  }

  @Override
  public String toString() {
    return "EpsilonSet of " + terms + " terms";
  }
}
