package org.tubempc.simulator.internal.sampling;

import java.util.random.RandomGenerator;

/** Draws points of one set. One thread owns it. */
@FunctionalInterface
public interface PointSampler {
  /** Writes a point, given the direction in which one does most harm. */
  void sample(RandomGenerator random, double[] harmful, double[] point);
}
