package org.tubempc.simulator.internal.explain;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.log.LogData;

/** The gauges of W and of the noise set, each with the thickness that stands for rounding. */
final class SetGauges {
  /** The thickness, as a share of a set's size and of a signal's. */
  private static final double OF_SET = 1e-6;

  private static final double OF_SIGNAL = 1e-10;

  final Gauge disturbance;

  /** Null if the state is measured. */
  final @Nullable Gauge noise;

  /** Takes a factor on the usual thickness. */
  SetGauges(LoggedPlant plant, ConvexSet w, @Nullable ConvexSet v, double thicker) {
    Box range = LogData.range(plant.log().outputs());
    double[] rounding = new double[range.dimension()];
    Arrays.setAll(rounding, i -> OF_SIGNAL * Math.max(-range.lower(i), range.upper(i)));
    double[] onState = Vectors.scaled(OF_SET, halfWidths(w));
    if (v == null) {
      // A state that is always zero takes its size from those that drive it.
      double[] driven = Matrices.times(Matrices.abs(plant.a()), rounding);
      Arrays.setAll(onState, j -> positive(Math.max(onState[j], rounding[j] + driven[j])));
      noise = null;
    } else {
      double[][] seen = plant.largestResponse();
      double[] onOutput =
          Vectors.plus(Vectors.scaled(OF_SET, halfWidths(v)), Matrices.times(seen, onState));
      Arrays.setAll(onOutput, i -> positive(onOutput[i] + rounding[i]));
      double[] effect = Matrices.times(Vectors.reciprocal(onOutput), seen);
      Arrays.setAll(
          onState, j -> effect[j] > 0 ? Math.max(onState[j], 1 / effect[j]) : positive(onState[j]));
      noise = new Gauge(v, Vectors.scaled(thicker, onOutput));
    }
    disturbance = new Gauge(w, Vectors.scaled(thicker, onState));
  }

  private static double positive(double thickness) {
    return thickness > 0 ? thickness : 1e-30;
  }

  private static double[] halfWidths(ConvexSet set) {
    Box box = set.boundingBox();
    return Vectors.scaled(0.5, Vectors.minus(box.upper(), box.lower()));
  }
}
