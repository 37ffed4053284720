package org.tubempc.mpc.internal.online;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.internal.model.LimitTable;
import org.tubempc.mpc.internal.planning.Planner;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.tightening.Designer;
import org.tubempc.mpc.internal.tightening.LimitGeometry;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.mpc.internal.tightening.Tube;
import org.tubempc.mpc.internal.tightening.TubeShape;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * The writing side of online updates. It designs on a copy, so a failure leaves nothing half done.
 * Any thread may call it; two at once take turns, and the control thread's step never waits for it.
 */
public final class Updater {
  final Mailbox mailbox;

  private final TubeShape shape;
  private final QpBackend backend;
  private final Designer designer;
  private final Revision latest;
  private final Tube trial;
  private final AtomicBoolean busy = new AtomicBoolean();

  /** Starts from a finished design. */
  public Updater(Tube design, Prediction prediction, QpBackend backend) {
    shape = design.shape;
    this.backend = backend;
    designer = new Designer(shape);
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
      @Nullable Limits limits,
      boolean anytime) {
    awaitTurn();
    try {
      return redesign(disturbance, noise, limits, anytime);
    } finally {
      busy.set(false);
    }
  }

  /** Widens the announced W to hold a box, unless another update is under way. Never waits. */
  boolean tryWiden(double[] extent) {
    if (!busy.compareAndSet(false, true)) {
      return false;
    }
    try {
      int n = extent.length / 2;
      double[] known = latest.announced.disturbanceExtent;
      double[] lower = new double[n];
      double[] upper = new double[n];
      Arrays.setAll(upper, j -> Math.max(known[j], extent[j]));
      Arrays.setAll(lower, j -> -Math.max(known[n + j], extent[n + j]));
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
      @Nullable Limits limits,
      boolean anytime) {
    trial.copyFrom(latest.tube);
    if (limits != null) {
      trial.use(new LimitGeometry(shape, new LimitTable(shape.model, limits)));
    }
    designer.measure(
        disturbance == null ? latest.announced.disturbance : disturbance,
        noise == null ? latest.announced.noise : noise,
        trial.uncertainty);
    Rejection rejection = designer.design(trial, anytime);
    if (rejection == null) {
      adopt(
          trial,
          limits == null ? latest.planner : new Planner(new Prediction(trial.limits), backend));
    } else if (disturbance != null || noise != null) {
      // Limits are a request, but W and the noise are facts that the controller must know of.
      latest.announced.copyFrom(trial.uncertainty);
      latest.rejected = true;
      mailbox.post(latest);
    }
    return rejection;
  }

  private void adopt(Tube design, Planner planner) {
    latest.tube.copyFrom(design);
    latest.planner = planner;
    latest.terminal.load(planner.prediction, latest.tube, latest.terminal);
    latest.announced.copyFrom(design.uncertainty);
    latest.rejected = false;
    latest.designNumber++;
    mailbox.post(latest);
  }

  /** Posts a finished design of the same shape. */
  public void restore(Tube design, Prediction prediction) {
    awaitTurn();
    try {
      adopt(
          design,
          latest.planner.prediction == prediction
              ? latest.planner
              : new Planner(prediction, backend));
    } finally {
      busy.set(false);
    }
  }

  /** Runs an update without posting it, which sizes every workspace that one uses. */
  public void rehearse() {
    awaitTurn();
    try {
      trial.copyFrom(latest.tube);
      designer.measure(trial.uncertainty.disturbance, trial.uncertainty.noise, trial.uncertainty);
      designer.design(trial, false);
    } finally {
      busy.set(false);
    }
  }
}
