package org.tubempc.mpc.internal.design.tube;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/** The cross-sections of a growing tube, as lazy sums of images of W and the noise. */
final class Sections {
  /** Disturbances that have decayed to this share are left out of the estimation error. */
  private static final double DECAYED = 1e-12;

  private final Uncertainty uncertainty;
  private final List<ConvexSet> terms = new ArrayList<>();

  private final double[] about;

  /** The state that the terms so far give for (w, v) = about. */
  private final double[] atPoint;

  private Sections(Uncertainty uncertainty, double[] about) {
    this.about = about;
    atPoint = new double[uncertainty.disturbance().dimension()];
    this.uncertainty = uncertainty;
  }

  /**
   * Returns the set of the true state less the nominal one at a stage. Under output feedback the
   * first estimation error is taken to have died out.
   *
   * @param about the point (w, v) that the plan was made for
   * @param center the steady-state error under that point
   */
  static ConvexSet at(
      GrowingShape shape,
      Uncertainty uncertainty,
      double[] about,
      double[] center,
      int stage,
      boolean withMeasured) {
    ErrorModel error = shape.error;
    Model model = error.model();
    double[][] earlyRows = error.stateMap();
    var series =
        new ImpulseResponse(
            shape.feedback,
            earlyRows,
            Matrices.block(earlyRows, 0, 0, earlyRows.length, model.planned()));
    var section = new Sections(uncertainty, about);
    series.start();
    // Only in a slow loop do the terms beyond those summed still count.
    int termCount = shape.remainder.period > 0 ? stage : Math.min(stage, shape.termCount);
    for (int lag = 0; lag < termCount; lag++) {
      section.add(series.onDisturbance, series.onNoise);
      if (withMeasured) {
        section.addMeasured(error, series.onEntry);
      }
      series.advance();
    }
    Observer observer = error.observer();
    if (observer != null) {
      double[][] rows = series.onDisturbance;
      var decay = new Decay(shape.feedback.observerLoop, model.lqr().costSizes());
      for (int lag = decay.stagesUntil(DECAYED); lag > 0; lag--) {
        section.add(rows, Matrices.times(rows, Matrices.scale(-1, observer.gain())));
        rows = Matrices.times(rows, shape.feedback.observerLoop);
      }
    }
    // The plan is reported with (A + BK)^k centre added, so the set is moved back by as much.
    double[] fading = Matrices.times(Matrices.power(shape.feedback.tubeLoop, stage), center);
    double[] shift =
        Vectors.minus(Matrices.times(earlyRows, center), Arrays.copyOf(fading, earlyRows.length));
    return section.movedBy(shift);
  }

  private void add(double[][] onDisturbance, double[][] onNoise) {
    double[][] onW = Matrices.block(onDisturbance, 0, 0, onDisturbance.length, atPoint.length);
    terms.add(LinearImage.of(onW, uncertainty.disturbance()));
    ConvexSet noise = uncertainty.noise();
    if (noise != null) {
      terms.add(LinearImage.of(onNoise, noise));
    }
    for (int i = 0; i < onDisturbance.length; i++) {
      atPoint[i] +=
          Vectors.dot(about, 0, onDisturbance[i], 0, atPoint.length)
              + Vectors.dot(about, atPoint.length, onNoise[i], 0, onNoise[i].length);
    }
  }

  private void addMeasured(ErrorModel error, double[][] onEntry) {
    Feedforward partial = error.partialFeedforward();
    if (partial != null) {
      ConvexSet centeredRange = partial.measured().centeredRange();
      terms.add(
          LinearImage.of(
              Matrices.block(
                  onEntry, 0, error.innovationLength(), onEntry.length, centeredRange.dimension()),
              centeredRange));
    }
  }

  private ConvexSet movedBy(double[] shift) {
    double[] point = Vectors.minus(shift, atPoint);
    terms.add(Box.of(point, point));
    return MinkowskiSum.of(terms);
  }
}
