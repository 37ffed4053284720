package org.tubempc.simulator.internal.explain;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * The least multiple t of W and the noise set for which some state trajectory has every w in tW and
 * every v in tV, with that trajectory.
 *
 * <p>A long stretch is solved window by window. Each starts from the state that the one before it
 * found, so the pieces form one trajectory. If that start is what raises t, the window grows
 * backwards until it no longer is.
 */
public final class Explanation {
  private final LoggedPlant plant;
  private final SetGauges gauges;
  private final double tolerance;
  private final int windowRows;
  private final double[][] states;
  private final double[] multiples;
  private double scale;
  private double lowerBound;

  private Explanation(LoggedPlant plant, SetGauges gauges, double tolerance) {
    this.plant = plant;
    this.gauges = gauges;
    this.tolerance = tolerance;
    windowRows = windowRows(plant);
    states = new double[plant.log().rows()][];
    multiples = new double[states.length];
  }

  /** Returns how many rows one LP should have. Its memory goes with the square of the states. */
  public static int windowRows(LoggedPlant plant) {
    return Math.max(100, Math.min(1_500, 1_000_000 / (plant.states() * plant.states())));
  }

  /**
   * Explains some stretches.
   *
   * @param noise null if the state is measured
   * @param tolerance by what share the scale may be above the least
   * @param enough a scale that is not worth improving on
   */
  public static Explanation of(
      LoggedPlant plant,
      ConvexSet disturbance,
      @Nullable ConvexSet noise,
      List<Stretch> stretches,
      double tolerance,
      double enough) {
    return of(plant, new SetGauges(plant, disturbance, noise, 1), stretches, tolerance, enough);
  }

  static Explanation of(
      LoggedPlant plant,
      SetGauges gauges,
      List<Stretch> stretches,
      double tolerance,
      double enough) {
    var explanation = new Explanation(plant, gauges, tolerance);
    stretches.forEach(stretch -> explanation.extend(stretch, enough));
    return explanation;
  }

  private void extend(Stretch stretch, double enough) {
    for (int start = stretch.from(); ; start += windowRows) {
      int to = Math.min(stretch.to(), start + windowRows + windowRows / 5);
      int from = start;
      Window window;
      for (int back = windowRows; ; back *= 2) {
        var rows = new Stretch(from, to);
        double known = Math.max(enough, scale);
        boolean free = from == stretch.from() || plant.isStateMeasured();
        window =
            new Window(plant, gauges, rows, free ? null : states[from])
                .leastScale(tolerance, known);
        if (window.scale() <= known && !free) {
          break;
        }
        Window relaxed =
            free ? window : new Window(plant, gauges, rows, null).leastScale(tolerance, known);
        lowerBound = Math.max(lowerBound, relaxed.lowerBound());
        if (window.scale() <= (1 + 2 * tolerance) * Math.max(known, relaxed.scale())) {
          break;
        }
        from = Math.max(stretch.from(), from - back);
      }
      scale = Math.max(scale, window.scale());
      for (int row = from == stretch.from() ? from : from + 1; row < to; row++) {
        states[row] = window.state(row);
        multiples[row] = window.multiple(row);
      }
      if (to == stretch.to()) {
        return;
      }
    }
  }

  /** Returns the multiple that the trajectory needs. */
  public double scale() {
    return scale;
  }

  /** Returns a multiple that no trajectory does better than. With models that is only likely. */
  double lowerBound() {
    return lowerBound;
  }

  double[] state(int row) {
    return states[row];
  }

  double multiple(int row) {
    return multiples[row];
  }
}
