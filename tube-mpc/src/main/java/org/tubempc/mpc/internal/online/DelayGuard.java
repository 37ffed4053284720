package org.tubempc.mpc.internal.online;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.Limit;
import org.tubempc.mpc.internal.limits.LimitSets;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tightening.Design;

/**
 * Whether the limits hold until the next input acts, which no plan can change any more. Earlier
 * plans have seen to that. Where there were none, or they no longer count, it is worked out.
 */
public final class DelayGuard {
  private static final double TOLERANCE = 1e-9;

  private final int delay;

  /** Whether neighbours rely on the present state being inside its limits. */
  private final boolean coupled;

  private final Actuation actuation;
  private final Sensing sensing;
  private final double[] state;
  private final double[] next;
  private final double[] lower;
  private final double[] upper;

  /** For how many steps in a row the plans have held. */
  private int provenSteps;

  /** The limits that the last step has guaranteed the present state to keep, if any. */
  private @Nullable LimitSets provenLimits;

  /** The limit that the last search found at risk, and at which step. */
  private @Nullable Limit atRisk;

  private int stepAtRisk;

  /** Starts without any plan to rely on. */
  public DelayGuard(Plant plant, Actuation actuation, Sensing sensing, boolean coupled) {
    this.coupled = coupled;
    this.actuation = actuation;
    this.sensing = sensing;
    delay = plant.delay();
    state = new double[plant.states()];
    next = new double[state.length];
    lower = new double[state.length];
    upper = new double[state.length];
  }

  /** Stops relying on earlier plans for the steps to come. */
  public void distrust() {
    provenSteps = 0;
  }

  /** Stops relying on them for the present state too. */
  public void forget() {
    distrust();
    provenLimits = null;
  }

  /** Takes over what another guard knows of the present state. */
  public void continueFrom(DelayGuard other) {
    provenLimits = other.provenLimits;
  }

  /**
   * Returns whether the step that is being taken can be guaranteed.
   *
   * @param planHolds whether it could without a delay
   */
  @SuppressWarnings("ReferenceEquality") // Limits are replaced, never changed.
  public boolean confirms(boolean planHolds, Revision revision, double[] estimate) {
    LimitSets limits = revision.design.limits().sets();
    boolean safe = planHolds;
    if (planHolds && provenSteps < delay) {
      atRisk = limitAtRisk(revision, estimate, coupled && provenLimits != limits);
      safe = atRisk == null;
    }
    provenSteps = safe ? delay : planHolds ? provenSteps + 1 : 0;
    provenLimits = safe ? limits : null;
    return safe;
  }

  /** Says why the last step was not confirmed. */
  public String whyUnconfirmed(double[] estimate) {
    return describe(Objects.requireNonNull(atRisk), estimate);
  }

  /** Returns which limit the inputs on their way may break from a state, if any. */
  public Optional<String> obstacle(Revision revision, double[] estimate) {
    int reported = stepAtRisk;
    Optional<String> obstacle =
        Optional.ofNullable(limitAtRisk(revision, estimate, false))
            .map(limit -> describe(limit, estimate));
    stepAtRisk = reported;
    return obstacle;
  }

  private String describe(Limit limit, double[] estimate) {
    return stepAtRisk == 0 && limit.isOnStateAlone()
        ? Text.format(
            "x = %s is not known to be inside the limit %s", Text.vector(estimate), limit.name())
        : Text.format(
            "the inputs already on their way may take x = %s beyond the limit %s at step %d, before a new one can act",
            Text.vector(estimate), limit.name(), stepAtRisk);
  }

  private @Nullable Limit limitAtRisk(Revision revision, double[] estimate, boolean withPresent) {
    Design design = revision.design;
    Plant plant = design.geometry().model().plant();
    sensing.encloseError(revision, lower, upper);
    Vectors.copy(estimate, state);
    for (stepAtRisk = 0; stepAtRisk < delay; stepAtRisk++) {
      double[] input = actuation.acting(stepAtRisk + 1);
      for (int i = 0; i < design.limits().hardCount(); i++) {
        Limit limit = design.limits().get(i);
        boolean decided =
            limit.isInputsOwn() || (stepAtRisk == 0 && limit.isOnStateAlone() && !withPresent);
        if (!decided && !keeps(design, i, input)) {
          return limit;
        }
      }
      plant.predict(state, input, plant.usualLoad(), next);
      Vectors.copy(next, state);
    }
    return null;
  }

  private boolean keeps(Design design, int index, double[] input) {
    Limit limit = design.limits().get(index);
    double[] row = design.geometry().outer().row(stepAtRisk, index);
    double lost = design.tightening().lostInDelay(stepAtRisk, index);
    for (int j = 0; j < row.length; j++) {
      lost += row[j] * (row[j] > 0 ? upper[j] : lower[j]);
    }
    double value = Vectors.dot(state, limit.onState()) + Vectors.dot(limit.onInput(), input);
    double size = limit.size() + Math.abs(lost);
    return value + lost <= limit.givenBound() + TOLERANCE * size + limit.rounding();
  }
}
