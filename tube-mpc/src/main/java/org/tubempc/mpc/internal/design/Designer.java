package org.tubempc.mpc.internal.design;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.design.model.Model;

/**
 * Turns a W into a design: the tube, then the tightened limits, then the test that a steady state
 * is left. One thread at a time owns an instance.
 */
public final class Designer {

  private static final String NOR_WITHOUT_MODELS = "W would not fit with an exact model either";

  private SteadyFeasibility feasibility;

  /** Creates a workspace, which is quickest for this structure. */
  public Designer(Structure structure) {
    feasibility = new SteadyFeasibility(structure, 1);
  }

  /**
   * Fits a design to the uncertainty that it holds. Returns null, or why that failed; the design
   * must then not be used.
   *
   * @param anytime whether the first valid tube will do, if it fits
   */
  public @Nullable Rejection fit(Design design, boolean anytime) {
    if (feasibility.limits != design.structure().limits()) {
      feasibility = new SteadyFeasibility(design.structure(), 1);
    }
    try {
      return (anytime && fits(design, true)) || fits(design, false) ? null : explain(design);
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  boolean fits(Design design, boolean anytime) {
    design.fitTube(anytime);
    return leavesRoom(design, 1, 1);
  }

  private boolean leavesRoom(Design design, double factor, double measuredFactor) {
    design.tightening().apply(design.tube(), factor, measuredFactor);
    return feasibility.exists(design.tightening());
  }

  private Rejection explain(Design design) {
    double spread = design.largestSpread();
    double[] resting = feasibility.leastScales(design.tightening()).orElse(null);
    if (resting == null) {
      return Rejection.ofGrowingError(spread, spread > 0 ? narrower(spread) : NOR_WITHOUT_MODELS);
    }
    SteadyFeasibility.Shortage shortage = feasibility.shortage(design.tightening());
    var search = new ScaleSearch(design);
    double scale = search.belowOne();
    String smaller = "W would fit if scaled by " + roundedDown(scale) + " or less";
    String remedy;
    if (spread == Double.POSITIVE_INFINITY) {
      remedy = scale > 0 ? smaller : "No scale of W would fit, " + lackOfSteadyState(search.trial);
    } else if (spread == 0) {
      remedy =
          "W is at fault, as it would not fit even with an exact model"
              + (scale > 0 ? ". " + smaller : "");
    } else if (scale == 0) {
      remedy =
          "The models are at fault, as no scale of W would fit beside them. " + narrower(spread);
    } else {
      remedy =
          "W and the models each fit alone, but not together. " + smaller + ". " + narrower(spread);
    }
    return Rejection.noRoom(
        design,
        shortage.limit(),
        design.scaleMargin(shortage.limit(), resting),
        shortage.amount(),
        scale,
        spread,
        remedy);
  }

  private static String narrower(double spread) {
    return "The models would fit if their spread were scaled by "
        + roundedDown(spread)
        + " or less";
  }

  /** Rounding down keeps a printed factor one that fits. */
  private static String roundedDown(double factor) {
    return Text.number(factor * (1 - 1e-5));
  }

  private String lackOfSteadyState(Design undisturbed) {
    Model model = undisturbed.structure().model();
    if (leavesRoom(undisturbed, 0, 0)) {
      if (model.plant().forecastEffect() != null) {
        return "as the forecast's error, with any noise, leaves no room by itself";
      }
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
    Optional<String> frozen = InputAdvice.forFrozenInput(undisturbed);
    if (frozen.isPresent()) {
      return frozen.get();
    }
    if (undisturbed.structure().steady().firstScale() > 0) {
      return "as the plant has no steady state strictly inside the limits. Check the limits, and"
          + " that the input can hold the plant against its offset";
    }
    return Text.format(
        "as the regulator aims at x = %s with u = %s, which is not strictly inside %s. %s",
        Text.vector(Arrays.copyOf(model.originState(), model.states())),
        Text.vector(model.originInput()),
        undisturbed.limits().get(feasibility.shortage(undisturbed.tightening()).limit()).name(),
        InputAdvice.forOpposedPair(undisturbed)
            .orElse(
                "Give the plant an operatingPoint inside the limits, or follow a reference with tracking"));
  }
}
