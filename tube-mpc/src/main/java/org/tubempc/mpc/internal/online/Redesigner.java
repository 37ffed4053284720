package org.tubempc.mpc.internal.online;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.limits.LimitSets;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.planning.Planner;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Designer;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.mpc.internal.tube.EstimationBound;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.sets.ConvexSet;

/**
 * Designs for what is announced, and posts the outcome. It works on a copy, so a failure leaves
 * nothing half done. One thread at a time owns an instance.
 */
final class Redesigner {
  private static final double CLEARLY_MORE = 1e-9;

  private final Mailbox mailbox;
  private final QpBackend backend;
  private final FreshDesigns fresh;
  private final Designer designer;
  private final Revision latest;
  private final Design trial;

  /** Whether a new planner takes all its memory before the control thread sees it. */
  private boolean reserving;

  /** Whether the last trial was adopted, so that the next can go on from it without a copy. */
  private boolean trialIsLatest;

  Redesigner(Revision first, Mailbox mailbox, QpBackend backend, FreshDesigns fresh) {
    this.mailbox = mailbox;
    this.backend = backend;
    this.fresh = fresh;
    latest = first;
    designer = new Designer(first.design.geometry());
    trial = first.design.copy();
  }

  static @Nullable EstimationBound newBound(Geometry geometry) {
    return geometry.error().observer() == null ? null : geometry.shape().newEstimationBound();
  }

  Design latestDesign() {
    return latest.design;
  }

  @Nullable Rejection update(
      @Nullable Plant plant,
      @Nullable ConvexSet disturbance,
      @Nullable ConvexSet noise,
      @Nullable LimitSets limits,
      boolean anytime) {
    beginTrial().replace(disturbance, noise);
    boolean fact = plant != null || disturbance != null || noise != null;
    return finishTrial(plant == null ? latest.plant : plant, limits, anytime, fact);
  }

  void widen(double[] lower, double[] upper) {
    beginTrial().widen(lower, upper);
    finishTrial(latest.plant, null, false, true);
  }

  @Nullable Rejection refine() {
    Rejection rejection = update(null, null, null, null, false);
    if (rejection == null) {
      narrowGap();
    }
    return rejection;
  }

  private void narrowGap() {
    Geometry old = latest.design.geometry();
    double gap = latest.design.gap().getAsDouble();
    Uncertainty announced = latest.announced.copy();
    Geometry refined;
    try {
      refined = old.withShape(old.shape().refined(announced, gap));
    } catch (NoSolutionException noBetterShape) {
      return;
    }
    if (refined != old
        && Attempt.of(() -> refined, announced) instanceof Attempt.Fitted fitted
        && fitted.design().gap().getAsDouble() < gap) {
      adopt(fitted.design());
    }
  }

  /** Returns the trial's uncertainty, which starts as the one last announced. */
  private Uncertainty beginTrial() {
    if (!trialIsLatest) {
      trial.copyFrom(latest.design);
    }
    trialIsLatest = false;
    trial.uncertainty().copyFrom(latest.announced);
    return trial.uncertainty();
  }

  /**
   * Designs for the trial's uncertainty.
   *
   * @param fact whether the controller must know of the change even if it is rejected. Limits are a
   *     request, but the plant, W and the noise are facts.
   */
  @SuppressWarnings("ReferenceEquality") // A plant is replaced, never changed.
  private @Nullable Rejection finishTrial(
      Plant plant, @Nullable LimitSets limits, boolean anytime, boolean fact) {
    LimitSets wanted = limits == null ? latest.design.limits().sets() : limits;
    Rejection rejection;
    if (plant == latest.model().plant()) {
      rejection = designTrial(limits, anytime);
      rejection = rejection == null ? null : designAfresh(wanted, rejection);
    } else {
      rejection =
          settle(
              fresh.remodel(latest.design.geometry(), plant, trial.uncertainty().copy(), wanted));
    }
    if (rejection != null && fact) {
      latest.plant = plant;
      latest.announced.copyFrom(trial.uncertainty());
      latest.rejection = rejection;
      mailbox.post(latest);
    }
    return rejection;
  }

  private @Nullable Rejection designTrial(@Nullable LimitSets limits, boolean anytime) {
    try {
      Geometry geometry = limits == null ? trial.geometry() : trial.geometry().withLimits(limits);
      trial.use(geometry.withShape(geometry.shape().forUpdate(trial.uncertainty())));
      Rejection rejection = designer.fit(trial, anytime);
      if (rejection == null) {
        adopt(trial);
      }
      return rejection;
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  // Normals and default gains were chosen for another W, and may be all that is wrong.
  private @Nullable Rejection designAfresh(LimitSets limits, Rejection first) {
    Rejection second = settle(fresh.attempt(latest.model(), trial.uncertainty(), limits));
    if (second == null) {
      return null;
    }
    // With noise, gains change with the scale of W, so the second's scale is no promise.
    boolean admitsMore = second.largestScale() > (1 + CLEARLY_MORE) * first.largestScale();
    return admitsMore && trial.uncertainty().noise() == null ? second : first;
  }

  private @Nullable Rejection settle(Attempt attempt) {
    if (attempt instanceof Attempt.Fitted fitted) {
      adopt(fitted.design());
      return null;
    }
    return (Rejection) attempt;
  }

  private void adopt(Design design) {
    adopt(design, latest.planner.prediction().of(design.geometry()));
  }

  void adopt(Design design, Prediction prediction) {
    if (!design.geometry().shape().isAlike(latest.design.geometry().shape())) {
      latest.bound = newBound(design.geometry());
    }
    if (latest.planner.prediction() != prediction) {
      var planner = new Planner(prediction, backend);
      if (reserving) {
        planner.reserve();
      }
      latest.planner = planner;
    }
    latest.design.copyFrom(design);
    latest.plant = latest.model().plant();
    latest.announced.copyFrom(design.uncertainty());
    trialIsLatest = design == trial;
    latest.rejection = null;
    latest.designNumber++;
    mailbox.post(latest);
  }

  void reserve() {
    latest.planner.reserve();
    reserving = true;
    trial.copyFrom(latest.design);
    designer.fit(trial, false);
  }
}
