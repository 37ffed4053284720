package org.tubempc.simulator.internal.explain;

import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.log.Stretch;

/** The least-squares estimate of a state, with the half-widths of the boxes as deviations. */
public final class StateEstimate {
  private static final int MOST_ROWS = 1_000;

  private StateEstimate() {}

  /**
   * Returns the state at the last row of a stretch, from the rows before it, as a Kalman predictor
   * that knew nothing at first would. A measured state is simply read.
   */
  public static double[] atEndOf(LoggedPlant plant, ErrorBoxes boxes, Stretch stretch) {
    int last = stretch.to() - 1;
    if (plant.isStateMeasured()) {
      return plant.log().outputs()[last].clone();
    }
    int n = plant.states();
    int from = Math.max(stretch.from(), last - Math.min(MOST_ROWS, Explanation.windowRows(plant)));
    double[] guess = plant.system().operatingState();
    double[] weights = Vectors.reciprocal(boxes.halfWidths());
    var lp = new BandedLp(n * (last - from), 0);
    for (int j = 0; j < weights.length; j++) {
      SparseRow onError =
          j < n
              ? plant.onDisturbance(Vectors.axis(n, j, weights[j]), n)
              : plant.onNoise(Vectors.axis(weights.length - n, j - n, weights[j]), n);
      for (int row = j < n ? from + 1 : from; row < last; row++) {
        double error =
            j < n
                ? plant.disturbance(row, guess, guess)[j] - boxes.centre()[j]
                : plant.noise(row, guess)[j - n];
        onError.addTo(lp, n * (row - from), -weights[j] * error);
      }
    }
    lp.leastSquares();
    double[] before = LoggedPlant.moved(new double[][] {guess}, lp, n * (last - 1 - from), n)[0];
    return Vectors.plus(plant.predict(last, before), boxes.centre());
  }
}
