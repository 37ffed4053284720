package org.tubempc.simulator.internal.audit;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;

/** The inputs on their way to the true plant, and the d that is expected beside each. */
public final class InputLine {
  /** The one that acts in this step, and then those that wait. */
  private final double[][] inputs;

  private final Outlook outlook;
  private final boolean forecast;
  private final double[] scratch;

  /** Creates a line as long as a plant's delay. */
  public InputLine(LinearSystem system, Outlook outlook) {
    inputs = new double[system.inputDelay() + 1][system.inputCount()];
    this.outlook = outlook;
    forecast = system.forecastError().isPresent();
    scratch = new double[system.stateCount()];
  }

  /** Starts a run with one input in every place. */
  public void start(double[] input) {
    for (double[] place : inputs) {
      Vectors.copy(input, place);
    }
  }

  /** Takes the input that the controller has just returned. */
  public void send(double[] input) {
    double[] freed = inputs[0];
    System.arraycopy(inputs, 1, inputs, 0, inputs.length - 1);
    inputs[inputs.length - 1] = freed;
    Vectors.copy(input, freed);
  }

  /** Returns the input that acts in this step. This object owns the array. */
  public double[] acting() {
    return inputs[0];
  }

  /** Returns the d that the controller expects in this step: the one measured, or the forecast. */
  double[] expected() {
    return outlook.expected(0);
  }

  /** Moves a state of the next step on to where the waiting inputs and any forecast take it. */
  void runOut(LinearSystem system, double[] state) {
    for (int k = 1; k < inputs.length; k++) {
      if (forecast) {
        system.predict(state, inputs[k], outlook.expected(k), scratch);
      } else {
        system.predict(state, inputs[k], scratch);
      }
      Vectors.copy(scratch, state);
    }
  }
}
