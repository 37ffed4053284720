package org.tubempc.mpc.internal.terms;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.Tightening;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;
import org.tubempc.mpc.internal.design.tube.Tube;
import org.tubempc.mpc.internal.problem.FaceBounds;
import org.tubempc.mpc.internal.problem.LimitBounds;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.Opposites;

/** Fills in the constraints of a step's problem: the tightened limits, and how z_0 is tied to x. */
public final class TighteningTerm {
  private final StepProblem problem;
  private final Structure structure;

  /** The number of the design that the problem was last filled in for. */
  private long filledFor = -1;

  /** Prepares to fill in a problem. */
  public TighteningTerm(StepProblem problem) {
    this.problem = problem;
    structure = problem.design().structure();
  }

  /**
   * Fills in the constraints for the problem's state.
   *
   * @param number equal for designs with the same numbers
   * @param taken how much of the tube the estimation error may take, if there is one
   */
  public void fill(Design design, long number, double @Nullable [] taken) {
    boolean changed = number != filledFor;
    filledFor = number;
    problem.setTightening(design, taken);
    if (changed || problem.isVarying()) {
      fillLimits(design.tightening());
    }
    if (changed) {
      fillRoundingLoad(problem.limits());
    }
    if (changed || taken != null) {
      fillFaces(design.tube(), taken);
    }

    problem.setStartGiven(design.tube().startsAtState());
    for (int i = 0; problem.isStartGiven() && i < problem.start().length; i++) {
      problem.start()[i] = problem.state()[i] - design.tightening().errorCenter()[i];
    }
  }

  private void fillLimits(Tightening tightening) {
    LimitTable limits = problem.design().limits();
    LimitBounds out = problem.limits();
    problem.renewBounds();
    for (int i = 0; i < limits.count(); i++) {
      Limit limit = limits.get(i);
      out.bound()[i] = tightening.tightened(i);
      out.steadyBound()[i] = tightening.steadyBound(i);
      out.size()[i] = limit.size() + tightening.width(i);
      out.atZero()[i] = limit.size() <= tightening.width(i) && !limit.isOnModel();
      out.reserve()[i] =
          limit.quantity() == Quantity.INPUT || limit.isOnModel() ? reserve(out, i) : 0;
      out.tolerance()[i] =
          out.reserve()[i] > 0 ? out.reserve()[i] : Tolerances.LIMIT * out.size()[i];
      // Where the tube is wider than a soft band, the plan aims at the middle of the band.
      int other = limits.opposites()[i];
      if (limit.quantity() == Quantity.SOFT && other != Opposites.NONE) {
        out.bound()[i] =
            Math.max(out.bound()[i], (out.bound()[i] - tightening.tightened(other)) / 2);
      }
    }
  }

  private void fillRoundingLoad(LimitBounds out) {
    Arrays.fill(out.roundingLoad(), 0);
    for (int i = 0; i < structure.limits().hardCount(); i++) {
      double share =
          out.atZero()[i] ? Double.NaN : 2 * Tolerances.ROUNDING_CHARGE / out.tolerance()[i];
      for (int j = 0; j < out.roundingLoad().length; j++) {
        out.roundingLoad()[j] =
            Math.max(
                out.roundingLoad()[j], share * structure.prediction().rounding().onLimits()[j][i]);
      }
    }
  }

  private double reserve(LimitBounds bounds, int limit) {
    double atRest = structure.steady().count() > 0 ? bounds.steadyBound()[limit] : 0;
    double room = Math.max(0, bounds.bound()[limit] - atRest);
    double ofRoom = bounds.atZero()[limit] ? Tolerances.ZERO_LIMIT_RESERVE * room : 0;
    return Math.min(Math.max(Tolerances.INPUT_RESERVE * bounds.size()[limit], ofRoom), room / 2);
  }

  private void fillFaces(Tube tube, double @Nullable [] taken) {
    TubeFaces faces = structure.prediction().faces();
    FaceBounds out = problem.faces();
    for (int i = 0; i < faces.count(); i++) {
      out.offset()[i] = faces.scale()[i] * (tube.faceOffset(i) - (taken == null ? 0 : taken[i]));
      out.size()[i] = faces.scale()[i] * tube.faceWidth(i);
    }
    for (int k = 0; k < out.middle().length; k++) {
      double upper = out.relaxed(faces.scanned()[k]);
      out.middle()[k] = upper;
      if (k < out.reach().length) {
        double lower = out.relaxed(faces.opposite()[k]);
        out.middle()[k] = (upper - lower) / 2;
        out.reach()[k] =
            (upper + lower) / 2 + Tolerances.SUM_ROUNDING * (Math.abs(upper) + Math.abs(lower));
      }
    }
  }
}
