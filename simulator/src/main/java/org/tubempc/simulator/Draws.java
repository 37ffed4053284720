package org.tubempc.simulator;

import java.util.IdentityHashMap;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.tubempc.sets.ConvexSet;

/** One thread's random numbers and samplers. */
final class Draws {
  final RandomGenerator random;
  final boolean adversarial;

  private final Well19937c generator = new Well19937c(0);
  private final SamplerFactory factory;
  private final IdentityHashMap<ConvexSet, Sampler> samplers = new IdentityHashMap<>();

  Draws(SamplerFactory factory) {
    this.factory = factory;
    adversarial = factory.isAdversarial();
    random = generator::nextLong;
  }

  /**
   * Starts a run. Hashing keeps the streams of neighbouring seeds and runs apart from the first
   * draw.
   */
  void seed(long seed, int run) {
    generator.setSeed(new SplittableRandom(new SplittableRandom(seed).nextLong() + run).nextLong());
  }

  void sample(ConvexSet set, double[] harmful, double[] point) {
    samplers.computeIfAbsent(set, factory::samplerFor).sample(random, harmful, point);
  }
}
