package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.EpsilonSet;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.output.Json;

/**
 * Outlines of sets on pairs of coordinates. Pairs are taken while a budget of size and work lasts.
 * The page falls back on bounding boxes for the rest, and for an outline whose LPs fail.
 */
final class Projections {
  private static final int MOST_PAIRS = 200;
  private static final double MOST_WORK = 2e8;
  private static final double FINE = 2e-5;
  private static final double COARSE = 2e-3;

  private final int states;
  private final ViewWindow[] windows;
  private final int sharers;

  /**
   * Prepares for sets whose first coordinates are the states.
   *
   * @param windows where a polyhedron is cut off along each state
   * @param sharers how many groups of sets share the page
   */
  Projections(ViewWindow[] windows, int sharers) {
    this.windows = windows;
    states = windows.length;
    this.sharers = sharers;
  }

  /** Returns each set as its box, a point in that box, and its outlines as seen from that point. */
  List<Json> of(Map<String, ConvexSet> sets) {
    double work = sets.values().stream().mapToDouble(Projections::workOfOneLp).sum();
    long pairs = Math.max(1, (long) Math.min(MOST_PAIRS, MOST_WORK / work) / sharers);
    List<Json> drawn = new ArrayList<>();
    sets.forEach(
        (name, set) -> {
          List<double[]> box = IntStream.range(0, states).mapToObj(j -> side(set, j)).toList();
          double[] center =
              IntStream.range(0, states).mapToDouble(j -> middle(box.get(j), j)).toArray();
          drawn.add(
              new Json()
                  .put("name", name)
                  .put("box", box)
                  .put("center", center)
                  .put("outlines", outlines(set, center, pairs)));
        });
    return drawn;
  }

  private static double workOfOneLp(ConvexSet set) {
    if (set instanceof LinearImage image) {
      return workOfOneLp(image.set());
    }
    if (set instanceof MinkowskiSum sum) {
      return sum.terms().stream().mapToDouble(Projections::workOfOneLp).sum();
    }
    int rows =
        set instanceof RpiSet tube
            ? tube.rowCount()
            : set instanceof Polytope polytope ? polytope.rowCount() : 0;
    int terms = set instanceof EpsilonSet lazy ? lazy.terms() : 1;
    return (double) (rows + terms) * set.dimension() * set.dimension();
  }

  private double[] side(ConvexSet set, int state) {
    try {
      return (set instanceof Polyhedron ? windows[state] : ViewWindow.ALL).boundsOf(set, state);
    } catch (NoSolutionException stalled) {
      return ViewWindow.ALL.toArray();
    }
  }

  private double middle(double[] side, int state) {
    double low = Double.isFinite(side[0]) ? side[0] : windows[state].low();
    double high = Double.isFinite(side[1]) ? side[1] : windows[state].high();
    return Double.isFinite(low + high) ? (low + high) / 2 : 0;
  }

  private Json outlines(ConvexSet set, double[] center, long mostPairs) {
    var outlines = new Json();
    // An outline's tolerance is relative to its coordinates, so the set is moved to the origin.
    double[] shift = Arrays.copyOf(Vectors.negated(center), set.dimension());
    long count = 0;
    for (int distance = 1; distance < states; distance++) {
      for (int i = 0; i + distance < states && count++ < mostPairs; i++) {
        try {
          double[][] vertices =
              MinkowskiSum.of(cutOff(set, i, i + distance), Box.of(shift, shift))
                  .project(i, i + distance, states == 2 ? FINE : COARSE)
                  .vertices();
          outlines.put(
              i + "," + (i + distance),
              Stream.of(vertices)
                  .map(point -> List.of((float) point[0], (float) point[1]))
                  .toList());
        } catch (NoSolutionException stalled) {
          outlines.put(i + "," + (i + distance), null);
        }
      }
    }
    return outlines;
  }

  private ConvexSet cutOff(ConvexSet set, int i, int j) {
    if (!(set instanceof Polyhedron polyhedron)) {
      return set;
    }
    double[] upper = Vectors.filled(set.dimension(), Double.POSITIVE_INFINITY);
    double[] lower = Vectors.negated(upper);
    for (int state : new int[] {i, j}) {
      lower[state] = windows[state].low();
      upper[state] = windows[state].high();
    }
    return polyhedron.toPolytope().intersect(Box.of(lower, upper));
  }
}
