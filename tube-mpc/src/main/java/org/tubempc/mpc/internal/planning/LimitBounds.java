package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.limits.Limit;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.limits.Quantity;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Tightening;
import org.tubempc.mpc.internal.tube.Tube;

/**
 * The right-hand side of each limit, as a solve aims at it and as a scan holds a plan to it.
 *
 * <p>An input is clipped to its limits before it is applied, and what is clipped acts as a
 * disturbance that no tube allows for. So the tolerance of an input limit lies inside it: later
 * stages keep that much in reserve, and the first may go up to the limit but not past it.
 */
final class LimitBounds implements Relief {
  private static final double ZERO_LIMIT_RESERVE = 1e-9;

  /** What an active row is put on, for a stage and for the steady state. */
  final double[] aim;

  final double[] steadyAim;

  /** What a stage may reach before it counts as violated. */
  final double[] allowed;

  /** The size of each limit, which {@link Tolerances} are shares of. */
  final double[] size;

  /** Whether a limit is at zero, and so has no size that rounding could be held to. */
  final boolean[] atZero;

  /** Grows whenever the bounds change. */
  long version;

  private final LimitTable limits;
  private final boolean tracking;
  private final boolean delayed;
  private final boolean[] onStateAlone;
  private final double[] tightened;
  private final double[] steadyBound;

  private final double[] reserve;

  /** What the first stage is spared: the reserve, and rounding that has not happened yet. */
  private final double[] excused;

  private @Nullable Tube tube;
  private double @Nullable [] taken;
  private int strictStages;

  private final int softStages;
  private boolean softening = true;

  LimitBounds(Geometry geometry, Horizon horizon) {
    softStages = horizon.softStages();
    limits = geometry.limits();
    tracking = geometry.steady().isTracking();
    delayed = geometry.model().plant().delay() > 0;
    int count = limits.count();
    aim = new double[count];
    steadyAim = new double[count];
    allowed = new double[count];
    size = new double[count];
    atZero = new boolean[count];
    tightened = new double[count];
    steadyBound = new double[count];
    reserve = new double[count];
    excused = new double[count];
    onStateAlone = new boolean[count];
    for (int i = 0; i < count; i++) {
      onStateAlone[i] = limits.get(i).isOnStateAlone();
    }
  }

  void load(Tightening tightening) {
    for (int i = 0; i < size.length; i++) {
      Limit limit = limits.get(i);
      double bound = limit.size();
      size[i] = bound + tightening.width(i);
      atZero[i] = bound <= tightening.width(i);
      steadyBound[i] = tightening.steadyBound(i);
      reserve[i] = limit.quantity() == Quantity.INPUT ? reserve(tightening, i) : 0;
      tightened[i] = tightening.tightened(i) - reserve[i];
    }
    // Where the tube is wider than a soft band, the plan aims at the middle of it.
    for (int i = limits.hardCount(); i < size.length; i++) {
      int other = limits.opposites()[i];
      if (other != Opposites.NONE) {
        tightened[i] =
            Math.max(tightened[i], (tightening.tightened(i) - tightening.tightened(other)) / 2);
      }
    }
    forSolving();
  }

  /** Sets whether solves heed the soft limits. */
  void heedSoftLimits(boolean heed) {
    softening = heed;
    forSolving();
  }

  /** Returns whether a limit counts at a stage. */
  boolean counts(int stage, int limit) {
    return limit < limits.hardCount() || (softening && stage < softStages);
  }

  /** Takes the tube that gives early stages room, and what an estimation error takes of that. */
  void loadRelief(Tube newTube, double @Nullable [] newTaken) {
    tube = newTube;
    taken = newTaken;
    strictStages = newTaken == null ? 0 : newTube.strictStages(newTaken);
  }

  private double reserve(Tightening tightening, int limit) {
    double atRest = tracking ? steadyBound[limit] : 0;
    double room = Math.max(0, tightening.tightened(limit) - atRest);
    // A limit at zero has no size to take a share of, so it takes one of its room.
    double ofRoom = atZero[limit] ? ZERO_LIMIT_RESERVE * room : 0;
    return Math.min(Math.max(Tolerances.INPUT_LIMIT * size[limit], ofRoom), room / 2);
  }

  void forSolving() {
    for (int i = 0; i < size.length; i++) {
      set(i, 0, (reserve[i] > 0 ? Tolerances.SOLVED_INPUT : Tolerances.SOLVED) * size[i]);
      excused[i] = reserve[i];
    }
    if (!softening) {
      liftSoftLimits();
    }
  }

  private void liftSoftLimits() {
    Arrays.fill(allowed, limits.hardCount(), allowed.length, Double.POSITIVE_INFINITY);
  }

  /** Sets the bounds that a plan must keep if its rounding is charged to each limit as given. */
  void forChecking(double[] charge) {
    for (int i = 0; i < size.length; i++) {
      set(i, charge[i], tolerance(i));
      excused[i] =
          reserve[i] > 0
              ? Math.max(0, charge[i]) + Tolerances.SOLVED_INPUT * size[i]
              : unrounded(i, charge[i], charge[i]);
    }
    liftSoftLimits();
  }

  /** Sets bounds from within which a plan of about the same size passes that check. */
  void forRepair(double[] charge) {
    for (int i = 0; i < size.length; i++) {
      double tolerance = tolerance(i);
      double backOff = 2 * Math.max(0, charge[i] - tolerance / 2);
      set(i, backOff, (tolerance + Math.abs(charge[i])) / 4);
      excused[i] = unrounded(i, backOff, charge[i]);
    }
    liftSoftLimits();
  }

  private double unrounded(int limit, double backOff, double charge) {
    // The first stage is the present, which earlier rounding may have moved, unless inputs are
    // delayed.
    return charge > 0 && onStateAlone[limit] ? backOff + (delayed ? 0 : charge) : 0;
  }

  private void set(int limit, double backOff, double slack) {
    version++;
    aim[limit] = tightened[limit] - backOff;
    steadyAim[limit] = Math.min(steadyBound[limit], aim[limit] - backOff);
    allowed[limit] = aim[limit] + slack + limits.get(limit).rounding();
  }

  @Override
  public double at(int stage, int limit) {
    double relief = tube == null ? 0 : tube.relief(stage, limit, taken);
    if (limit >= limits.hardCount()) {
      return stage < softStages ? Math.max(0, relief) : Double.POSITIVE_INFINITY;
    }
    return (stage == 0 ? excused[limit] : 0) + relief;
  }

  @Override
  public int strictStages() {
    return strictStages;
  }

  /** Returns by how much a limit may be missed if it contradicts others. */
  double allowance(int limit) {
    return tolerance(limit) + limits.get(limit).rounding();
  }

  /** Returns by how much a plan that is used may miss what a solve aims at. */
  double tolerance(int limit) {
    return reserve[limit] > 0 ? reserve[limit] : Tolerances.LIMIT * size[limit];
  }

  boolean isOnStateAlone(int limit) {
    return onStateAlone[limit];
  }
}
