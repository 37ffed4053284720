package org.tubempc.simulator.internal.explain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * The boxes W and V of the least weighted width for which some trajectory explains a log.
 *
 * <pre>
 *   minimise    sum of weight_j h_j
 *   subject to  |(w_k, v_k)_j - centre_j| &lt;= h_j   for every row k,   h &gt;= least
 * </pre>
 *
 * With a set of models, each entry of w may also use what the models add to it. That is necessary
 * but not enough, so an {@link Explanation} must then scale the boxes.
 */
public final class LeastBoxes {
  private static final double TOLERANCE = 2e-2;
  private static final int ROUNDS_WITH_MODELS = 3;

  /** What moving W's centre costs, beside widening it by as much. It must pay off clearly. */
  private static final double COST_OF_CENTRE = 0.5;

  private final LoggedPlant plant;
  private final List<Stretch> stretches;
  private final int n;
  private final int entries;

  private LeastBoxes(LoggedPlant plant, List<Stretch> stretches) {
    this.plant = plant;
    this.stretches = stretches;
    n = plant.states();
    entries = n + plant.c().length;
  }

  /**
   * Returns the boxes.
   *
   * @param weights for the entries of w and then of v, scaled so that the least sum is near 1
   * @param least the least half-widths
   * @param offCentre whether W may have another centre than zero
   */
  public static ErrorBoxes of(
      LoggedPlant plant,
      List<Stretch> stretches,
      double[] weights,
      double[] least,
      boolean offCentre) {
    var boxes = new LeastBoxes(plant, stretches);
    return plant.isStateMeasured()
        ? boxes.around(least, offCentre)
        : boxes.byLp(weights, least, offCentre);
  }

  private ErrorBoxes around(double[] least, boolean offCentre) {
    double[] upper = Vectors.filled(n, Double.NEGATIVE_INFINITY);
    double[] below = upper.clone();
    double[][] x = plant.log().outputs();
    for (Stretch stretch : stretches) {
      for (int row = stretch.from() + 1; row < stretch.to(); row++) {
        double[] w = plant.disturbance(row, x[row - 1], x[row]);
        double[][] models = plant.modelErrors(row, x[row - 1]);
        for (int j = 0; j < n; j++) {
          upper[j] = Math.max(upper[j], w[j] - reach(models, j, 1));
          below[j] = Math.max(below[j], -w[j] - reach(models, j, -1));
        }
      }
    }
    double[] centre = offCentre ? Vectors.scaled(0.5, Vectors.minus(upper, below)) : new double[n];
    double[] halfWidths = new double[n];
    Arrays.setAll(
        halfWidths, j -> Math.max(least[j], Math.max(upper[j] - centre[j], below[j] + centre[j])));
    return new ErrorBoxes(centre, halfWidths);
  }

  private static double reach(double[][] points, int entry, int sign) {
    double most = Double.NEGATIVE_INFINITY;
    for (double[] point : points) {
      most = Math.max(most, sign * point[entry]);
    }
    return most;
  }

  /** After the states come the weighted half-widths, then any centres, and their magnitudes. */
  private ErrorBoxes byLp(double[] weights, double[] least, boolean offCentre) {
    List<double[][]> states = new ArrayList<>(stretches.stream().map(plant::firstGuess).toList());
    int widths = n * Stretch.rowsIn(stretches);
    int centres = widths + entries;
    for (int round = 1; ; round++) {
      var lp = new BandedLp(centres + (offCentre ? 2 * n : 0), 0);
      for (int j = 0; j < entries; j++) {
        lp.setCost(widths + j, 1);
        lp.add(new int[] {widths + j}, new double[] {-1}, -weights[j] * least[j]);
        for (int sign = -1; offCentre && j < n && sign <= 1; sign += 2) {
          lp.setCost(centres + n + j, COST_OF_CENTRE);
          lp.add(new int[] {centres + j, centres + n + j}, new double[] {sign, -1}, 0);
        }
      }
      addRows(lp, states, weights, offCentre);
      lp.minimise(TOLERANCE, 0, 0);
      if (!plant.hasModels() || round == ROUNDS_WITH_MODELS) {
        double[] centre = new double[n];
        double[] halfWidths = new double[entries];
        Arrays.setAll(centre, j -> offCentre ? lp.value(centres + j) / weights[j] : 0);
        Arrays.setAll(halfWidths, j -> lp.value(widths + j) / weights[j]);
        return new ErrorBoxes(centre, halfWidths);
      }
      for (int s = 0, first = 0; s < states.size(); first += n * states.get(s++).length) {
        states.set(s, LoggedPlant.moved(states.get(s), lp, first, n));
      }
    }
  }

  private void addRows(BandedLp lp, List<double[][]> states, double[] weights, boolean offCentre) {
    int widths = n * Stretch.rowsIn(stretches);
    SparseRow[] sides = new SparseRow[2 * entries];
    for (int side = 0; side < sides.length; side++) {
      int j = side / 2;
      int sign = side % 2 == 0 ? 1 : -1;
      sides[side] =
          j >= n
              ? plant.onNoise(Vectors.axis(entries - n, j - n, sign * weights[j]), n, -1)
              : plant.onDisturbance(
                  Vectors.axis(n, j, sign * weights[j]),
                  n,
                  offCentre ? new double[] {-1, -sign} : new double[] {-1});
    }
    int first = 0;
    for (int s = 0; s < states.size(); s++) {
      double[][] x = states.get(s);
      for (int k = 0; k < x.length; k++, first += n) {
        int row = stretches.get(s).from() + k;
        double[] w = k == 0 ? new double[n] : plant.disturbance(row, x[k - 1], x[k]);
        double[][] models = k == 0 ? new double[0][] : plant.modelErrors(row, x[k - 1]);
        double[] errors = Vectors.concat(w, plant.noise(row, x[k]));
        for (int side = k == 0 ? 2 * n : 0; side < sides.length; side++) {
          int j = side / 2;
          int sign = side % 2 == 0 ? 1 : -1;
          double bound = weights[j] * ((j < n ? reach(models, j, sign) : 0) - sign * errors[j]);
          int[] last =
              offCentre && j < n
                  ? new int[] {widths + j, widths + entries + j}
                  : new int[] {widths + j};
          sides[side].addTo(lp, first, bound, last);
        }
      }
    }
  }
}
