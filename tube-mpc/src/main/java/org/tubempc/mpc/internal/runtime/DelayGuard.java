package org.tubempc.mpc.internal.runtime;

import java.util.Objects;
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
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.terms.LookAhead;

/**
 * Whether the limits hold until the next input acts, which no plan can change any more. Earlier
 * plans have seen to that. Where there were none, or they no longer count, it is worked out.
 */
final class DelayGuard {
  private static final int NONE = -1;

  private final int delay;
  private final boolean coupled;
  private final InputHistory inputs;
  private final LookAhead lookAhead;
  private final Estimator estimator;
  private final double[] state;
  private final double[] next;
  private final double[] lower;
  private final double[] upper;

  /** For how many steps in a row the plans have held. */
  private int provenSteps;

  /** The limits that the last step has guaranteed the present state to keep, if any. */
  private @Nullable LimitSets provenLimits;

  /**
   * The limit that the last step which was not confirmed found at risk, with its bound and step.
   */
  private @Nullable Limit atRisk;

  private double boundAtRisk;
  private int stepAtRisk;

  DelayGuard(Structure structure, InputHistory inputs, LookAhead lookAhead, Estimator estimator) {
    this.lookAhead = lookAhead;
    this.inputs = inputs;
    this.estimator = estimator;
    delay = structure.model().plant().delay();
    coupled = structure.settings().coupled();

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
    LimitTable limits = update.design.limits();
    boolean presentCounts = coupled || needsLimits(update);
    int risk = firstRisk(update, estimate, presentCounts && provenLimits != limits.sets());
    if (risk != NONE) {
      atRisk = limits.get(risk % limits.count());
      stepAtRisk = risk / limits.count();
      boundAtRisk = bound(update, stepAtRisk, risk % limits.count());
    }
    return risk == NONE;
  }

  /**
   * W holds the models' error only while the states and the inputs of the delay keep their limits.
   */
  private static boolean needsLimits(Update update) {
    return update.model().channels().isFixed();
  }

  /** Notes whether the plan of a step holds from the end of the delay on, and whether all does. */
  void finishStep(boolean planHolds, boolean guaranteed, Update update) {
    provenSteps = guaranteed ? delay : planHolds && !needsLimits(update) ? provenSteps + 1 : 0;
    provenLimits = guaranteed && delay > 0 ? update.design.limits().sets() : null;
  }

  /** Says why the last step was not confirmed. */
  String whyUnconfirmed(double[] estimate) {
    return describe(Objects.requireNonNull(atRisk), boundAtRisk, stepAtRisk, estimate);
  }

  /** Returns which limit the inputs on their way may break from a state, if any. */
  Optional<String> obstacle(Update update, double[] estimate) {
    int found = firstRisk(update, estimate, false);
    if (found == NONE) {
      return Optional.empty();
    }
    int index = found % update.design.limits().count();
    int step = found / update.design.limits().count();
    return Optional.of(
        describe(update.design.limits().get(index), bound(update, step, index), step, estimate));
  }

  private static String describe(Limit limit, double bound, int step, double[] estimate) {
    if (limit.isOnInputAlone()) {
      return "an input that is already on its way is beyond the limit "
          + limit.name()
          + ", where the models' error has no bound";
    }
    return step == 0 && limit.isOnStateAlone()
        ? Text.format(
            "x = %s is not known to be inside the limit %s",
            Text.vector(estimate), limit.nameWith(bound))
        : Text.format(
            "the inputs already on their way may take x = %s beyond the limit %s at step %d, before a new one can act",
            Text.vector(estimate), limit.nameWith(bound), step);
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
            limit.quantity() == Quantity.INPUT_RATE
                || (limit.isOnInputAlone() && !needsLimits(update))
                || (step == 0 && limit.isOnStateAlone() && !withPresent);
        if (!decided && !keeps(update, step, i)) {
          return step * design.limits().count() + i;
        }
      }
      plant.predict(state, inputs.acting(step + 1), inputs.expected(plant, step), next);
      Vectors.copy(next, state);
    }
    return NONE;
  }

  /**
   * Returns a limit's bound at a step. Of the present state, neighbours rely on the design's alone.
   */
  private double bound(Update update, int step, int index) {
    double given = update.design.limits().get(index).givenBound();
    return step == 0 || update.design.limits().get(index).isOnInputAlone()
        ? given
        : Math.min(
            given, update.planner.schedule.reader().bound(lookAhead.schedule(), index, step));
  }

  private boolean keeps(Update update, int step, int index) {
    Design design = update.design;
    Limit limit = design.limits().get(index);
    double[] row = design.structure().outer().row(step, index);
    double lost = design.tightening().delayMargin(step, index);
    for (int j = 0; j < row.length; j++) {
      lost += row[j] * (row[j] > 0 ? upper[j] : lower[j]);
    }
    double value =
        Vectors.dot(state, limit.onState()) + Vectors.dot(limit.onInput(), inputs.acting(step + 1));
    return value + lost
        <= bound(update, step, index)
            + Tolerances.LIMIT * (limit.size() + Math.abs(lost))
            + limit.rounding();
  }
}
