package org.tubempc.mpc.internal.runtime;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Plant;

/**
 * Whether the limits hold until the next input acts, which no plan can change any more. Earlier
 * plans have seen to that. Where there were none, or they no longer count, it is worked out.
 */
final class DelayGuard {
  private static final int NONE = -1;

  private final int delay;
  private final boolean coupled;
  private final InputHistory inputs;
  private final Estimator estimator;
  private final double[] state;
  private final double[] next;
  private final double[] lower;
  private final double[] upper;

  /** For how many steps in a row the plans have held. */
  private int provenSteps;

  /** The limits that the last step has guaranteed the present state to keep, if any. */
  private @Nullable LimitSets provenLimits;

  /** What the last step that was not confirmed found at risk, as step * limits + limit. */
  private int risk;

  private LimitTable limitsAtRisk;

  DelayGuard(Structure structure, InputHistory inputs, Estimator estimator) {
    this.inputs = inputs;
    this.estimator = estimator;
    delay = structure.model().plant().delay();
    coupled = structure.settings().coupled();
    limitsAtRisk = structure.limits();
    state = new double[structure.model().states()];
    next = new double[state.length];
    lower = new double[state.length];
    upper = new double[state.length];
  }

  /** Stops relying on earlier plans for the steps to come. */
  void distrust() {
    provenSteps = 0;
  }

  /** Stops relying on them for the present state too. */
  void reset() {
    distrust();
    provenLimits = null;
  }

  /** Takes over what another guard knows of the present state. */
  void continueFrom(DelayGuard other) {
    provenLimits = other.provenLimits;
  }

  /** Returns whether the limits hold during the delay, and notes the risk if they may not. */
  @SuppressWarnings("ReferenceEquality") // Limits are replaced, never changed.
  boolean confirms(Update update, double[] estimate) {
    if (provenSteps >= delay) {
      return true;
    }
    limitsAtRisk = update.design.limits();
    risk = firstRisk(update, estimate, coupled && provenLimits != limitsAtRisk.sets());
    return risk == NONE;
  }

  /** Notes whether the plan of a step holds from the end of the delay on, and whether all does. */
  void finishStep(boolean planHolds, boolean guaranteed, Update update) {
    provenSteps = guaranteed ? delay : planHolds ? provenSteps + 1 : 0;
    provenLimits = guaranteed && delay > 0 ? update.design.limits().sets() : null;
  }

  /** Says why the last step was not confirmed. */
  String whyUnconfirmed(double[] estimate) {
    return describe(limitsAtRisk, risk, estimate);
  }

  /** Returns which limit the inputs on their way may break from a state, if any. */
  Optional<String> obstacle(Update update, double[] estimate) {
    int found = firstRisk(update, estimate, false);
    return found == NONE
        ? Optional.empty()
        : Optional.of(describe(update.design.limits(), found, estimate));
  }

  private static String describe(LimitTable limits, int risk, double[] estimate) {
    Limit limit = limits.get(risk % limits.count());
    int step = risk / limits.count();
    return step == 0 && limit.isOnStateAlone()
        ? Text.format(
            "x = %s is not known to be inside the limit %s", Text.vector(estimate), limit.name())
        : Text.format(
            "the inputs already on their way may take x = %s beyond the limit %s at step %d, before a new one can act",
            Text.vector(estimate), limit.name(), step);
  }

  private int firstRisk(Update update, double[] estimate, boolean withPresent) {
    Design design = update.design;
    Plant plant = design.model().plant();
    estimator.encloseError(update, lower, upper);
    Vectors.copy(estimate, state);
    for (int step = 0; step < delay; step++) {
      for (int i = 0; i < design.limits().hardCount(); i++) {
        Limit limit = design.limits().get(i);
        boolean decided =
            limit.isOnInputAlone() || (step == 0 && limit.isOnStateAlone() && !withPresent);
        if (!decided && !keeps(design, step, i)) {
          return step * design.limits().count() + i;
        }
      }
      plant.predict(state, inputs.acting(step + 1), plant.measuredCenter(), next);
      Vectors.copy(next, state);
    }
    return NONE;
  }

  private boolean keeps(Design design, int step, int index) {
    Limit limit = design.limits().get(index);
    double[] row = design.structure().outer().row(step, index);
    double lost = design.tightening().delayMargin(step, index);
    for (int j = 0; j < row.length; j++) {
      lost += row[j] * (row[j] > 0 ? upper[j] : lower[j]);
    }
    double value =
        Vectors.dot(state, limit.onState()) + Vectors.dot(limit.onInput(), inputs.acting(step + 1));
    return value + lost
        <= limit.givenBound()
            + Tolerances.LIMIT * (limit.size() + Math.abs(lost))
            + limit.rounding();
  }
}
