package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import java.util.Optional;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * What the controller gets to see, with an observer of the simulator's own under output feedback.
 */
public final class Sensor {
  private final double[][] c;
  private final double[] estimate;
  private final double[] nextEstimate;
  private final double[] measurement;
  private final double[] innovation;
  private LinearSystem system;
  private double[][] gain;

  /** Reads the measurement from a design. */
  public Sensor(TubeDesign design) {
    system = design.system();
    c = design.measuredOutput().orElse(new double[0][]);
    gain = design.observerGain().orElse(c);
    estimate = new double[system.stateCount()];
    nextEstimate = new double[estimate.length];
    measurement = new double[c.length];
    innovation = new double[c.length];
  }

  /** Returns the limits F y &lt;= g of a design as F C x &lt;= g, if it has any. */
  static Optional<Polyhedron> outputLimitsOnState(TubeDesign design) {
    return design
        .limits()
        .output()
        .map(Polyhedron::toPolytope)
        .filter(set -> set.rowCount() > 0)
        .map(
            set ->
                Polytope.of(
                    Matrices.times(set.normals(), design.measuredOutput().orElseThrow()),
                    set.offsets()));
  }

  /** Follows a design. Returns whether its observer is another one. */
  public boolean load(TubeDesign design) {
    double[][] newGain = design.observerGain().orElse(c);
    boolean changed =
        c.length > 0 && (system != design.system() || !Arrays.deepEquals(gain, newGain));
    system = design.system();
    gain = newGain;
    return changed;
  }

  /** Returns the length of y, and 0 if the state is measured. */
  public int outputCount() {
    return c.length;
  }

  /** Returns the estimate under output feedback. This object owns the array. */
  public double[] estimate() {
    return estimate;
  }

  /** Returns the last y. This object owns the array. */
  public double[] measurement() {
    return measurement;
  }

  /** Returns C. This object owns the array. */
  double[][] matrix() {
    return c;
  }

  /** Returns the estimate at the next step, or a state itself if that is measured. */
  double[] seenAs(double[] next) {
    return c.length == 0 ? next : nextEstimate;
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
  public void predictEstimate(InputLine line) {
    if (c.length > 0) {
      system.predict(estimate, line.acting(), line.expected(), nextEstimate);
      Matrices.multiplyAdd(gain, innovation, nextEstimate);
    }
  }

  /** Moves on to the next step. */
  public void finishStep() {
    Vectors.copy(nextEstimate, estimate);
  }
}
