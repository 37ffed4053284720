package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/**
 * Bounds each term h_W(r_k E) of a growing tube beyond those that are summed, where r_k = r_0 A^k
 * is an output's row under the LQR loop A, and w enters through E. Immutable.
 *
 * <p>Once only the slowest pole is left, the rows repeat with a period p and a ratio mu &gt;= 0:
 * r_(k+p) = mu r_k + d_k. A support is sublinear, so the terms of the last period that was summed,
 * times mu, mu^2 and so on, bound the later ones but for the residuals d_k. In a norm in which A
 * shrinks every row by the rate, those add at most |d| rate^j / (1 - mu / rate^p) to the j-th later
 * row. That holds for any p and mu, and with mu = 0 it is the plain geometric bound.
 */
final class Remainder {
  /** The share of an output's whole sum that the residuals may add. */
  private static final double TIGHT = 1e-4;

  private static final int FEWEST_TERMS = 256;

  /** The number of terms that are summed from the switch to K_f on. */
  final int termCount;

  /** The period p, or 0 if nothing is repeated. */
  final int period;

  /** By output: mu. */
  final double[] ratio;

  /** The residuals of an output sum to at most its gain, times the sum of length_j |w_j|. */
  final double[] gain;

  final double[] entryLengths;
  final double rate;

  private Remainder(int termCount, int period, int outputs, double[] entryLengths, double rate) {
    this.termCount = termCount;
    this.period = period;
    this.entryLengths = entryLengths;
    this.rate = rate;
    ratio = new double[outputs];
    gain = new double[outputs];
  }

  /** Returns the plain geometric bound, which is enough once the terms have all but vanished. */
  static Remainder geometric(
      Decay decay, double[][] loop, double[][] rows, double[][] entry, int termCount) {
    var bound = new Remainder(termCount, 0, rows.length, decay.columnLengths(entry), decay.rate());
    double[][] metric = decay.rowMetric(bound.rate);
    double[][] last = Matrices.times(rows, Matrices.power(loop, termCount));
    Arrays.setAll(bound.gain, output -> length(last[output], metric) / (1 - bound.rate));
    return bound;
  }

  /** Returns the periodic bound. The terms are doubled until it is tight, up to a maximum. */
  static Remainder periodic(
      Decay decay, double[][] loop, double[][] rows, double[][] entry, int mostTerms) {
    double[][] metric = decay.rowMetric(decay.rate());
    double[] entryLengths = decay.columnLengths(entry);
    double[][] sums = new double[rows.length][entryLengths.length];
    double[][] present = rows;
    for (int summed = 0; ; ) {
      int termCount = Math.min(mostTerms, Math.max(FEWEST_TERMS, 2 * summed));
      Remainder bound = repeating(decay, metric, loop, rows, entry, termCount);
      if (termCount == mostTerms) {
        return bound;
      }
      double[][] added = new double[rows.length][entryLengths.length];
      for (int lag = summed; lag < termCount; lag++) {
        added = Matrices.plus(added, Matrices.abs(Matrices.times(present, entry)));
        present = Matrices.times(present, loop);
        Arrays.stream(present).forEach(Vectors::flushToZero);
      }
      sums = Matrices.plus(sums, added);
      if (bound.isTight(sums, added, termCount - summed, entryLengths)) {
        return bound;
      }
      summed = termCount;
    }
  }

  private static Remainder repeating(
      Decay decay,
      double[][] metric,
      double[][] loop,
      double[][] rows,
      double[][] entry,
      int termCount) {
    int period = period(Decompositions.dominantAngle(loop), termCount / 2);
    // r A^k E = (r A^(k-m)) (A^m E). Without their fast modes the columns are far shorter.
    int onColumns = termCount / 8;
    double[][] columns = Matrices.times(Matrices.power(loop, onColumns), entry);
    var bound =
        new Remainder(termCount, period, rows.length, decay.dualLengths(columns), decay.rate());
    double[][] first = Matrices.times(rows, Matrices.power(loop, termCount - period - onColumns));
    double[][] last = Matrices.times(first, Matrices.power(loop, period));
    for (int output = 0; output < rows.length; output++) {
      bound.fit(output, first[output], last[output], metric);
    }
    return bound;
  }

  /** Returns the even period over which a pole at an angle drifts least from whole turns. */
  private static int period(double angle, int longest) {
    int best = 2;
    double least = Math.abs(StrictMath.sin(angle)) / best;
    for (int period = 4; period <= longest; period += 2) {
      double drift = Math.abs(StrictMath.sin(period * angle / 2)) / period;
      if (drift + Math.ulp(1.0) < least / 2) {
        best = period;
        least = drift;
      }
    }
    return best;
  }

  /** Takes the mu of least squares, unless that does not even halve the geometric bound. */
  private void fit(int output, double[] first, double[] last, double[][] metric) {
    double[] weighted = Matrices.times(metric, first);
    double mu = Vectors.dot(weighted, last) / Vectors.dot(weighted, first);
    double lead = 1 - mu / StrictMath.pow(rate, period);
    double whole = length(last, metric);
    double residual = length(Vectors.minus(last, Vectors.scaled(mu, first)), metric) / lead;
    boolean repeats = mu > 0 && lead > 0 && residual < whole / 2;
    ratio[output] = repeats ? mu : 0;
    gain[output] = (repeats ? residual : whole) / (1 - rate);
  }

  /**
   * Returns whether the residuals are small beside the sum of |r_k E|, for each output and each
   * column of E that moves it. So the answer holds for a box of any shape.
   *
   * @param latest the part of the sums that the latest terms gave
   */
  private boolean isTight(
      double[][] sums, double[][] latest, int latestTerms, double[] columnSize) {
    for (int output = 0; output < gain.length; output++) {
      double shrink = StrictMath.pow(ratio[output], (double) latestTerms / period);
      double[] whole =
          Vectors.plus(sums[output], Vectors.scaled(shrink / (1 - shrink), latest[output]));
      double largest = 0;
      for (int j = 0; j < whole.length; j++) {
        largest = Math.max(largest, columnSize[j] > 0 ? whole[j] / columnSize[j] : 0);
      }
      for (int j = 0; j < whole.length && largest > 0; j++) {
        double floor = TIGHT * largest * columnSize[j];
        if (!(gain[output] * entryLengths[j] <= TIGHT * Math.max(whole[j], floor))) {
          return false;
        }
      }
    }
    return true;
  }

  private static double length(double[] row, double[][] metric) {
    return Math.sqrt(Math.abs(Vectors.dot(row, Matrices.times(metric, row))));
  }
}
