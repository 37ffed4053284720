package org.tubempc.sets;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Vectors;

/** Finds the shadow of a set on two coordinates, by pushing each edge out until it is a face. */
final class Outline {
  private static final double EXACT = 1e-12;
  private static final int MOST_VERTICES = 4096;

  private final ConvexSet set;
  private final int horizontal;
  private final int vertical;
  private final double[] size = new double[2];

  private final double tolerance;

  private Outline(ConvexSet set, int horizontal, int vertical, double tolerance) {
    this.tolerance = tolerance;
    this.set = set;
    this.horizontal = Checks.inRange("horizontal", horizontal, 0, set.dimension() - 1);
    this.vertical = Checks.inRange("vertical", vertical, 0, set.dimension() - 1);
    if (horizontal == vertical) {
      throw new InvalidInputException("vertical", "must differ from the horizontal coordinate");
    }
  }

  /** Returns the vertices, counter-clockwise. */
  static double[][] of(ConvexSet set, int horizontal, int vertical) {
    return of(set, horizontal, vertical, EXACT);
  }

  /** Returns an inscribed polygon, within a tolerance that is relative to the coordinates. */
  static double[][] of(ConvexSet set, int horizontal, int vertical, double tolerance) {
    var outline = new Outline(set, horizontal, vertical, tolerance);
    return ConvexSets.isEmpty(set) ? new double[0][] : outline.trace();
  }

  /** Returns twice the signed area of a triangle: positive if it runs counter-clockwise. */
  static double turn(double[] a, double[] b, double[] c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  }

  private double[][] trace() {
    List<double[]> ring =
        new ArrayList<>(List.of(extreme(1, 0), extreme(0, 1), extreme(-1, 0), extreme(0, -1)));
    for (int k = 0; k < 2; k++) {
      double largest = Math.max(Math.abs(ring.get(k)[k]), Math.abs(ring.get(k + 2)[k]));
      size[k] = largest == 0 ? 1 : largest;
    }
    Set<double[]> startsFace = Collections.newSetFromMap(new IdentityHashMap<>());
    while (startsFace.size() < ring.size() && ring.size() <= MOST_VERTICES) {
      ring = pushEdgesOut(ring, startsFace);
    }
    dropNonVertices(ring);
    return ring.toArray(double[][]::new);
  }

  private List<double[]> pushEdgesOut(List<double[]> ring, Set<double[]> startsFace) {
    List<double[]> refined = new ArrayList<>();
    for (int i = 0; i < ring.size(); i++) {
      double[] from = ring.get(i);
      double[] to = ring.get((i + 1) % ring.size());
      refined.add(from);
      if (startsFace.contains(from)) {
        continue;
      }
      double[] beyond = extreme(to[1] - from[1], from[0] - to[0]);
      if (bulges(from, beyond, to)) {
        refined.add(beyond);
      } else {
        startsFace.add(from);
      }
    }
    return refined;
  }

  private void dropNonVertices(List<double[]> ring) {
    for (int i = ring.size() - 1; i >= 0 && ring.size() > 1; i--) {
      if (distance(ring.get(i), ring.get((i + 1) % ring.size())) <= tolerance) {
        ring.remove(i);
      }
    }
    for (int i = ring.size() - 1; i >= 0 && ring.size() > 2; i--) {
      double[] before = ring.get((i + ring.size() - 1) % ring.size());
      double[] point = ring.get(i);
      double[] after = ring.get((i + 1) % ring.size());
      // The end of a segment is in line with its neighbours too, but not between them.
      boolean between =
          Math.max(distance(before, point), distance(point, after)) < distance(before, after);
      if (between && !bulges(before, point, after)) {
        ring.remove(i);
      }
    }
  }

  private boolean bulges(double[] from, double[] point, double[] to) {
    double length = distance(from, to);
    return length > tolerance && turn(from, point, to) / size[0] / size[1] > tolerance * length;
  }

  private double distance(double[] a, double[] b) {
    return Math.hypot((a[0] - b[0]) / size[0], (a[1] - b[1]) / size[1]);
  }

  private double[] extreme(double alongHorizontal, double alongVertical) {
    double[] direction = Vectors.axis(set.dimension(), horizontal, alongHorizontal);
    direction[vertical] = alongVertical;
    double[] point = new double[direction.length];
    set.supportPoint(direction, point);
    return new double[] {point[horizontal], point[vertical]};
  }
}
