package org.tubempc.simulator.internal.explain;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * What a log says of a plant's sets: the least multiple that explains it, and the w and v of each
 * row. If the sets fall short, those are from the trajectory that exceeds them least in sum, which
 * puts the blame on few rows.
 */
public final class Errors {
  /** A multiple this close above 1 is 1, as far as the LP and the sets' thickness can tell. */
  private static final double RESOLUTION = 1e-5;

  private static final double TOLERANCE = 1e-4;
  private static final double TOLERANCE_NEAR_ONE = 1e-6;
  private static final double TOLERANCE_OF_ROWS = 1e-3;

  private final LoggedPlant plant;
  private final SetGauges gauges;
  private final double scale;
  private final double lowerBound;
  private final double[][] errors;
  private final double[] multiples;

  /** Takes a noise set unless the state is measured. */
  public Errors(
      LoggedPlant plant,
      ConvexSet disturbance,
      @Nullable ConvexSet noise,
      List<Stretch> stretches) {
    this.plant = plant;
    gauges = new SetGauges(plant, disturbance, noise, 1);
    Explanation first = Explanation.of(plant, gauges, stretches, TOLERANCE, 0);
    boolean close = first.scale() > 1 + RESOLUTION && first.scale() < 1 + 10 * TOLERANCE;
    Explanation least =
        close ? Explanation.of(plant, gauges, stretches, TOLERANCE_NEAR_ONE, 1) : first;
    errors = new double[plant.log().rows()][];
    multiples = new double[errors.length];
    boolean explained = least.scale() <= 1 + RESOLUTION;
    if (!explained && !plant.isStateMeasured()) {
      stretches.forEach(stretch -> blame(stretch, least));
    }
    if (Arrays.stream(multiples).noneMatch(multiple -> multiple > 1 + TOLERANCE_OF_ROWS)) {
      for (Stretch stretch : stretches) {
        record(stretch, stretch, least::state, least::multiple, RESOLUTION);
      }
    }
    // If a thicker set needs much less, the error is across a flat set, and no multiple will do.
    boolean across =
        !explained
            && Explanation.of(
                        plant,
                        new SetGauges(plant, disturbance, noise, 4),
                        stretches,
                        0.05,
                        least.scale() / 2)
                    .scale()
                <= least.scale() / 2;
    scale =
        across ? Double.POSITIVE_INFINITY : explained ? Math.min(1, least.scale()) : least.scale();
    lowerBound = across ? scale : Math.min(scale, least.lowerBound());
  }

  private void blame(Stretch stretch, Explanation least) {
    int rows = Explanation.windowRows(plant);
    for (Stretch piece : Stretch.cut(List.of(stretch), rows)) {
      if (IntStream.range(piece.from(), piece.to()).allMatch(row -> least.multiple(row) <= 1)) {
        record(stretch, piece, least::state, least::multiple, TOLERANCE_OF_ROWS);
      } else {
        var around =
            new Stretch(
                Math.max(stretch.from(), piece.from() - rows / 10),
                Math.min(stretch.to(), piece.to() + rows / 10));
        Window window = new Window(plant, gauges, around, null).leastExcess(TOLERANCE_OF_ROWS / 2);
        record(stretch, piece, window::state, window::multiple, TOLERANCE_OF_ROWS);
      }
    }
  }

  private void record(
      Stretch stretch,
      Stretch piece,
      IntFunction<double[]> state,
      IntToDoubleFunction multiple,
      double tolerance) {
    for (int row = piece.from(); row < piece.to(); row++) {
      double[] x = state.apply(row);
      double[] w =
          row == stretch.from()
              ? Vectors.filled(x.length, Double.NaN)
              : plant.disturbance(row, state.apply(row - 1), x);
      errors[row] = plant.isStateMeasured() ? w : Vectors.concat(w, plant.noise(row, x));
      double needed = multiple.applyAsDouble(row);
      multiples[row] = needed <= 1 + tolerance ? Math.min(1, needed) : needed;
    }
  }

  /** Returns the least multiple of the sets that was found to explain the log, or infinity. */
  public double scale() {
    return scale;
  }

  /** Returns a multiple that no less will do than. It is the scale, unless the search stalled. */
  public double lowerBound() {
    return lowerBound;
  }

  /** Returns the rows that need more than a multiple of the sets. */
  public int[] rowsBeyond(double multiple) {
    return IntStream.range(0, multiples.length).filter(row -> multiples[row] > multiple).toArray();
  }

  /** Returns the multiple that a row needs, or NaN if the row is in no stretch. */
  public double multiple(int row) {
    return errors[row] == null ? Double.NaN : multiples[row];
  }

  /** Returns an entry of w followed by v. It is NaN where no row comes before, or none is known. */
  public double error(int row, int entry) {
    return errors[row] == null ? Double.NaN : errors[row][entry];
  }
}
