package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.rpi.RpiSet;

/** Checks the true error against the faces of a rigid tube. */
final class RigidAudit implements TubeAudit {
  private static final double TOLERANCE = 1e-8;
  private static final double ROUNDING = 1e-11;

  final ErrorState error;

  /** The faces. The normals stay the same object for as long as they are equal. */
  Directions normals = Directions.axes(1);

  double[] offsets = new double[0];

  private final Magnitudes magnitudes;
  private @Nullable TubeDesign loaded;
  private double[] excess = new double[0];
  private double[] rootOfWeight = new double[0];

  RigidAudit(ErrorState error, Magnitudes magnitudes) {
    this.magnitudes = magnitudes;
    this.error = error;
  }

  @Override
  public void load(TubeDesign design) {
    if (design == loaded) {
      return;
    }
    RpiSet set = design.invariantSet();
    double[][] rows = set.normals();
    if (loaded == null || !Arrays.deepEquals(rows, normals.rows())) {
      normals = new Directions(rows, set.dimension());
      excess = new double[set.rowCount()];
    }
    if (loaded == null || loaded.system() != design.system()) {
      rootOfWeight = rootsOfWeights(design);
    }
    offsets = set.offsets();
    error.load(design);
    loaded = design;
  }

  @Override
  public void follow(Controller controller, double[] plannedState, double[] plannedInput) {
    error.follow(plannedState, plannedInput);
  }

  @Override
  public boolean isLeft(double[] state, double[] input, double[] next) {
    normals.excess(error.stacked(next, input), offsets, excess);
    for (int i = 0; i < excess.length; i++) {
      if (!(excess[i] <= TOLERANCE * Math.abs(offsets[i]))
          && !(excess[i] <= ROUNDING * termsAlong(normals.rows()[i]))) {
        return true;
      }
    }
    return false;
  }

  private double termsAlong(double[] normal) {
    double terms = 0;
    for (int j = 0; j < normal.length; j++) {
      terms += Math.abs(normal[j]) * sizeOf(error.entryOf(j));
    }
    return terms;
  }

  /**
   * A planned input is a sum of terms that answer the states, which may cancel to an input of zero.
   * So its size is at least that of an input which costs as much as the states do.
   */
  private double sizeOf(int entry) {
    int n = magnitudes.stateCount();
    double rootOfCost = 0;
    for (int i = 0; entry >= n && i < n; i++) {
      rootOfCost += rootOfWeight[i] * magnitudes.of(i);
    }
    return magnitudes.of(entry) + (rootOfCost == 0 ? 0 : rootOfCost / rootOfWeight[entry]);
  }

  /** Returns the roots of the diagonals of S and of R + R_rate + B'SB. */
  private static double[] rootsOfWeights(TubeDesign design) {
    int n = design.system().stateCount();
    double[][] ofState = Matrices.block(design.terminalCost(), 0, 0, n, n);
    double[][] ofMove =
        Matrices.plus(design.inputWeight(), Matrices.congruence(design.system().b(), ofState));
    double[][] ofInput =
        design.inputRateWeight().map(rate -> Matrices.plus(rate, ofMove)).orElse(ofMove);
    return IntStream.range(0, n + ofInput.length)
        .mapToDouble(j -> Math.sqrt(Math.abs(j < n ? ofState[j][j] : ofInput[j - n][j - n])))
        .toArray();
  }
}
