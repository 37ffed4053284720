package org.tubempc.simulator.internal.sampling;

import java.util.random.RandomGenerator;
import org.tubempc.sets.ConvexSet;

/** Draws the extreme point in the harmful direction. A slight random tilt chooses among ties. */
final class WorstCaseSampler implements PointSampler {
  private static final double TILT = 1e-9;

  private final ConvexSet set;
  private final double[] weight;
  private final double[] direction;

  /** Measures the set. */
  WorstCaseSampler(ConvexSet set) {
    this.set = set;
    weight = AffineHull.inverseWidths(set);
    direction = new double[weight.length];
  }

  @Override
  public void sample(RandomGenerator random, double[] harmful, double[] point) {
    double harm = 0;
    for (int j = 0; j < direction.length; j++) {
      harm += weight[j] == 0 ? 0 : Math.abs(harmful[j]) / weight[j];
    }
    double tilt = harm == 0 ? 1 : TILT * harm;
    for (int j = 0; j < direction.length; j++) {
      direction[j] = harmful[j] + tilt * weight[j] * random.nextGaussian();
    }
    set.supportPoint(direction, point);
  }
}
