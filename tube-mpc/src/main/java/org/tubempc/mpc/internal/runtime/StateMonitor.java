package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.Membership;

/** The whole state is measured, so each disturbance w = x+ - Ax - Bu is known one step later. */
final class StateMonitor implements Estimator {
  private final HandOver designs;
  private final InputHistory inputs;
  private final Membership membership;
  private final double[] previous;
  private final double[] disturbance;
  private final double[] clipped;

  /** By how much rounding may have moved each entry of w. */
  private final double[] slack;

  /** What was announced for the step that is under way, and for the one that led to w. */
  private Uncertainty acting;

  private Uncertainty judged;
  private Plant plant;

  /** For the models of that plant, and for those that w was judged by. */
  private @Nullable ModelMonitor models;

  private @Nullable ModelMonitor judgedModels;

  private boolean hasPrevious;
  private boolean hasDisturbance;

  StateMonitor(HandOver designs, InputHistory inputs) {
    this.designs = designs;
    this.inputs = inputs;
    plant = designs.active().plant;
    acting = designs.active().announced.copy();
    judged = acting.copy();
    membership = new Membership(plant.states());
    previous = new double[plant.states()];
    disturbance = new double[previous.length];
    clipped = new double[previous.length];
    slack = new double[previous.length];
  }

  @Override
  public boolean measure(double[] measurement, double[] state) {
    Uncertainty spare = judged;
    judged = acting;
    acting = spare;
    judgedModels = models;
    hasDisturbance = hasPrevious;
    boolean alarm = hasPrevious && isOutside(measurement);
    Vectors.copy(measurement, previous);
    Vectors.copy(measurement, state);
    hasPrevious = true;
    return alarm;
  }

  private boolean isOutside(double[] measurement) {
    plant.predict(previous, inputs.acting(0), inputs.lastMeasured(), disturbance);
    for (int i = 0; i < slack.length; i++) {
      disturbance[i] = measurement[i] - disturbance[i];
      slack[i] = Tolerances.ALARM * (judged.upper(i) - judged.lower(i));
    }
    // The terms of the prediction take longer to sum than the test, and mostly make no difference.
    if (models == null && judged.isBox() && isWithinBox()) {
      return false;
    }
    for (int i = 0; i < slack.length; i++) {
      double terms =
          Math.abs(measurement[i])
              + plant.termsOf(i, previous, inputs.acting(0), inputs.lastMeasured());
      slack[i] += Tolerances.DISTURBANCE_ROUNDING * terms;
    }
    if (models != null) {
      return models.isUnexplained(
          previous, inputs.acting(0), inputs.lastMeasured(), disturbance, slack, judged);
    }
    return judged.isBox()
        ? !isWithinBox()
        : membership.isOutside(judged.disturbance(), disturbance, slack);
  }

  private boolean isWithinBox() {
    for (int i = 0; i < slack.length; i++) {
      if (sideCrossed(i) != 0) {
        return false;
      }
    }
    return true;
  }

  /** Returns 1 or -1 if an entry of w was above or below the box around W, and else 0. */
  int sideCrossed(int i) {
    return disturbance[i] > judged.upper(i) + slack[i]
        ? 1
        : disturbance[i] < judged.lower(i) - slack[i] ? -1 : 0;
  }

  /** Returns an entry of w, moved on by a share of its distance from the middle of that box. */
  double beyond(int i, double share) {
    return disturbance[i] + share * (disturbance[i] - judged.middle(i));
  }

  /** A w outside W is cut off at its sides, so that a wild one is soon forgotten. */
  @Override
  public double @Nullable [] innovation() {
    Uncertainty announced = designs.newest().announced;
    for (int i = 0; i < clipped.length; i++) {
      clipped[i] =
          judgedModels != null
              ? judgedModels.clip(i, disturbance[i])
              : Math.max(announced.lower(i), Math.min(announced.upper(i), disturbance[i]));
    }
    return hasDisturbance ? clipped : null;
  }

  /** Writes the w that led to the last measurement, and returns whether there was one before it. */
  boolean lastDisturbance(double[] out) {
    if (hasDisturbance) {
      Vectors.copy(disturbance, out);
    }
    return hasDisturbance;
  }

  /** Returns the least multiple of W that holds that w, if one does. */
  OptionalDouble disturbanceScale() {
    if (!hasDisturbance) {
      return OptionalDouble.empty();
    }
    return judgedModels == null
        ? DisturbanceScale.of(judged, disturbance, slack)
        : judgedModels.scale(judged);
  }

  @Override
  public String describeAlarm() {
    OptionalDouble scale = disturbanceScale();
    return "the last disturbance, w = "
        + Text.vector(disturbance)
        + (judgedModels == null
            ? ", was outside W: "
            : ", was more than any mixture of the models explains beside W: ")
        + (scale.isPresent()
            ? "it takes " + Text.number(scale.getAsDouble()) + " times W to hold it"
            : "no multiple of W holds it");
  }

  @Override
  public void encloseError(Update update, double[] lower, double[] upper) {
    Arrays.fill(lower, 0);
    Arrays.fill(upper, 0);
  }

  @Override
  public void finishStep(boolean guaranteed) {
    acting.copyFrom(designs.newest().announced);
    plant = designs.newest().plant;
    models = designs.newest().models;
  }

  @Override
  public void reset() {
    hasPrevious = false;
    hasDisturbance = false;
  }
}
