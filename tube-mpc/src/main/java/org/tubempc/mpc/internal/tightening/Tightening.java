package org.tubempc.mpc.internal.tightening;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.Limit;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tube.Tube;

/**
 * What a tube leaves of each limit, for a plan and for the steady state that it aims at.
 *
 * <p>Every size here comes from its own limit: its bound, and the tube's width along it. So a
 * change of units changes nothing, and nor does a bound that is never reached.
 */
public final class Tightening {
  /** A steady state stays this share of a limit's range inside it: 1 - lambda in Limon et al. */
  private static final double STEADY_RESERVE = 0.01;

  /** The size of a limit at zero that no tube touches, as a share of its reach. */
  private static final double VANISHING = 1e-6;

  private final Geometry geometry;
  private final LimitTable limits;
  private final double[] margin;

  /** The part of each margin that the tube's centre takes. */
  private final double[] shift;

  private final double[] tightened;
  private final double[] steadyBound;

  /** The centre of the tube as an error, and what it adds to the pair (x, u). */
  private final double[] errorCenter;

  private final double[] center;

  Tightening(Geometry geometry) {
    this.geometry = geometry;
    limits = geometry.limits();
    margin = new double[limits.count()];
    shift = new double[margin.length];
    tightened = new double[margin.length];
    steadyBound = new double[margin.length];
    errorCenter = new double[geometry.error().dimension()];
    center = new double[geometry.model().states() + geometry.model().inputs()];
  }

  /** Tightens the limits by a multiple of a tube. */
  void apply(Tube tube, double factor) {
    for (int j = 0; j < errorCenter.length; j++) {
      errorCenter[j] = factor * tube.center(j);
    }
    geometry.error().effectOf(errorCenter, center);
    for (int i = 0; i < margin.length; i++) {
      margin[i] = factor * tube.margin(i);
      shift[i] = valueAtCenter(limits.get(i));
      tightened[i] = limits.get(i).bound() - margin[i];
    }
    boolean tracking = geometry.steady().isTracking();
    for (int i = 0; i < margin.length; i++) {
      steadyBound[i] = tightened[i] - (tracking ? STEADY_RESERVE * range(i) : 0);
    }
  }

  // At rest the previous input is the input, so the planned state is a prefix of the pair.
  private double valueAtCenter(Limit limit) {
    double value = Vectors.dot(limit.onState(), center);
    double[] onInput = limit.onInput();
    for (int j = 0; j < onInput.length; j++) {
      value += onInput[j] * center[center.length - onInput.length + j];
    }
    return value;
  }

  private double range(int limit) {
    return isTwoSided(limit)
        ? Math.max(0, tightened[limit] + tightened[limits.opposites()[limit]]) / 2
        : size(limit);
  }

  /** Returns whether a limit has an opposite one that does not merely stand for "no limit". */
  boolean isTwoSided(int limit) {
    int other = limits.opposites()[limit];
    return other != Opposites.NONE
        && limits.get(limit).distance() + limits.get(other).distance()
            <= LimitTable.NO_LIMIT * yardstick(limit);
  }

  /** Returns what other distances along a limit are compared with. At zero it asks the cost. */
  double yardstick(int limit) {
    double distance = Math.abs(limits.get(limit).distance());
    return distance > width(limit) ? distance : Math.max(width(limit), limits.costReach(limit));
  }

  /** Returns the size of a limit, which is above zero. */
  double size(int limit) {
    double size = Math.max(Math.abs(limits.get(limit).distance()), width(limit));
    return size > 0 ? size : VANISHING * limits.costReach(limit);
  }

  void copyFrom(Tightening other) {
    Vectors.copy(other.margin, margin);
    Vectors.copy(other.shift, shift);
    Vectors.copy(other.tightened, tightened);
    Vectors.copy(other.steadyBound, steadyBound);
    Vectors.copy(other.errorCenter, errorCenter);
    Vectors.copy(other.center, center);
  }

  /** Returns the support of the tube along a limit. */
  public double margin(int limit) {
    return margin[limit];
  }

  /** Returns how far the tube reaches from its centre along a limit. */
  public double width(int limit) {
    return Math.abs(margin[limit] - shift[limit]);
  }

  /** Returns the bound that a plan must keep, measured from the origin. */
  public double tightened(int limit) {
    return tightened[limit];
  }

  /** Returns the bound that a steady state must keep. */
  public double steadyBound(int limit) {
    return steadyBound[limit];
  }

  /** Returns the centre of the tube as an error. The array is this object's own. */
  public double[] errorCenter() {
    return errorCenter;
  }

  /** Returns what that centre adds to the pair (x, u). The array is this object's own. */
  public double[] center() {
    return center;
  }
}
