package org.tubempc.simulator.internal.fit;

import java.util.List;
import java.util.function.Consumer;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.explain.ErrorBoxes;
import org.tubempc.simulator.internal.explain.Errors;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.identify.Innovations;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * The sets for a plant, and what the held-out rows said of the fit.
 *
 * @param boxes those that are written: they explain the whole log, with a reserve
 * @param heldOutScale the multiple of the other rows' sets that the held-out rows needed
 * @param widening how much wider the tube is than for the least sets that explain the log
 * @param outliers the rows that alone make the tube much wider, as a rule none
 * @param outlierFactor how much wider
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record FittedSets(
    ErrorBoxes boxes,
    Prediction prediction,
    double heldOutScale,
    double widening,
    int[] outliers,
    double outlierFactor) {
  /** The largest error of a log is not the largest that there can be. */
  private static final double RESERVE = 1.2;

  /** Under output feedback a log shows only what the disturbances happened to add up to. */
  private static final double RESERVE_OF_TUBE = 2;

  private static final int ROWS_BEFORE_HELD_OUT = 500;
  private static final double OUTLIER_FACTOR = 1.5;
  private static final int ROWS_AROUND_OUTLIER = 50;

  static FittedSets of(Subject subject, Consumer<String> progress) {
    LoggedPlant plant = subject.plant();
    List<Stretch> all = plant.stretches();
    HeldOut heldOut = subject.heldOut();

    progress.accept("judging the fit on the held-out rows");
    SetSearch trial = subject.searchFor(subject.toJudge());
    ErrorBoxes first = trial.least(heldOut.fitted(all));
    double scale =
        first.scaleFor(
            subject.toJudge(),
            heldOut.unseen(all, plant.isStateMeasured() ? 1 : ROWS_BEFORE_HELD_OUT),
            0);
    Prediction prediction = Prediction.of(subject.toJudge(), first, heldOut);

    progress.accept("finding the sets for the whole log");
    SetSearch search = subject.searchFor(plant);
    ErrorBoxes least = search.least(all);
    double thinnest = search.width(least);
    ErrorBoxes boxes = least.widened(RESERVE);
    if (!plant.isStateMeasured()) {
      // New rows may be as far from the refitted model as the held-out ones were from the first.
      double needed = subject.fitted() == null ? 0 : trial.width(trial.forSample(all));
      boxes = search.withDisturbanceFor(Math.max(needed, RESERVE_OF_TUBE * thinnest), boxes);
    }

    int[] outliers = {};
    double factor = 1;
    Innovations innovations = subject.innovations();
    if (innovations.hasSuspects()) {
      progress.accept("looking for outliers");
      ErrorBoxes clean = search.least(innovations.withoutSuspects(all));
      factor =
          Vectors.maxAbs(
              Vectors.times(search.margins(least), Vectors.reciprocal(search.margins(clean))));
      if (factor > OUTLIER_FACTOR) {
        List<Stretch> near = innovations.aroundSuspects(all, ROWS_AROUND_OUTLIER);
        ErrorBoxes usual = clean.widened(OUTLIER_FACTOR);
        outliers = new Errors(plant, usual.disturbance(), usual.noise(), near).rowsBeyond(1);
      }
    }
    return new FittedSets(
        boxes, prediction, scale, search.width(boxes) / thinnest, outliers, factor);
  }
}
