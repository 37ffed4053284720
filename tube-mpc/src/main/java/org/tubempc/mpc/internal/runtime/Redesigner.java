package org.tubempc.mpc.internal.runtime;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.DesignResult;
import org.tubempc.mpc.internal.design.Designer;
import org.tubempc.mpc.internal.design.Rejection;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.model.Weights;
import org.tubempc.mpc.internal.design.tube.EstimationBound;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.ConvexSet;

/**
 * Designs for what is announced, and posts the outcome. It works on a copy, so a failure leaves
 * nothing half done. One thread at a time owns an instance.
 */
final class Redesigner {
  private static final double CLEARLY_MORE = 1e-9;

  private final Mailbox mailbox;

  private final Redesign redesign;
  private final Designer designer;
  private final Update latest;
  private final Design trial;

  /** Whether a new planner takes all its memory before the control thread sees it. */
  private boolean reserving;

  /** Whether the last trial was adopted, so that the next can go on from it without a copy. */
  private boolean trialIsLatest;

  Redesigner(Update first, Mailbox mailbox, Redesign redesign) {
    this.mailbox = mailbox;

    this.redesign = redesign;
    latest = first;
    designer = new Designer(first.design.structure());
    trial = first.design.copy();
  }

  static @Nullable EstimationBound newBound(Structure structure) {
    return structure.error().observer() == null ? null : structure.shape().newEstimationBound();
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
    if (plant != null) {
      trial.uncertainty().forPlant(plant);
    }
    boolean fact = plant != null || disturbance != null || noise != null;
    return finishTrial(plant == null ? latest.plant : plant, limits, anytime, fact);
  }

  /** Weights are a request, so a rejection changes nothing. */
  @Nullable Rejection updateCost(Weights weights) {
    return designWhole(
        latest.plant, latest.announced.copy(), latest.design.limits().sets(), weights);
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
    Structure old = latest.design.structureForBounds();
    double gap = latest.design.gap().getAsDouble();
    Uncertainty announced = latest.announced.copy();
    Structure refined;
    try {
      refined = old.withShape(old.shape().refined(announced, gap));
    } catch (NoSolutionException noBetterShape) {
      return;
    }
    if (refined != old
        && DesignResult.of(() -> refined, announced) instanceof Design fitted
        && fitted.gap().getAsDouble() < gap) {
      adopt(fitted);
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
      rejection = designWhole(plant, trial.uncertainty().copy(), wanted, weights());
    }
    if (rejection != null && fact) {
      latest.announce(plant);
      latest.announced.copyFrom(trial.uncertainty());
      latest.rejection = rejection;
      mailbox.post(latest);
    }
    return rejection;
  }

  private @Nullable Rejection designTrial(@Nullable LimitSets limits, boolean anytime) {
    try {
      if (limits != null) {
        trial.use(limits);
      }
      if (!trial.structure().shape().servesEveryUncertainty()) {
        Structure own = trial.structureForBounds();
        trial.use(own.withShape(own.shape().forUpdate(trial.uncertainty())));
      }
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
    Rejection second = designWhole(latest.model().plant(), trial.uncertainty(), limits, weights());
    if (second == null) {
      return null;
    }
    // With noise, gains change with the scale of W, so the second's scale is no promise.
    boolean admitsMore = second.largestScale() > (1 + CLEARLY_MORE) * first.largestScale();
    return first.limit() == null || (admitsMore && trial.uncertainty().noise() == null)
        ? second
        : first;
  }

  private Weights weights() {
    return latest.model().lqr().weights();
  }

  private @Nullable Rejection designWhole(
      Plant plant, Uncertainty uncertainty, LimitSets limits, Weights weights) {
    DesignResult result =
        redesign.of(latest.design.structure(), plant, uncertainty, limits, weights);
    if (result instanceof Design design) {
      adopt(design);
      return null;
    }
    return (Rejection) result;
  }

  @SuppressWarnings("ReferenceEquality") // A plant is replaced, never changed.
  void adopt(Design design) {
    Plant before = latest.model().plant();
    if (design.model().plant() != before && !before.holds(design.model().plant())) {
      latest.narrowingSince = latest.number + 1;
    }
    if (!design.structure().shape().isAlike(latest.design.structure().shape())) {
      latest.bound = newBound(design.structure());
    }
    if (design.structure() != latest.design.structure()) {
      var planner = new Planner(design);
      if (reserving) {
        planner.reserve();
      }
      latest.planner = planner;
    }
    latest.design.copyFrom(design);
    latest.announce(latest.model().plant());
    latest.announced.copyFrom(design.uncertainty());
    trialIsLatest = design == trial;
    latest.rejection = null;
    latest.number++;
    mailbox.post(latest);
  }

  void reserve() {
    latest.planner.reserve();
    reserving = true;
    trial.copyFrom(latest.design);
    designer.fit(trial, false);
  }
}
