package org.tubempc.simulator.internal.identify;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * How far each output of a log is from what the rows before it suggest, found without a model of
 * the plant. That gives the size of a usual error, and the rows that may be outliers.
 */
public final class Innovations {
  /** Of a normal distribution, nine tenths are within 1.645 deviations. */
  private static final double NINE_TENTHS = 1.645;

  private static final double SUSPICIOUS_DEVIATIONS = 5.5;
  private static final double MOST_SUSPECT_SHARE = 0.01;
  private static final int FEW = 5;
  private static final int MOST_PASSES = 5;

  private final double[] usual;
  private final double[] surprise;
  private final BitSet suspect = new BitSet();

  /** Fits an ARX model, and again without the rows that it could not predict. */
  public Innovations(LogData log) {
    List<Stretch> stretches = log.stretches();
    var signals = new Signals(log, stretches, 0);
    // An outlier spoils as many predictions as there are lags, so few are better here.
    int lags = Math.min(6, Arx.lagsFor(signals, stretches));
    usual = new double[signals.outputMean.length];
    surprise = new double[log.rows()];
    boolean few = true;
    BitSet before = null;
    for (int pass = 0; pass < MOST_PASSES && !suspect.equals(before); pass++) {
      before = (BitSet) suspect.clone();
      var arx = new Arx(signals, withoutSuspects(stretches), lags);
      int[] rows = Arx.predictable(stretches, lags).toArray();
      double[][] residuals = Arrays.stream(rows).mapToObj(arx::residual).toArray(double[][]::new);
      double[] overall = arx.deviations();
      Arrays.fill(surprise, 0);
      for (int i = 0; i < usual.length; i++) {
        int output = i;
        double[] sizes =
            Stream.of(residuals).mapToDouble(e -> Math.abs(e[output])).sorted().toArray();
        double robust = sizes.length == 0 ? 0 : sizes[(int) (0.9 * sizes.length)] / NINE_TENTHS;
        // A coarse sensor may stand still in nine rows of ten, and its steps are no outliers.
        double deviation =
            Math.max(robust, Math.max(1e-7, Math.min(overall[i], resolution(signals, i) / 4)));
        usual[i] = deviation * signals.outputUnit[i];
        for (int k = 0; k < rows.length; k++) {
          surprise[rows[k]] = Math.max(surprise[rows[k]], Math.abs(residuals[k][i]) / deviation);
        }
      }
      few = markSuspects(SUSPICIOUS_DEVIATIONS, lags);
      if (!few) {
        // A gross outlier bends the whole model, so the largest errors go first.
        BitSet known = before;
        double largest =
            IntStream.range(0, surprise.length)
                .filter(k -> !known.get(k))
                .mapToDouble(k -> surprise[k])
                .max()
                .orElse(0);
        markSuspects(Math.max(SUSPICIOUS_DEVIATIONS, largest / 2), lags);
      }
    }
    if (!few) {
      suspect.clear();
    }
  }

  /** Returns the smallest change of an output from one row to the next. */
  private static double resolution(Signals signals, int output) {
    return IntStream.range(1, signals.outputs.length)
        .mapToDouble(k -> Math.abs(signals.outputs[k][output] - signals.outputs[k - 1][output]))
        .filter(change -> change > 0)
        .min()
        .orElse(0);
  }

  /** Marks the rows beyond a threshold, and returns whether they are few enough to be outliers. */
  private boolean markSuspects(double threshold, int lags) {
    suspect.clear();
    int events = 0;
    for (int k = 0; k < surprise.length; k++) {
      if (surprise[k] > threshold) {
        events += suspect.get(k) ? 0 : 1;
        suspect.set(k, Math.min(surprise.length, k + lags + 1));
      }
    }
    return events <= Math.max(FEW, MOST_SUSPECT_SHARE * surprise.length)
        && 3 * suspect.cardinality() <= surprise.length;
  }

  /** Returns the deviation of each output's usual error, in its own units. The array is shared. */
  public double[] usual() {
    return usual;
  }

  /** Returns whether any row may be an outlier. */
  public boolean hasSuspects() {
    return !suspect.isEmpty();
  }

  /** Returns stretches without the rows that may be outliers, and the few rows after them. */
  public List<Stretch> withoutSuspects(List<Stretch> stretches) {
    List<Stretch> clean = Stretch.keeping(stretches, k -> !suspect.get(k));
    return clean.isEmpty() ? stretches : clean;
  }

  /** Returns the rows near those that may be outliers. */
  public List<Stretch> aroundSuspects(List<Stretch> stretches, int reach) {
    return Stretch.keeping(
        stretches,
        k -> {
          int next = suspect.nextSetBit(Math.max(0, k - reach));
          return next >= 0 && next <= k + reach;
        });
  }

  /** Returns the largest error in a stretch, as a multiple of the usual one. */
  public double largestIn(Stretch stretch) {
    return Arrays.stream(surprise, stretch.from(), stretch.to()).max().orElse(0);
  }
}
