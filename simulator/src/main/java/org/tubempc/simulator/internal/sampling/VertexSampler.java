package org.tubempc.simulator.internal.sampling;

import java.util.random.RandomGenerator;
import org.tubempc.sets.ConvexSet;

/** Draws the extreme point in a direction that is isotropic once the set's box is a cube. */
final class VertexSampler implements PointSampler {
  private final ConvexSet set;
  private final double[] weight;
  private final double[] direction;

  /** Measures the set. */
  VertexSampler(ConvexSet set) {
    this.set = set;
    weight = AffineHull.inverseWidths(set);
    direction = new double[weight.length];
  }

  @Override
  public void sample(RandomGenerator random, double[] harmful, double[] point) {
    for (int j = 0; j < direction.length; j++) {
      direction[j] = weight[j] * random.nextGaussian();
    }
    set.supportPoint(direction, point);
  }
}
