package org.tubempc.mpc.internal.online;

import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.limits.Quantity;
import org.tubempc.mpc.internal.planning.Planner;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Designer;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;

/**
 * The writing side of online updates. It designs on a copy, so a failure leaves nothing half done.
 * Any thread may call it; two at once take turns, and the control thread's step never waits for it.
 */
public final class Updater {
  final Mailbox mailbox;
  private final QpBackend backend;
  private final Designer designer;
  private final Revision latest;
  private final Design trial;
  private final AtomicBoolean busy = new AtomicBoolean();

  /** Whether a new planner takes all its memory before the control thread sees it. */
  private boolean reserving;

  /** Starts from a finished design. */
  public Updater(Design design, Prediction prediction, QpBackend backend) {
    this.backend = backend;
    designer = new Designer(design.geometry());
    latest = new Revision(design, new Planner(prediction, backend));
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
      @Nullable Map<Quantity, Polyhedron> limits,
      boolean anytime) {
    awaitTurn();
    try {
      return redesign(disturbance, noise, limits, anytime);
    } finally {
      busy.set(false);
    }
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
      redesign(Box.of(lower, upper), null, null, false);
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

  private @Nullable Rejection redesign(
      @Nullable ConvexSet disturbance,
      @Nullable ConvexSet noise,
      @Nullable Map<Quantity, Polyhedron> limits,
      boolean anytime) {
    trial.copyFrom(latest.design);
    Uncertainty uncertainty = trial.uncertainty();
    uncertainty.set(
        disturbance == null ? latest.announced.disturbance() : disturbance,
        noise == null ? latest.announced.noise() : noise);
    Rejection rejection = designTrial(limits, anytime);
    if (rejection != null && (disturbance != null || noise != null)) {
      // Limits are a request, but W and the noise are facts that the controller must know of.
      latest.announced.copyFrom(uncertainty);
      latest.rejected = true;
      mailbox.post(latest);
    }
    return rejection;
  }

  private @Nullable Rejection designTrial(
      @Nullable Map<Quantity, Polyhedron> limits, boolean anytime) {
    try {
      Geometry geometry = limits == null ? trial.geometry() : trial.geometry().withLimits(limits);
      trial.use(geometry.withShape(geometry.shape().forUpdate(trial.uncertainty())));
      Rejection rejection = designer.fit(trial, anytime);
      if (rejection == null) {
        Prediction known = latest.planner.prediction();
        adopt(
            trial,
            known.isFor(trial.geometry())
                ? known
                : new Prediction(trial.geometry(), known.horizon()));
      }
      return rejection;
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  private void adopt(Design design, Prediction prediction) {
    if (latest.planner.prediction() != prediction) {
      var planner = new Planner(prediction, backend);
      if (reserving) {
        planner.reserve();
      }
      latest.planner = planner;
    }
    latest.design.copyFrom(design);
    latest.announced.copyFrom(design.uncertainty());
    latest.rejected = false;
    latest.designNumber++;
    mailbox.post(latest);
  }

  /** Posts a finished design for the same plant. */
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
