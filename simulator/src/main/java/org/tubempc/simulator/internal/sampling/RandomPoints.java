package org.tubempc.simulator.internal.sampling;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.tubempc.internal.Matrices;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.VertexHull;

/** One thread's random numbers, and its sampler for each set. */
public final class RandomPoints {
  private final Well19937c generator = new Well19937c(0);
  private final RandomGenerator random = generator::nextLong;
  private final IdentityHashMap<ConvexSet, PointSampler> samplers = new IdentityHashMap<>();
  private final Function<ConvexSet, PointSampler> newSampler;
  private final boolean adversarial;
  private final Map<Integer, ConvexSet> simplices = new HashMap<>();

  /** Draws by a rule. */
  public RandomPoints(SamplingRule rule) {
    newSampler = rule::samplerFor;
    adversarial = rule.isAdversarial();
  }

  /** Returns the run's generator. */
  public RandomGenerator generator() {
    return random;
  }

  /** Returns whether a draw needs the most harmful direction. */
  public boolean isAdversarial() {
    return adversarial;
  }

  /**
   * Starts a run. Hashing keeps the streams of neighbouring seeds and runs apart from the first
   * draw.
   */
  public void seed(long seed, int run) {
    generator.setSeed(new SplittableRandom(new SplittableRandom(seed).nextLong() + run).nextLong());
  }

  /** Writes a point of a set. */
  public void sample(ConvexSet set, double[] harmful, double[] point) {
    samplers.computeIfAbsent(set, newSampler).sample(random, harmful, point);
  }

  /** Writes weights that sum to 1, given the harm that each would do alone. */
  public void sampleWeights(double[] harm, double[] weights) {
    sample(
        simplices.computeIfAbsent(weights.length, count -> VertexHull.of(Matrices.identity(count))),
        harm,
        weights);
  }
}
