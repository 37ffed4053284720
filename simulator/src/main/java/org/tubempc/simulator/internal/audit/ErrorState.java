package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;

/** Forms the true error in the coordinates of the tube, with an observer of its own if need be. */
public final class ErrorState {
  /** z_1 and v_0 of the present plan. */
  private final double[] nextNominal;

  private final double[] nominalInput;
  private final double[] estimate;
  private final double[][] disturbanceMap;
  private final double[][] noiseMap;

  /** The error's own matrix, under output feedback. */
  private double[][] loop;

  private final LinearSystem system;
  private final double[][] c;
  private double[][] gain;
  private double[][] tubeGain;
  private final boolean rateLimited;
  private final double[] measurement;
  private final double[] innovation;
  private final double[] nextEstimate;
  private final double[] stacked;

  /** Reads the layout of the error from a design. */
  public ErrorState(TubeDesign design) {
    system = design.system();
    int n = system.stateCount();
    c = design.measuredOutput().orElse(new double[0][]);
    gain = design.observerGain().orElse(new double[n][0]);
    stacked = new double[design.invariantSet().dimension()];
    rateLimited = stacked.length > (c.length == 0 ? n : 2 * n);
    nextNominal = new double[n];
    nominalInput = new double[system.inputCount()];
    estimate = new double[n];
    nextEstimate = new double[n];
    measurement = new double[c.length];
    innovation = new double[c.length];
    disturbanceMap = new double[stacked.length][n];
    noiseMap = new double[stacked.length][c.length];
    Matrices.place(Matrices.identity(n), c.length == 0 ? 0 : stacked.length - n, 0, disturbanceMap);
    tubeGain = design.gain();
    loop = c;
    if (c.length > 0) {
      takeGains(design);
    }
  }

  /** Follows a design that a large change of W has given other gains. Returns whether L changed. */
  public boolean load(TubeDesign design) {
    boolean newObserver =
        c.length > 0 && !Arrays.deepEquals(gain, design.observerGain().orElseThrow());
    if (newObserver || (c.length > 0 && !Arrays.deepEquals(tubeGain, design.gain()))) {
      takeGains(design);
    }
    return newObserver;
  }

  private void takeGains(TubeDesign design) {
    gain = design.observerGain().orElseThrow();
    tubeGain = design.gain();
    Matrices.place(gain, 0, 0, noiseMap);
    Matrices.place(Matrices.scale(-1, gain), stacked.length - gain.length, 0, noiseMap);
    loop = design.toBuilder().gain(tubeGain).observerGain(gain).errorDynamics().a();
  }

  /** Returns the length of y, and 0 if the state is measured. */
  public int outputCount() {
    return c.length;
  }

  /** Returns the estimate under output feedback. This object owns the array. */
  public double[] estimate() {
    return estimate;
  }

  /** Returns how w enters the error. This object owns the array. */
  double[][] disturbanceMap() {
    return disturbanceMap;
  }

  /** Returns how v enters the error. This object owns the array. */
  double[][] noiseMap() {
    return noiseMap;
  }

  int dimension() {
    return stacked.length;
  }

  /** Returns the entry of (x, u) that a coordinate of the error belongs to. */
  int entryOf(int coordinate) {
    int planned = estimate.length + (rateLimited ? nominalInput.length : 0);
    return coordinate < planned ? coordinate : coordinate - planned;
  }

  /** Writes where an error goes in one step without w or v, under output feedback. */
  void propagate(double[] error, double[] next) {
    Matrices.multiply(loop, error, next);
  }

  /** Starts the observer. */
  public void start(double[] firstEstimate) {
    Vectors.copy(firstEstimate, estimate);
  }

  /** Returns what the controller gets to see. */
  public double[] measure(double[] state, double[] noise) {
    for (int i = 0; i < c.length; i++) {
      measurement[i] = Vectors.dot(c[i], state) + noise[i];
      innovation[i] = measurement[i] - Vectors.dot(c[i], estimate);
    }
    return c.length == 0 ? state : measurement;
  }

  /** Runs the observer, once the input is known. */
  public void predictEstimate(double[] input) {
    if (c.length > 0) {
      system.predict(estimate, input, nextEstimate);
      Matrices.multiplyAdd(gain, innovation, nextEstimate);
    }
  }

  /** Takes z_1 and v_0 of the present plan, from which the next error is measured. */
  public void follow(double[] plannedState, double[] plannedInput) {
    Vectors.copy(plannedState, nextNominal);
    Vectors.copy(plannedInput, nominalInput);
  }

  /** Returns the error at the next step if the state goes there. The next call overwrites it. */
  public double[] stacked(double[] next, double[] input) {
    int n = next.length;
    for (int i = 0; i < n; i++) {
      if (c.length == 0) {
        stacked[i] = next[i] - nextNominal[i];
      } else {
        stacked[i] = nextEstimate[i] - nextNominal[i];
        stacked[stacked.length - n + i] = next[i] - nextEstimate[i];
      }
    }
    for (int j = 0; rateLimited && j < input.length; j++) {
      stacked[n + j] = input[j] - nominalInput[j];
    }
    return stacked;
  }

  /** Moves on to the next step. */
  public void finishStep() {
    Vectors.copy(nextEstimate, estimate);
  }
}
