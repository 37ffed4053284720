package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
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
    offsets = set.offsets();
    error.load(design);
    loaded = design;
  }

  @Override
  public void follow(double[] plannedState, double[] plannedInput) {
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
      terms += Math.abs(normal[j]) * magnitudes.of(error.entryOf(j));
    }
    return terms;
  }
}
