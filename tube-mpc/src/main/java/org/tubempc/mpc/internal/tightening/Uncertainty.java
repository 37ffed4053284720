package org.tubempc.mpc.internal.tightening;

import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.sets.Supports;
import org.tubempc.sets.ConvexSet;

/** A W and a noise set, with the supports of theirs that a controller needs. Reused in place. */
public final class Uncertainty {
  public ConvexSet disturbance;
  public @Nullable ConvexSet noise;

  /** Their support along each normal of the tube: d in the paper. */
  public final double[] push;

  /** Their supports along the axes and then against them. */
  public final double[] disturbanceExtent;

  public final double[] noiseExtent;

  /** Creates a holder whose supports are still to be measured. */
  public Uncertainty(TubeShape shape, ConvexSet disturbance) {
    this.disturbance = disturbance;
    push = new double[shape.rowCount()];
    disturbanceExtent = new double[2 * shape.model.states];
    noiseExtent = new double[2 * shape.error.noiseMap[0].length];
  }

  void measure(
      TubeShape shape, ConvexSet newDisturbance, @Nullable ConvexSet newNoise, double[] scratch) {
    disturbance = newDisturbance;
    noise = newNoise;
    shape.push(newDisturbance, newNoise, scratch, push);
    if (!Double.isFinite(Vectors.maxAbs(push))) {
      throw new InvalidInputException(
          "disturbance", "the support of the set is not finite in every direction");
    }
    measureExtent(newDisturbance, disturbanceExtent);
    if (newNoise != null) {
      measureExtent(newNoise, noiseExtent);
    }
  }

  private static void measureExtent(ConvexSet set, double[] extent) {
    int n = set.dimension();
    for (int j = 0; j < n; j++) {
      extent[j] = Supports.alongAxis(set, j, 1);
      extent[n + j] = Supports.alongAxis(set, j, -1);
    }
  }

  /** Copies another holder of the same shape. */
  public void copyFrom(Uncertainty other) {
    disturbance = other.disturbance;
    noise = other.noise;
    Vectors.copy(other.push, push);
    Vectors.copy(other.disturbanceExtent, disturbanceExtent);
    Vectors.copy(other.noiseExtent, noiseExtent);
  }

  /** Returns whether a tube that is invariant for this uncertainty is so for the other too. */
  public boolean covers(Uncertainty other) {
    for (int i = 0; i < push.length; i++) {
      if (other.push[i] > push[i] + 1e-12 * Math.abs(push[i])) {
        return false;
      }
    }
    return true;
  }
}
