package org.tubempc.mpc.internal.online;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.Limit;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tightening.Design;

/**
 * Whether the limits hold until the next input acts, which no plan can change any more. Earlier
 * plans have seen to that. Where there were none, or they no longer count, it is worked out.
 */
public final class DelayGuard {
  private static final double TOLERANCE = 1e-9;

  private final int delay;
  private final Actuation actuation;
  private final Sensing sensing;
  private final double[] state;
  private final double[] next;
  private final double[] lower;
  private final double[] upper;

  /** For how many steps in a row the plans have held. */
  private int provenSteps;

  /** The step at which the last search found a limit at risk. */
  private int stepAtRisk;

  /** Starts without any plan to rely on. */
  public DelayGuard(Plant plant, Actuation actuation, Sensing sensing) {
    this.actuation = actuation;
    this.sensing = sensing;
    delay = plant.delay();
    state = new double[plant.states()];
    next = new double[state.length];
    lower = new double[state.length];
    upper = new double[state.length];
  }

  /** Stops relying on earlier plans. */
  public void distrust() {
    provenSteps = 0;
  }

  /**
   * Returns whether the step that is being taken can be guaranteed.
   *
   * @param planHolds whether it could without a delay
   */
  public boolean confirms(boolean planHolds, Revision revision, double[] estimate) {
    boolean safe = planHolds && (provenSteps >= delay || limitAtRisk(revision, estimate) == null);
    provenSteps = safe ? delay : planHolds ? provenSteps + 1 : 0;
    return safe;
  }

  /** Returns which limit the inputs on their way may break from a state, if any. */
  public Optional<String> obstacle(Revision revision, double[] estimate) {
    return Optional.ofNullable(limitAtRisk(revision, estimate))
        .map(
            limit ->
                Text.format(
                    "the inputs already on their way may take x = %s beyond the limit %s at step %d, before a new one can act",
                    Text.vector(estimate), limit.name(), stepAtRisk));
  }

  private @Nullable Limit limitAtRisk(Revision revision, double[] estimate) {
    Design design = revision.design;
    Plant plant = design.geometry().model().plant();
    sensing.encloseError(revision, lower, upper);
    Vectors.copy(estimate, state);
    for (stepAtRisk = 0; stepAtRisk < delay; stepAtRisk++) {
      double[] input = actuation.acting(stepAtRisk + 1);
      for (int i = 0; i < design.limits().hardCount(); i++) {
        Limit limit = design.limits().get(i);
        boolean decided = limit.isInputsOwn() || (stepAtRisk == 0 && limit.isOnStateAlone());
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
