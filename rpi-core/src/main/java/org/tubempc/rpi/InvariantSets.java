package org.tubempc.rpi;

import java.util.Optional;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.rpi.AdmissibleSet;
import org.tubempc.internal.rpi.ExactWidth;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** Questions about invariance under x+ = Ax + w, for sets of your own. */
public final class InvariantSets {
  private static final double TOLERANCE = 1e-9;

  private InvariantSets() {}

  /**
   * Returns a way out of the set, or nothing if it is invariant to a relative 1e-9. It solves one
   * LP a row. The set may be unbounded, and an empty set is invariant.
   */
  public static Optional<Escape> findEscape(double[][] a, Polyhedron set, ConvexSet disturbance) {
    double[][] matrix = checked(a, "set", set, disturbance);
    Polytope polytope = set.toPolytope();
    double[][] normals = polytope.normals();
    for (int i = 0; i < normals.length && !polytope.isEmpty(); i++) {
      double[] w = new double[matrix.length];
      disturbance.supportPoint(normals[i].clone(), w);
      double[] target = Matrices.times(normals[i], matrix);
      double room = polytope.offset(i) - Vectors.dot(normals[i], w);
      double[] x = farthestPoint(polytope, target, room);
      double size =
          Math.abs(polytope.offset(i)) + Vectors.absDot(normals[i], w) + Vectors.absDot(target, x);
      if (Vectors.dot(target, x) - room > TOLERANCE * size) {
        return Optional.of(new Escape(matrix, x, w, i));
      }
    }
    return Optional.empty();
  }

  // An unbounded direction is cut off well beyond the room, and beyond some point of the set.
  private static double[] farthestPoint(Polytope set, double[] direction, double room) {
    double[] point = new double[direction.length];
    Polytope searched = set;
    if (set.support(direction) == Double.POSITIVE_INFINITY) {
      set.supportPoint(new double[direction.length], point);
      double cut =
          2 * (Math.abs(room) + Vectors.absDot(direction, point)) + Vectors.norm(direction);
      searched = set.intersect(Polytope.of(new double[][] {direction}, new double[] {cut}));
    }
    searched.supportPoint(direction, point);
    return point;
  }

  /**
   * Returns the largest set within the limits that x+ = Ax cannot leave (Gilbert and Tan 1991).
   *
   * @throws NoSolutionException if A is not stable, or the set has no finite description
   */
  public static Polytope maximal(double[][] a, Polyhedron limits) {
    return maximal(a, limits, Box.symmetric(new double[limits.dimension()]));
  }

  /**
   * Returns the largest set within the limits that x+ = Ax + w cannot leave for any w in W
   * (Kolmanovsky and Gilbert 1998), without redundant rows. It is empty if W is too large.
   *
   * @throws NoSolutionException if A is not stable, or the set has no finite description
   */
  public static Polytope maximal(double[][] a, Polyhedron limits, ConvexSet disturbance) {
    double[][] matrix = checked(a, "limits", limits, disturbance);
    Loop.requireStable(matrix);
    int n = matrix.length;
    double[][] f = limits.toPolytope().normals();
    double[] g = limits.toPolytope().offsets();
    var set = new AdmissibleSet(matrix, f, ScaledRows.coordinateScale(f, g, n));
    if (!set.complete(g, g.length, disturbance)) {
      return Polytope.of(new double[1][n], new double[] {-1});
    }
    return set.toPolytope().withoutRedundantRows();
  }

  /**
   * Returns a set within the limits that x+ = Ax cannot leave, and is the largest one as far as
   * some further limits reach. Those get rows only where the set needs them to have a finite
   * description, as with limits on one side only. Some rows may be redundant, and A may have modes
   * on the unit circle.
   *
   * @throws NoSolutionException if no finite description is found
   */
  public static Polytope maximalWithin(double[][] a, Polyhedron limits, Polyhedron farLimits) {
    double[][] matrix = Checks.square("A", a);
    Checks.count("limits", "dimensions", limits.dimension(), matrix.length);
    Polytope near = limits.toPolytope();
    Polytope all = near.intersect(farLimits);
    var set =
        new AdmissibleSet(
            matrix,
            all.normals(),
            ScaledRows.coordinateScale(near.normals(), near.offsets(), matrix.length));
    set.complete(all.offsets(), near.rowCount(), null);
    return set.toPolytope();
  }

  /**
   * Returns the gap of any outer approximation of the minimal set, as {@link RpiSet#gap} defines
   * it.
   *
   * @param watched directions that count besides the axes, one a row; may have no rows
   * @throws NoSolutionException if A is not stable
   */
  public static double gap(double[][] a, ConvexSet set, ConvexSet disturbance, double[][] watched) {
    double[][] matrix = checked(a, "set", set, disturbance);
    if (watched.length > 0) {
      Checks.matrix("watched", watched, watched.length, matrix.length);
    }
    Loop.requireStable(matrix);
    return ExactWidth.worstGap(new Loop(matrix, disturbance, null), watched, set::support);
  }

  private static double[][] checked(
      double[][] a, String subject, ConvexSet set, ConvexSet disturbance) {
    double[][] matrix = Checks.square("A", a);
    Checks.count(subject, "dimensions", set.dimension(), matrix.length);
    ConvexSets.requireCompact("disturbance", disturbance, matrix.length);
    return matrix;
  }
}
