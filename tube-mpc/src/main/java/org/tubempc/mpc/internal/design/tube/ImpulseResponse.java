package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * The rows by which a disturbance acts on some outputs, at a lag that advances one step at a time.
 * Under output feedback a disturbance first moves the estimation error d, and reaches the plan
 * through the innovation Cd + v. One thread at a time owns an instance.
 */
final class ImpulseResponse {
  private static final int FLUSH_PERIOD = 32;

  /** By output: the row on the planned state, on w, and under output feedback on v. */
  final double[][] onPlanned;

  final double[][] onDisturbance;
  final double[][] onNoise;

  /** By output: the row on the columns of {@link DualModeFeedback#entry}. */
  final double[][] onEntry;

  /** The supports that were last measured: along an output's rows, and against them. */
  double along;

  double against;

  private final DualModeFeedback feedback;
  private final @Nullable Observer observer;
  private final double[][] earlyRows;
  private final double[][] lateRows;
  private final int planned;
  private final int states;
  private final boolean entersUnchanged;
  private final double[] scratch;
  private final double[] stateRow;
  private final double[] noiseRow;
  private final @Nullable ConvexSet centeredRange;
  private final double[] measuredRow;
  private final double[] measuredCopy;
  private final double[] measuredOrigin;
  private int lag;

  /**
   * Prepares for outputs of the error.
   *
   * @param earlyRows each as a row on the whole error, under K
   * @param lateRows each as a row on the planned state, under K_f
   */
  ImpulseResponse(DualModeFeedback feedback, double[][] earlyRows, double[][] lateRows) {
    this.feedback = feedback;
    this.earlyRows = earlyRows;
    this.lateRows = lateRows;
    ErrorModel error = feedback.error;
    observer = error.observer();
    planned = error.model().planned();
    states = error.model().states();
    entersUnchanged = Arrays.deepEquals(feedback.entry, Matrices.identity(planned));
    onPlanned = new double[earlyRows.length][planned];
    onEntry = new double[earlyRows.length][feedback.entry[0].length];
    onDisturbance = observer == null ? onEntry : new double[earlyRows.length][states];
    onNoise = new double[earlyRows.length][error.noiseCount()];
    scratch = new double[planned];
    stateRow = new double[states];
    noiseRow = new double[error.noiseCount()];
    Feedforward partial = error.partialFeedforward();
    centeredRange = partial == null ? null : partial.measured().centeredRange();
    measuredRow = new double[centeredRange == null ? 0 : centeredRange.dimension()];
    measuredCopy = measuredRow.clone();
    measuredOrigin = measuredRow.clone();
  }

  /** Goes to the lag 0. */
  void start() {
    lag = 0;
    for (int output = 0; output < earlyRows.length; output++) {
      Vectors.copy(
          (feedback.switchStage == 0 ? lateRows : earlyRows)[output], planned, onPlanned[output]);
      if (observer != null) {
        System.arraycopy(earlyRows[output], planned, onDisturbance[output], 0, states);
      }
      followEntry(output);
    }
  }

  /** Goes to the next lag. */
  void advance() {
    lag++;
    double[][] loop =
        lag < feedback.switchStage ? feedback.tubeLoop : feedback.error.model().lqr().loop();
    for (int output = 0; output < earlyRows.length; output++) {
      if (observer != null) {
        // p_d <- p_d (A - LC) + (the row on the innovation) C
        Scans.combine(onDisturbance[output], feedback.observerLoop, states, stateRow);
        Scans.combine(onEntry[output], observer.c(), states, onDisturbance[output]);
        Vectors.addScaled(1, stateRow, onDisturbance[output]);
      }
      Scans.combine(onPlanned[output], loop, planned, scratch);
      Vectors.copy(lag == feedback.switchStage ? lateRows[output] : scratch, onPlanned[output]);
      if (lag % FLUSH_PERIOD == 0) {
        Vectors.flushToZero(onPlanned[output]);
        Vectors.flushToZero(onDisturbance[output]);
      }
      followEntry(output);
    }
  }

  private void followEntry(int output) {
    double[][] entry = lag < feedback.switchStage ? feedback.entry : feedback.lateEntry;
    if (entersUnchanged && entry == feedback.entry) {
      Vectors.copy(onPlanned[output], onEntry[output]);
    } else {
      Scans.combine(onPlanned[output], entry, entry[0].length, onEntry[output]);
    }
    if (observer != null) {
      Scans.combine(onDisturbance[output], observer.gain(), noiseRow.length, noiseRow);
      for (int j = 0; j < noiseRow.length; j++) {
        onNoise[output][j] = onEntry[output][j] - noiseRow[j];
      }
    }
  }

  /** Measures the supports of W and the noise along an output's rows, about a point (w, v). */
  void measure(int output, Uncertainty uncertainty, double[] about) {
    along = 0;
    against = 0;
    add(uncertainty.disturbance(), onDisturbance[output], about, 0, stateRow);
    ConvexSet noise = uncertainty.noise();
    if (noise != null) {
      add(noise, onNoise[output], about, states, noiseRow);
    }
  }

  /** Adds the supports of what the feed-forward leaves of a measured disturbance. */
  void addMeasured(int output) {
    if (centeredRange != null) {
      System.arraycopy(
          onEntry[output], feedback.error.innovationLength(), measuredRow, 0, measuredRow.length);
      add(centeredRange, measuredRow, measuredOrigin, 0, measuredCopy);
    }
  }

  private void add(ConvexSet set, double[] row, double[] about, int first, double[] copy) {
    if (set instanceof Box box) {
      addBox(box, row, about, first);
      return;
    }
    // A set written by a user gets a copy, so that it cannot damage the row.
    double atPoint = Vectors.dot(row, 0, about, first, copy.length);
    Vectors.copy(row, copy.length, copy);
    along += set.support(copy) - atPoint;
    for (int j = 0; j < copy.length; j++) {
      copy[j] = -row[j];
    }
    against += set.support(copy) + atPoint;
  }

  private void addBox(Box box, double[] row, double[] about, int first) {
    double shift = 0;
    double spread = 0;
    for (int j = 0; j < box.dimension(); j++) {
      shift += row[j] * ((box.lower(j) + box.upper(j)) / 2 - about[first + j]);
      spread += Math.abs(row[j]) * (box.upper(j) - box.lower(j));
    }
    along += spread / 2 + shift;
    against += spread / 2 - shift;
  }
}
