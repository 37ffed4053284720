package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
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
 * Outlines of sets on pairs of coordinates. Pairs are taken while a budget of size and work lasts,
 * and the page falls back on bounding boxes for the rest.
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

  List<Json> of(Map<String, ConvexSet> sets) {
    double work = sets.values().stream().mapToDouble(Projections::workOfOneLp).sum();
    long pairs = Math.max(1, (long) Math.min(MOST_PAIRS, MOST_WORK / work) / sharers);
    List<Json> drawn = new ArrayList<>();
    sets.forEach(
        (name, set) ->
            drawn.add(
                new Json()
                    .put("name", name)
                    .put("box", box(set))
                    .put("outlines", outlines(set, pairs))));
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

  private List<double[]> box(ConvexSet set) {
    return IntStream.range(0, states)
        .mapToObj(j -> (set instanceof Polyhedron ? windows[j] : ViewWindow.ALL).boundsOf(set, j))
        .toList();
  }

  private Json outlines(ConvexSet set, long mostPairs) {
    var outlines = new Json();
    long count = 0;
    for (int distance = 1; distance < states; distance++) {
      for (int i = 0; i + distance < states && count++ < mostPairs; i++) {
        outlines.put(
            i + "," + (i + distance),
            cutOff(set, i, i + distance)
                .project(i, i + distance, states == 2 ? FINE : COARSE)
                .vertices());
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
