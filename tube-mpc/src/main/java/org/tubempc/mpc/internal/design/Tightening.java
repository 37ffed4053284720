package org.tubempc.mpc.internal.design;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.mpc.internal.design.tube.Tube;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * The tightened limits, for a plan and for the steady state that it aims at.
 *
 * <p>Every size here comes from its own limit: its bound, and the tube's width along it. So a
 * change of units changes nothing, and nor does a bound that is never reached.
 */
public final class Tightening {

  private final Structure structure;
  private final LimitTable limits;
  private final double[] margin;

  /** The part of each margin that the tube's centre takes. */
  private final double[] shift;

  private final double[] tightened;
  private final double[] steadyBound;

  /** The centre of the tube as an error, and what it adds to the pair (x, u). */
  private final double[] errorCenter;

  private final double[] center;

  /** W's supports along each limit at each step of the delay, and the effect of W's middle on x. */
  private final double[] delaySupports;

  private final double[] delayCenter;

  /** What the noise adds to each limit. */
  private final double[] ofNoise;

  private final double[] expectedInnovation;
  private final double[] scratch;

  Tightening(Structure structure, LimitTable limits) {
    delaySupports = structure.outer().newSupports();
    scratch = delaySupports.clone();
    delayCenter =
        new double[structure.model().plant().delay() == 0 ? 0 : structure.model().states()];
    expectedInnovation = new double[structure.error().innovationLength()];
    this.structure = structure;
    this.limits = limits;
    margin = new double[limits.count()];
    shift = new double[margin.length];
    ofNoise = new double[margin.length];
    tightened = new double[margin.length];
    steadyBound = new double[margin.length];
    errorCenter = new double[structure.error().dimension()];
    center = new double[structure.model().states() + structure.model().inputs()];
  }

  /** Measures what an uncertainty does besides the tube that has been fitted to it. */
  void measure(Uncertainty uncertainty, Tube tube) {
    Model model = structure.model();
    structure.outer().measure(uncertainty.disturbance(), delaySupports);
    for (int i = 0; i < delayCenter.length; i++) {
      delayCenter[i] = 0;
      for (int j = 0; j < delayCenter.length; j++) {
        delayCenter[i] += model.delaySum()[i][j] * uncertainty.middle(j);
      }
    }
    for (int i = 0; i < ofNoise.length; i++) {
      ofNoise[i] = limits.get(i).ofNoise(uncertainty.noise());
    }
    Observer observer = structure.error().observer();
    for (int i = 0; i < expectedInnovation.length; i++) {
      expectedInnovation[i] = uncertainty.middle(observer == null ? i : model.states() + i);
      for (int j = 0; observer != null && j < model.states(); j++) {
        expectedInnovation[i] += observer.c()[i][j] * tube.center(model.planned() + j);
      }
    }
  }

  /**
   * Tightens the limits.
   *
   * @param factor on the tube, and on what W does during a delay
   * @param measuredFactor on what a measured disturbance and the noise take besides
   */
  void apply(Tube tube, double factor, double measuredFactor) {
    OuterMargins outer = structure.outer();
    int delay = structure.model().plant().delay();
    for (int j = 0; j < errorCenter.length; j++) {
      errorCenter[j] = factor * tube.center(j);
    }
    structure.error().effectOf(errorCenter, center);
    Vectors.addScaled(factor, delayCenter, center);
    for (int i = 0; i < margin.length; i++) {
      margin[i] =
          factor * (tube.margin(i) + outer.ofDisturbance(delaySupports, delay, i))
              + (limits.get(i).onLockedInputs() ? 1 : measuredFactor) * fixedMargin(i);
      shift[i] = limits.get(i).valueAt(center);
      margin[i] += backOff(i) * (limits.get(i).size() + width(i)) + ofRounding(i);
    }
    findBounds();
  }

  /**
   * Returns the share of a limit's size that is taken off it, so that its tolerance lies inside.
   */
  public double backOff(int limit) {
    return structure.rounding().backOff()[limit];
  }

  /** Returns what is taken off it besides, for a tolerance that rounding has made larger. */
  public double ofRounding(int limit) {
    return backOff(limit) > 0 ? structure.rounding().tolerance()[limit] : 0;
  }

  /** Takes the margins (1 - t) from + t to. Of the result, only the bounds and sizes are valid. */
  void interpolate(Tightening from, Tightening to, double t) {
    for (int i = 0; i < margin.length; i++) {
      margin[i] = from.margin[i] + t * (to.margin[i] - from.margin[i]);
      shift[i] = from.shift[i] + t * (to.shift[i] - from.shift[i]);
    }
    findBounds();
  }

  private void findBounds() {
    for (int i = 0; i < margin.length; i++) {
      tightened[i] = limits.get(i).bound() - margin[i];
    }
    boolean movable = structure.steady().count() > 0;
    for (int i = 0; i < margin.length; i++) {
      steadyBound[i] = tightened[i] - (movable ? Tolerances.STEADY_RESERVE * range(i) : 0);
    }
  }

  /**
   * Returns by how much g_s falls if a schedule narrows a limit and its opposite. That is less than
   * the narrowing, as the reserve is a share of the range that is left.
   */
  public double steadyNarrowing(int limit, double narrowing, double ofOpposite) {
    if (narrowing == 0 && ofOpposite == 0) {
      return 0;
    }
    double range =
        isTwoSided(limit)
            ? Math.max(0, range(limit) - (narrowing + ofOpposite) / 2)
            : size(limit, narrowing);
    return narrowing
        - Math.max(0, tightened[limit] - steadyBound(limit) - Tolerances.STEADY_RESERVE * range);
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
        && !limits.get(limit).isOnModel()
        && limits.get(limit).distance() + limits.get(other).distance()
            <= Tolerances.NO_LIMIT * referenceSize(limit);
  }

  /** Returns a limit's distance, or if the tube is wider, the larger of width and cost reach. */
  double referenceSize(int limit) {
    Limit row = limits.get(limit);
    double distance = row.isOnModel() ? row.size() : Math.abs(row.distance());
    return distance > width(limit) ? distance : Math.max(width(limit), limits.costReach(limit));
  }

  /** Returns the size of a limit, which is above zero. */
  double size(int limit) {
    return size(limit, 0);
  }

  private double size(int limit, double narrowing) {
    if (limits.get(limit).isOnModel()) {
      return limits.get(limit).size() + width(limit);
    }
    double size = Math.max(Math.abs(limits.get(limit).distance() - narrowing), width(limit));
    return size > 0 ? size : Tolerances.ZERO_LIMIT_SIZE * limits.costReach(limit);
  }

  void copyFrom(Tightening other) {
    Vectors.copy(other.margin, margin);
    Vectors.copy(other.shift, shift);
    Vectors.copy(other.ofNoise, ofNoise);
    Vectors.copy(other.tightened, tightened);
    Vectors.copy(other.steadyBound, steadyBound);
    Vectors.copy(other.errorCenter, errorCenter);
    Vectors.copy(other.center, center);
    Vectors.copy(other.delaySupports, delaySupports);
    Vectors.copy(other.delayCenter, delayCenter);
    Vectors.copy(other.expectedInnovation, expectedInnovation);
  }

  /**
   * Returns whether other sets take no more besides the tube: W during the delay, and the noise of
   * a limit on the measurement. Allocates nothing.
   */
  boolean covers(Uncertainty other) {
    for (int i = 0; i < ofNoise.length; i++) {
      double most = ofNoise[i] + Tolerances.COVERED * Math.abs(ofNoise[i]);
      if (!(limits.get(i).ofNoise(other.noise()) <= most)) {
        return false;
      }
    }
    structure.outer().measure(other.disturbance(), scratch);
    for (int k = 0; k < scratch.length; k++) {
      if (!(scratch[k] <= delaySupports[k] + Tolerances.COVERED * Math.abs(delaySupports[k]))) {
        return false;
      }
    }
    return true;
  }

  /** Returns the tightening of a limit for the disturbances in the first steps of the delay. */
  public double delayMargin(int steps, int limit) {
    return structure.outer().ofDisturbance(delaySupports, steps, limit)
        + fixedDelayMargin(steps, limit);
  }

  /** Returns the part of that which does not depend on W. */
  public double fixedDelayMargin(int steps, int limit) {
    return structure.outer().ofMeasured(steps, limit) + ofNoise[limit];
  }

  /** Returns the part of a margin that depends neither on W nor on the tube. */
  public double fixedMargin(int limit) {
    return structure.outer().fixed(limit) + ofNoise[limit];
  }

  /** Returns the innovation that the tube is centred on. The array is this object's own. */
  public double[] expectedInnovation() {
    return expectedInnovation;
  }

  /** Returns all that is taken off a limit's bound. */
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
