package org.tubempc.simulator.internal.audit;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;

/** Forms the true error in the coordinates of a rigid tube. */
final class ErrorState {
  private final Sensor sensor;
  private final InputLine line;
  private final boolean observed;
  private final int planned;

  /** z_1 and v_0 of the present plan. */
  private final double[] nextNominal;

  private final double[] nominalInput;
  private final double[] ahead;
  private final double[] stacked;
  private LinearSystem system;

  /** Reads the layout of the error from a design. */
  ErrorState(TubeDesign design, Sensor sensor, InputLine line) {
    this.sensor = sensor;
    this.line = line;
    system = design.system();
    observed = sensor.outputCount() > 0;
    stacked = new double[design.invariantSet().dimension()];
    nextNominal = new double[system.stateCount()];
    nominalInput = new double[system.inputCount()];
    ahead = new double[nextNominal.length];
    planned = stacked.length - (observed ? ahead.length : 0);
  }

  void load(TubeDesign design) {
    system = design.system();
  }

  /** Returns how w enters the error of a plant without a delay. */
  double[][] disturbanceMap() {
    double[][] map = new double[stacked.length][ahead.length];
    Matrices.place(Matrices.identity(ahead.length), observed ? planned : 0, 0, map);
    return map;
  }

  /** Returns how v enters it, under an observer gain. */
  double[][] noiseMap(double[][] gain) {
    double[][] map = Matrices.block(gain, 0, 0, stacked.length, sensor.outputCount());
    Matrices.place(Matrices.scale(-1, gain), planned, 0, map);
    return map;
  }

  int dimension() {
    return stacked.length;
  }

  /** Returns the entry of (x, u) that a coordinate of the error belongs to. */
  int entryOf(int coordinate) {
    return coordinate < planned ? coordinate : coordinate - planned;
  }

  /** Takes z_1 and v_0 of the present plan, from which the next error is measured. */
  void follow(double[] plannedState, double[] plannedInput) {
    Vectors.copy(plannedState, nextNominal);
    Vectors.copy(plannedInput, nominalInput);
  }

  /** Returns the error at the next step if the state goes there. The next call overwrites it. */
  double[] stacked(double[] next, double[] input) {
    double[] seen = sensor.seenAs(next);
    Vectors.copy(seen, ahead);
    line.runOut(system, ahead);
    for (int i = 0; i < planned; i++) {
      stacked[i] =
          i < next.length
              ? ahead[i] - nextNominal[i]
              : input[i - next.length] - nominalInput[i - next.length];
    }
    for (int i = planned; i < stacked.length; i++) {
      stacked[i] = next[i - planned] - seen[i - planned];
    }
    return stacked;
  }
}
