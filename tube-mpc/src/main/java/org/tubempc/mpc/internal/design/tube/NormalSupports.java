package org.tubempc.mpc.internal.design.tube;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.rpi.RpiDesign;
import org.tubempc.rpi.SupportTable;
import org.tubempc.sets.ConvexSet;

/** Computes the supports of one step's disturbance and noise along the tube's normals. */
final class NormalSupports {
  private final SupportTable ofDisturbance;
  private final @Nullable SupportTable ofNoise;

  /** Prepares for sign times the normals of a design. */
  NormalSupports(ErrorModel error, RpiDesign rpi, double sign) {
    boolean direct = sign > 0 && error.isDrivenDirectly();
    double[][] normals = direct ? new double[0][] : rpi.normals();
    ofDisturbance = direct ? rpi.supportTable() : through(normals, sign, error.disturbanceMap());
    ofNoise = error.observer() == null ? null : through(normals, sign, error.noiseMap());
  }

  private static SupportTable through(double[][] normals, double sign, double[][] map) {
    return SupportTable.of(Matrices.times(normals, Matrices.scale(sign, map)));
  }

  void measure(Uncertainty uncertainty, double[] scratch, double[] out) {
    ofDisturbance.measure(uncertainty.disturbance(), out);
    ConvexSet noise = uncertainty.noise();
    if (ofNoise != null && noise != null) {
      ofNoise.measure(noise, scratch);
      Vectors.addScaled(1, scratch, out);
    }
  }
}
