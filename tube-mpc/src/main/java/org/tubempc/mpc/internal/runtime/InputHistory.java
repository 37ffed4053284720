package org.tubempc.mpc.internal.runtime;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.MeasuredDisturbance;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.terms.LookAhead;
import org.tubempc.sets.Membership;

/**
 * What acts on the plant, as far as the controller knows: the inputs on their way, and the measured
 * disturbance. All of it is in the user's units. Only the control thread uses it.
 */
final class InputHistory {
  /** The input that acted in the last step, then those on their way; the last was returned last. */
  private final double[][] inputs;

  /** The value of d from the next input on, and that of the last step. */
  private final double[] measured;

  private final double[] lastMeasured;
  private final @Nullable Membership membership;
  private final LookAhead lookAhead;
  private final double[] current;
  private final double[] next;
  private boolean told;
  private boolean started;
  private boolean inRange = true;
  private boolean lastInRange;

  /** The range that the present d was compared with. */
  private @Nullable MeasuredDisturbance judged;

  /** Starts with every input at the operating point. */
  InputHistory(Plant plant, LookAhead lookAhead) {
    this.lookAhead = lookAhead;
    inputs = new double[plant.delay() + 1][plant.inputs()];
    measured = plant.measuredCenter().clone();
    lastMeasured = measured.clone();
    membership = measured.length == 0 ? null : new Membership(measured.length);
    current = new double[plant.states()];
    next = new double[current.length];
    reset(plant);
  }

  /** Goes back to before the first step. The measured disturbance stays. */
  void reset(Plant plant) {
    started = false;
    lastInRange = false;
    setApplied(plant.operatingInput());
  }

  /** Goes back to the usual value of the measured disturbance. */
  void forgetMeasured() {
    told = false;
    judged = null;
  }

  /** Replaces the input that was returned last, or before the first step all on their way. */
  void setApplied(double[] input) {
    for (int k = started ? inputs.length - 1 : 0; k < inputs.length; k++) {
      Vectors.copy(input, inputs[k]);
    }
  }

  /** Takes the value of d from the next input on. */
  void setMeasured(double[] d) {
    Vectors.copy(d, measured);
    told = true;
    judged = null;
  }

  /** Takes d from the forecast, or else compares it with a plant's range unless that is done. */
  @SuppressWarnings("ReferenceEquality") // A range is replaced, never changed.
  void judgeMeasured(Plant plant) {
    if (plant.hasForecast()) {
      Vectors.copy(lookAhead.forecast().row(0), measured);
      return;
    }
    MeasuredDisturbance known = plant.measured();
    if (known == judged || known == null || membership == null) {
      return;
    }
    if (!told) {
      Vectors.copy(known.center(), measured);
    }
    inRange = !told || !membership.isOutside(known.range(), measured, known.rounding());
    lastInRange =
        lastInRange && !membership.isOutside(known.range(), lastMeasured, known.rounding());
    judged = known;
  }

  /** Returns whether d was in that range. */
  boolean isMeasuredInRange() {
    return inRange;
  }

  /**
   * Writes the state that a plan starts from, measured from a model's origin: x once the inputs on
   * their way have acted, and then any previous input less its feed-forward.
   */
  void toPlannedState(Model model, double[] x, double[] out) {
    double[] arrived = x;
    for (int k = 1; k < inputs.length; k++) {
      model.plant().predict(arrived, inputs[k], expected(model.plant(), k - 1), next);
      Vectors.copy(next, current);
      arrived = current;
    }
    double[] origin = model.originState();
    for (int i = 0; i < x.length; i++) {
      out[i] = arrived[i] - origin[i];
    }
    Feedforward feedforward = model.feedforward();
    for (int i = x.length; i < out.length; i++) {
      // The rate limits allow for any earlier d in the range, so one outside it is replaced.
      double answered =
          feedforward == null
              ? 0
              : feedforward.value(i - x.length, lastInRange ? lastMeasured : measured);
      out[i] = lastReturned()[i - x.length] - origin[i] - answered;
    }
  }

  /** Returns the d that predictions assume for some steps after the next one. */
  double[] expected(Plant plant, int ahead) {
    return plant.hasForecast() ? lookAhead.forecast().row(ahead) : plant.measuredCenter();
  }

  /** Adds the answer to the measured disturbance to an input. */
  void addFeedforward(Model model, double[] d, double[] input) {
    Feedforward feedforward = model.feedforward();
    for (int j = 0; feedforward != null && j < input.length; j++) {
      input[j] += feedforward.value(j, d);
    }
  }

  /** Notes the input that a step has returned. */
  void send(double[] input) {
    double[] freed = inputs[0];
    for (int k = 1; k < inputs.length; k++) {
      inputs[k - 1] = inputs[k];
      inputs[k] = freed;
    }
    for (int j = 0; j < freed.length; j++) {
      freed[j] = input[j];
    }
    for (int j = 0; j < measured.length; j++) {
      lastMeasured[j] = measured[j];
    }
    lastInRange = inRange;
    started = true;
  }

  /** Takes over all that another of the same sizes knows. */
  void copyFrom(InputHistory other) {
    Matrices.place(other.inputs, 0, 0, inputs);
    Vectors.copy(other.measured, measured);
    Vectors.copy(other.lastMeasured, lastMeasured);
    told = other.told;
    started = other.started;
    lastInRange = other.lastInRange;
    judged = null;
  }

  /** Returns the input that acted in the last step, for 0, or one that acts so many steps later. */
  double[] acting(int stepsLater) {
    return inputs[stepsLater];
  }

  /** Returns the input that was returned last. The array is this object's own. */
  double[] lastReturned() {
    return inputs[inputs.length - 1];
  }

  /** Returns d from the next input on. The array is this object's own. */
  double[] measured() {
    return measured;
  }

  /** Returns d during the last step. The array is this object's own. */
  double[] lastMeasured() {
    return lastMeasured;
  }
}
