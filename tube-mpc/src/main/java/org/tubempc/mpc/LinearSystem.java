package org.tubempc.mpc;

import java.util.List;
import java.util.Set;
import org.ejml.data.DMatrix;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.MatrixExponential;

/** The discrete-time plant x+ = Ax + Bu + w, with a label for each state and input. Immutable. */
public final class LinearSystem {
  private final double[][] a;
  private final double[][] b;
  private final List<String> stateLabels;
  private final List<String> inputLabels;

  private LinearSystem(
      double[][] a, double[][] b, List<String> stateLabels, List<String> inputLabels) {
    this.a = a;
    this.b = b;
    this.stateLabels = stateLabels;
    this.inputLabels = inputLabels;
  }

  /** Returns the plant x+ = Ax + Bu + w. Matrices are arrays of rows. */
  public static LinearSystem of(double[][] a, double[][] b) {
    double[][] checkedA = Checks.square("A", a);
    double[][] checkedB = Checks.matrix("B", b);
    Checks.count("B", "rows", checkedB.length, checkedA.length);
    return new LinearSystem(
        checkedA, checkedB, Text.numbered("x", a.length), Text.numbered("u", b[0].length));
  }

  /** Returns the plant x+ = Ax + Bu + w. */
  public static LinearSystem of(DMatrix a, DMatrix b) {
    return of(Matrices.rows(a), Matrices.rows(b));
  }

  /** Samples dx/dt = Ax + Bu with a zero-order hold. The disturbance acts on the sampled state. */
  public static LinearSystem sampled(double[][] a, double[][] b, double sampleTime) {
    LinearSystem continuous = of(a, b);
    int n = continuous.stateCount();
    int m = continuous.inputCount();
    // exp([A B; 0 0] T) = [Ad Bd; 0 I]
    double[][] joint =
        Matrices.block(Matrices.beside(continuous.a, continuous.b), 0, 0, n + m, n + m);
    double[][] held =
        MatrixExponential.of(Matrices.scale(Checks.positive("sampleTime", sampleTime), joint));
    if (!Double.isFinite(Matrices.maxAbs(held))) {
      throw new InvalidInputException("sampleTime", "is so long that the sampled plant overflows");
    }
    return of(Matrices.block(held, 0, 0, n, n), Matrices.block(held, 0, n, n, m));
  }

  /** Samples dx/dt = Ax + Bu with a zero-order hold. The disturbance acts on the sampled state. */
  public static LinearSystem sampled(DMatrix a, DMatrix b, double sampleTime) {
    return sampled(Matrices.rows(a), Matrices.rows(b), sampleTime);
  }

  /** Returns this plant with names for its states, which messages then use in place of x1, x2. */
  public LinearSystem withStateLabels(List<String> labels) {
    return new LinearSystem(a, b, checked("stateLabels", labels, stateCount()), inputLabels);
  }

  /** Returns this plant with names for its inputs, which messages then use in place of u1, u2. */
  public LinearSystem withInputLabels(List<String> labels) {
    return new LinearSystem(a, b, stateLabels, checked("inputLabels", labels, inputCount()));
  }

  private static List<String> checked(String subject, List<String> labels, int count) {
    Checks.count(subject, "names", labels.size(), count);
    if (labels.stream().anyMatch(String::isBlank) || Set.copyOf(labels).size() < count) {
      throw new InvalidInputException(
          subject, "the names must differ from each other, and none may be blank");
    }
    return List.copyOf(labels);
  }

  /** Returns the discrete-time A. */
  public double[][] a() {
    return Matrices.copy(a);
  }

  /** Returns the discrete-time B. */
  public double[][] b() {
    return Matrices.copy(b);
  }

  /** Returns the length of x. */
  public int stateCount() {
    return a.length;
  }

  /** Returns the length of u. */
  public int inputCount() {
    return b[0].length;
  }

  /** Returns the names of the states. */
  public List<String> stateLabels() {
    return stateLabels;
  }

  /** Returns the names of the inputs. */
  public List<String> inputLabels() {
    return inputLabels;
  }

  /**
   * Computes Ax + Bu, the next state without a disturbance. Allocates nothing.
   *
   * @param next written to; must be another array than the state and the input
   */
  public void predict(double[] state, double[] input, double[] next) {
    Checks.count("state", "entries", state.length, stateCount());
    Checks.count("input", "entries", input.length, inputCount());
    Checks.count("next", "entries", next.length, stateCount());
    if (next == state || next == input) {
      throw new InvalidInputException("next", "must be another array than the state and the input");
    }
    for (int i = 0; i < a.length; i++) {
      next[i] = Vectors.dot(a[i], state) + Vectors.dot(b[i], input);
    }
  }

  @Override
  public String toString() {
    return "LinearSystem with A = " + Text.matrix(a) + " and B = " + Text.matrix(b);
  }
}
