package org.tubempc.mpc.internal.online;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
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
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * The writing side of online updates. It designs on a copy, so a failure leaves nothing half done.
 * Any thread may call it; two at once take turns, and the control thread's step never waits for it.
 */
public final class Updater {
  private static final double CLEARLY_MORE = 1e-9;

  final Mailbox mailbox;
  private final QpBackend backend;
  private final FreshDesigns fresh;
  private final Designer designer;
  private final Revision latest;
  private final Design trial;
  private final AtomicBoolean busy = new AtomicBoolean();

  /** Whether a new planner takes all its memory before the control thread sees it. */
  private boolean reserving;

  /** Whether the last trial was adopted, so that the next can go on from it without a copy. */
  private boolean trialIsLatest;

  /** Starts from a finished design. */
  public Updater(Design design, Prediction prediction, QpBackend backend, FreshDesigns fresh) {
    this.backend = backend;
    this.fresh = fresh;
    designer = new Designer(design.geometry());
    latest = new Revision(design, new Planner(prediction, backend), newBound(design.geometry()));
    trial = design.copy();
    mailbox = new Mailbox(latest);
  }

  /**
   * Announces whatever is not null, and designs for all that was last announced. Returns null, or
   * why no design was made.
   *
   * @param anytime whether the first valid set will do
   */
  public @Nullable Rejection update(
      @Nullable ConvexSet disturbance,
      @Nullable ConvexSet noise,
      @Nullable LimitSets limits,
      boolean anytime) {
    awaitTurn();
    try {
      return redesign(latest.plant, disturbance, noise, limits, anytime);
    } finally {
      busy.set(false);
    }
  }

  /** Announces a plant, with a W unless that is null. Returns null, or why no design was made. */
  public @Nullable Rejection remodel(Plant plant, @Nullable ConvexSet disturbance) {
    awaitTurn();
    try {
      return redesign(plant, disturbance, null, null, false);
    } finally {
      busy.set(false);
    }
  }

  private static @Nullable EstimationBound newBound(Geometry geometry) {
    return geometry.error().observer() == null ? null : geometry.shape().newEstimationBound();
  }

  /**
   * Designs the smallest tube for all that was last announced, on a new shape if the old one's gap
   * is too large. Returns null, or why no design was made.
   */
  public @Nullable Rejection refine() {
    awaitTurn();
    try {
      Rejection rejection = redesign(latest.plant, null, null, null, false);
      if (rejection == null) {
        narrowGap();
      }
      return rejection;
    } finally {
      busy.set(false);
    }
  }

  private void narrowGap() {
    Geometry old = latest.design.geometry();
    double gap = latest.design.gap().getAsDouble();
    Geometry refined;
    try {
      refined = old.withShape(old.shape().refined(latest.announced, gap));
    } catch (NoSolutionException noBetterShape) {
      return;
    }
    if (refined != old
        && Attempt.of(() -> refined, latest.announced) instanceof Attempt.Fitted fitted
        && fitted.design().gap().getAsDouble() < gap) {
      adopt(fitted.design());
    }
  }

  /** Returns the gap of the last design that was accepted. */
  public double gap() {
    DoubleSupplier gap;
    awaitTurn();
    try {
      gap = latest.design.gap();
    } finally {
      busy.set(false);
    }
    return gap.getAsDouble();
  }

  /** Widens the announced W to hold a box, unless another update is under way. Never waits. */
  boolean tryWiden(double[] lower, double[] upper) {
    if (!busy.compareAndSet(false, true)) {
      return false;
    }
    try {
      for (int j = 0; j < lower.length; j++) {
        lower[j] = Math.min(lower[j], latest.announced.lower(j));
        upper[j] = Math.max(upper[j], latest.announced.upper(j));
      }
      redesign(latest.plant, Box.of(lower, upper), null, null, false);
      return true;
    } finally {
      busy.set(false);
    }
  }

  private void awaitTurn() {
    while (!busy.compareAndSet(false, true)) {
      LockSupport.parkNanos(1_000);
    }
  }

  @SuppressWarnings("ReferenceEquality") // A plant is replaced, never changed.
  private @Nullable Rejection redesign(
      Plant plant,
      @Nullable ConvexSet disturbance,
      @Nullable ConvexSet noise,
      @Nullable LimitSets limits,
      boolean anytime) {
    if (!trialIsLatest) {
      trial.copyFrom(latest.design);
    }
    trialIsLatest = false;
    Uncertainty uncertainty = trial.uncertainty();
    uncertainty.set(
        disturbance == null ? latest.announced.disturbance() : disturbance,
        noise == null ? latest.announced.noise() : noise);
    LimitSets wanted = limits == null ? latest.design.limits().sets() : limits;
    Rejection rejection;
    if (plant == latest.model().plant()) {
      rejection = designTrial(limits, anytime);
      rejection = rejection == null ? null : designAfresh(wanted, rejection);
    } else {
      rejection = settle(fresh.remodel(latest.design.geometry(), plant, uncertainty, wanted));
    }
    if (rejection != null && (disturbance != null || noise != null || plant != latest.plant)) {
      // Limits are a request, but the plant, W and the noise are facts that the controller must
      // know of.
      latest.plant = plant;
      latest.announced.copyFrom(uncertainty);
      latest.rejected = true;
      mailbox.post(latest);
    }
    return rejection;
  }

  private @Nullable Rejection settle(Attempt attempt) {
    if (attempt instanceof Attempt.Fitted fitted) {
      adopt(fitted.design());
      return null;
    }
    return (Rejection) attempt;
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

  private void adopt(Design design) {
    adopt(design, latest.planner.prediction().of(design.geometry()));
  }

  private void adopt(Design design, Prediction prediction) {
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
    latest.rejected = false;
    latest.designNumber++;
    mailbox.post(latest);
  }

  /** Posts a finished design with the same settings. */
  public void restore(Design design, Prediction prediction) {
    awaitTurn();
    try {
      adopt(design, prediction);
    } finally {
      busy.set(false);
    }
  }

  /**
   * Takes the memory that steps and updates need, now and for every later design. Only the control
   * thread may call this.
   */
  public void reserve() {
    awaitTurn();
    try {
      reserving = true;
      latest.planner.reserve();
      trial.copyFrom(latest.design);
      designer.fit(trial, false);
    } finally {
      busy.set(false);
    }
  }
}
