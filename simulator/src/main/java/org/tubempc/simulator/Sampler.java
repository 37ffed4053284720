package org.tubempc.simulator;

import java.util.random.RandomGenerator;

/** Draws points of one set. One thread owns it. For runs to repeat, it must keep no history. */
@FunctionalInterface
public interface Sampler {
  /**
   * Draws one point.
   *
   * @param random the run's own generator
   * @param harmful the direction in which a point does most harm now; zero unless {@link
   *     SamplerFactory#isAdversarial}
   * @param point written to
   */
  void sample(RandomGenerator random, double[] harmful, double[] point);
}
