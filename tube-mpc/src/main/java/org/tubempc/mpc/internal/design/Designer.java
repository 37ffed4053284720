package org.tubempc.mpc.internal.design;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

/**
 * Turns a W into a design: the tube, then the tightened limits, then the test that a steady state
 * is left. One thread at a time owns an instance.
 */
public final class Designer {
  private static final int BISECTIONS = 40;
  private static final double ENDLESS_SCALE = 1e30;

  private SteadyFeasibility feasibility;

  /** Creates a workspace, which is quickest for this structure. */
  public Designer(Structure structure) {
    feasibility = new SteadyFeasibility(structure);
  }

  /**
   * Fits a design to the uncertainty that it holds. Returns null, or why that failed; the design
   * must then not be used.
   *
   * @param anytime whether the first valid tube will do, if it fits
   */
  public @Nullable Rejection fit(Design design, boolean anytime) {
    if (feasibility.limits != design.limits()) {
      feasibility = new SteadyFeasibility(design.structure());
    }
    try {
      return (anytime && fits(design, true)) || fits(design, false) ? null : explain(design);
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  boolean fits(Design design, boolean anytime) {
    design.fitTube(anytime);
    return leavesRoom(design, 1);
  }

  private boolean leavesRoom(Design design, double factor) {
    return leavesRoom(design, factor, 1);
  }

  private boolean leavesRoom(Design design, double factor, double measuredFactor) {
    design.tightening().apply(design.tube(), factor, measuredFactor);
    return feasibility.exists(design.tightening());
  }

  private Rejection explain(Design design) {
    SteadyFeasibility.Shortage shortage = feasibility.shortage(design.tightening());
    Design trial = design.copy();
    ConvexSet disturbance = design.uncertainty().disturbance();
    double scale = fitsScaled(trial, disturbance, 0) ? largestScale(trial, disturbance, 0.5) : 0;
    // Rounding down keeps the printed scale one that fits.
    String remedy =
        scale > 0
            ? "W would fit if scaled by " + Text.number(scale * (1 - 1e-5)) + " or less"
            : "No scale of W would fit, " + lackOfSteadyState(trial);
    return Rejection.noRoom(design, shortage.limit(), shortage.amount(), scale, remedy);
  }

  private String lackOfSteadyState(Design undisturbed) {
    Model model = undisturbed.structure().model();
    if (leavesRoom(undisturbed, 0, 0)) {
      boolean noisy = undisturbed.uncertainty().noise() != null;
      return model.feedforward() == null
          ? "as the noise and the initial error leave no room by themselves"
          : "as the range of the measured disturbance"
              + (noisy ? ", with the noise and the initial error," : "")
              + " leaves no room by itself"
              + (model.share() == 0
                  ? ""
                  : ". Its feed-forward needs room in the input limits, and for a jump across the range in the rate limits");
    }
    Optional<String> frozen = InputAdvice.forFrozenInput(undisturbed.structure());
    if (frozen.isPresent()) {
      return frozen.get();
    }
    if (undisturbed.structure().steady().isTracking()) {
      return "as the plant has no steady state strictly inside the limits. Check the limits, and"
          + " that the input can hold the plant against its offset";
    }
    return Text.format(
        "as the regulator aims at x = %s with u = %s, which is not strictly inside %s. %s",
        Text.vector(Arrays.copyOf(model.originState(), model.states())),
        Text.vector(model.originInput()),
        undisturbed.limits().get(feasibility.shortage(undisturbed.tightening()).limit()).name(),
        InputAdvice.forOpposedPair(undisturbed.structure())
            .orElse(
                "Give the plant an operatingPoint inside the limits, or follow a reference with tracking"));
  }

  /** Returns the largest multiple of its W that a fitted design has room for, or infinity. */
  double largestScale(Design design) {
    Design trial = design.copy();
    ConvexSet disturbance = design.uncertainty().disturbance();
    double fitting = 1;
    while (fitsScaled(trial, disturbance, 2 * fitting)) {
      fitting *= 2;
      if (fitting > ENDLESS_SCALE) {
        return Double.POSITIVE_INFINITY;
      }
    }
    return largestScale(trial, disturbance, fitting);
  }

  /** Finds that multiple, which is known to be under twice a guess. */
  private double largestScale(Design trial, ConvexSet disturbance, double guess) {
    double fitting = guess;
    while (fitting > Double.MIN_NORMAL && !fitsScaled(trial, disturbance, fitting)) {
      fitting /= 2;
    }
    double step = fitting;
    for (int k = 0; k < BISECTIONS; k++) {
      step /= 2;
      fitting += fitsScaled(trial, disturbance, fitting + step) ? step : 0;
    }
    return fitting;
  }

  // Margins are proportional to W, unless noise or a measured disturbance shares the tube.
  private boolean fitsScaled(Design trial, ConvexSet disturbance, double factor) {
    Uncertainty uncertainty = trial.uncertainty();
    if (uncertainty.noise() == null && trial.structure().error().partialFeedforward() == null) {
      return leavesRoom(trial, factor);
    }
    double[][] scaling = Matrices.scale(factor, Matrices.identity(disturbance.dimension()));
    uncertainty.replace(LinearImage.of(scaling, disturbance), null);
    try {
      return fits(trial, false);
    } catch (NoSolutionException noTube) {
      return false;
    }
  }
}
