package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.run.ClosedLoop;

/** What any number of runs of one plant did in each interval of steps: extremes, and marks. */
final class Envelope {
  private final int stride;
  private final Marks marks;

  /** By interval, and then by entry of {@link #valuesOf}. */
  private final List<double[]> least = new ArrayList<>();

  private final List<double[]> most = new ArrayList<>();

  /** Starts for intervals of so many steps, which may be shorter for the marks. */
  Envelope(int stride, int strideOfMarks) {
    this.stride = stride;
    marks = new Marks(strideOfMarks);
  }

  /**
   * Returns (x, u, y) of a step, and then its tracked outputs, measured disturbances and prices.
   */
  static double[] valuesOf(ClosedLoop loop) {
    return Vectors.concat(
        Vectors.concat(
            Vectors.concat(loop.state(), loop.input()),
            Vectors.concat(loop.measurement(), loop.output())),
        Vectors.concat(loop.measured(), loop.outlook().prices()));
  }

  void record(ClosedLoop loop) {
    double[] values = valuesOf(loop);
    widen(loop.index() / stride, values.length, values, values);
    // This is for the state that ends a run.
    widen((loop.index() + 1) / stride, values.length, loop.nextState(), loop.nextState());
    marks.record(loop);
  }

  private void widen(int interval, int entries, double[] low, double[] high) {
    while (least.size() <= interval) {
      least.add(Vectors.filled(entries, Double.POSITIVE_INFINITY));
      most.add(Vectors.filled(entries, Double.NEGATIVE_INFINITY));
    }
    for (int j = 0; j < low.length; j++) {
      least.get(interval)[j] = Math.min(least.get(interval)[j], low[j]);
      most.get(interval)[j] = Math.max(most.get(interval)[j], high[j]);
    }
  }

  /** Takes in what another thread saw of the same plant. */
  void merge(Envelope other) {
    marks.merge(other.marks);
    for (int interval = 0; interval < other.least.size(); interval++) {
      double[] low = other.least.get(interval);
      widen(interval, low.length, low, other.most.get(interval));
    }
  }

  Marks marks() {
    return marks;
  }

  /** Returns the lower and the upper edge of one entry, by interval. */
  double[][] of(int entry) {
    return Stream.of(least, most)
        .map(edge -> edge.stream().mapToDouble(values -> values[entry]).toArray())
        .toArray(double[][]::new);
  }
}
