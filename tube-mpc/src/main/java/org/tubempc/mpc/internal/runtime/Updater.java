package org.tubempc.mpc.internal.runtime;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Rejection;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.model.Weights;
import org.tubempc.mpc.internal.design.tube.EstimationBound;
import org.tubempc.sets.ConvexSet;

/**
 * The writing side of online updates. Any thread may call it; two at once take turns, and the
 * control thread's step never waits for it. Its workspaces are made by the first call.
 */
public final class Updater {
  final Mailbox mailbox;

  private final Design first;

  private final Redesign redesign;
  private final AtomicBoolean busy = new AtomicBoolean();
  private final Planner firstPlanner;
  private final @Nullable EstimationBound firstBound;
  private @Nullable Redesigner redesigner;

  /** Starts from a finished design, which nobody changes. */
  public Updater(Design design, Redesign redesign) {
    this.redesign = redesign;
    first = design;
    firstPlanner = new Planner(design);
    firstBound = Redesigner.newBound(design.structure());
    mailbox = new Mailbox(firstUpdate());
  }

  private Update firstUpdate() {
    return new Update(first, firstPlanner, firstBound);
  }

  private void awaitTurn() {
    while (!busy.compareAndSet(false, true)) {
      LockSupport.parkNanos(1_000);
    }
  }

  private Redesigner redesigner() {
    if (redesigner == null) {
      mailbox.open(this::firstUpdate);
      redesigner = new Redesigner(firstUpdate(), mailbox, redesign);
    }
    return redesigner;
  }

  /**
   * Announces whatever is not null, and designs for all that was last announced. Returns null, or
   * why no design was made.
   *
   * @param anytime whether the first valid set will do
   */
  public @Nullable Rejection update(
      @Nullable Plant plant,
      @Nullable ConvexSet disturbance,
      @Nullable ConvexSet noise,
      @Nullable LimitSets limits,
      boolean anytime) {
    awaitTurn();
    try {
      return redesigner().update(plant, disturbance, noise, limits, anytime);
    } finally {
      busy.set(false);
    }
  }

  /**
   * Designs for other weights, and all that was last announced. Returns null, or why no design was
   * made.
   */
  public @Nullable Rejection updateCost(Weights weights) {
    awaitTurn();
    try {
      return redesigner().updateCost(weights);
    } finally {
      busy.set(false);
    }
  }

  /**
   * Designs the smallest tube for all that was last announced, on a new shape if the old one's gap
   * is too large. Returns null, or why no design was made.
   */
  public @Nullable Rejection refine() {
    awaitTurn();
    try {
      return redesigner().refine();
    } finally {
      busy.set(false);
    }
  }

  /** Returns the gap of the last design that was accepted. */
  public double gap() {
    DoubleSupplier gap;
    awaitTurn();
    try {
      gap = (redesigner == null ? first : redesigner.latestDesign()).gap();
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
      redesigner().widen(lower, upper);
      return true;
    } finally {
      busy.set(false);
    }
  }

  /** Posts a finished design with the same settings. */
  void restore(Design design) {
    awaitTurn();
    try {
      redesigner().adopt(design);
    } finally {
      busy.set(false);
    }
  }

  /**
   * Takes the memory that steps and updates need, now and for every later design. Only the control
   * thread may call this.
   */
  void reserve() {
    awaitTurn();
    try {
      redesigner().reserve();
    } finally {
      busy.set(false);
    }
  }
}
