package org.tubempc.rpi;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.VertexHull;
import org.tubempc.sets.Zonotope;

/** W minus a point of its interior, with the test "M W lies in alpha W" of the epsilon method. */
final class CenteredSet {
  private static final double FLAT = 1e-8;

  private final ConvexSet set;
  private final @Nullable Polytope facets;
  private final double[] halfWidth;
  private final double[] center;

  /** Without facets: how far the set reaches from its centre along both signs of each axis. */
  private final double[] axisReach;

  CenteredSet(ConvexSet set) {
    this.set = set;
    facets = facets(set);
    Box box = set.boundingBox();
    int n = set.dimension();
    halfWidth = new double[n];
    Arrays.setAll(halfWidth, j -> (box.upper(j) - box.lower(j)) / 2);
    center = isInterior(new double[n]) ? new double[n] : meanOfExtremePoints();
    if (!isInterior(center)) {
      throw new NoSolutionException(
          "the epsilon method needs a W with an interior, and this one is flat. Use the method auto");
    }
    axisReach = new double[facets == null ? n : 0];
    Arrays.setAll(axisReach, this::reachAlong);
  }

  private static @Nullable Polytope facets(ConvexSet set) {
    if (set instanceof Polyhedron polyhedron) {
      return polyhedron.toPolytope();
    }
    double[][] edges = planarEdges(set);
    if (edges.length < 3) {
      return null;
    }
    double[][] normals =
        Arrays.stream(edges).map(edge -> new double[] {edge[1], -edge[0]}).toArray(double[][]::new);
    return Polytope.of(normals, Arrays.stream(normals).mapToDouble(set::support).toArray());
  }

  /** Returns the edge vectors counter-clockwise, or none unless the set is a polygon. */
  double[][] planarEdges() {
    return planarEdges(set);
  }

  private static double[][] planarEdges(ConvexSet set) {
    double[][] corners =
        set.dimension() == 2 && isPolyhedral(set) ? set.project(0, 1).vertices() : new double[0][];
    double[][] edges = new double[corners.length][];
    for (int i = 0; i < corners.length; i++) {
      double[] next = corners[(i + 1) % corners.length];
      edges[i] = new double[] {next[0] - corners[i][0], next[1] - corners[i][1]};
    }
    return edges;
  }

  private static boolean isPolyhedral(ConvexSet set) {
    if (set instanceof LinearImage image) {
      return isPolyhedral(image.set());
    }
    if (set instanceof MinkowskiSum sum) {
      return sum.terms().stream().allMatch(CenteredSet::isPolyhedral);
    }
    return set instanceof Polyhedron || set instanceof VertexHull || set instanceof Zonotope;
  }

  // Each direction is orthogonal to the chords so far, so the 2n points span all that W spans.
  private double[] meanOfExtremePoints() {
    int n = halfWidth.length;
    double[] inverse = Arrays.stream(halfWidth).map(width -> width > 0 ? 1 / width : 0).toArray();
    double[][] chords = new double[n][n];
    double[] mean = new double[n];
    double[] point = new double[n];
    for (int k = 0; k < n; k++) {
      double[] direction = Vectors.times(Decompositions.nullSpace(chords)[0], inverse);
      for (int sign = -1; sign <= 1; sign += 2) {
        set.supportPoint(Vectors.scaled(sign, direction), point);
        Vectors.addScaled(0.5 / n, point, mean);
        Vectors.addScaled(sign, Vectors.times(point, inverse), chords[k]);
      }
    }
    return mean;
  }

  private boolean isInterior(double[] point) {
    return IntStream.range(0, point.length)
        .allMatch(j -> halfWidth[j] > 0 && holdsBothWays(point, j, 100 * FLAT * halfWidth[j]));
  }

  private boolean holdsBothWays(double[] point, int axis, double distance) {
    double[] moved = point.clone();
    moved[axis] = point[axis] + distance;
    boolean holds = set.contains(moved, 0);
    moved[axis] = point[axis] - distance;
    return holds && set.contains(moved, 0);
  }

  // The last factor covers the membership test's own tolerance.
  private double reachAlong(int axis) {
    double reach = halfWidth[axis];
    while (!holdsBothWays(center, axis, reach)) {
      reach *= 0.9;
    }
    return 0.99 * reach;
  }

  double[] center() {
    return center;
  }

  double support(double[] direction) {
    return set.support(direction.clone()) - Vectors.dot(direction, center);
  }

  double[] supportPoint(double[] direction) {
    double[] point = new double[center.length];
    set.supportPoint(direction.clone(), point);
    Vectors.addScaled(-1, center, point);
    return point;
  }

  /** Returns an alpha for which the image of this set under a matrix lies in alpha times it. */
  double contraction(double[][] matrix) {
    double alpha = 0;
    if (facets == null) {
      // The set holds the cross-polytope on its axis reaches.
      for (int j = 0; j < matrix.length; j++) {
        alpha += Math.max(support(matrix[j]), support(Vectors.negated(matrix[j]))) / axisReach[j];
      }
      return alpha;
    }
    double[][] normals = facets.normals();
    for (int i = 0; i < normals.length; i++) {
      double room = facets.offset(i) - Vectors.dot(normals[i], center);
      alpha =
          room > 0 ? Math.max(alpha, support(Matrices.times(normals[i], matrix)) / room) : alpha;
    }
    return alpha;
  }
}
