package org.tubempc.simulator;

import org.tubempc.sets.ConvexSet;

/**
 * A way to draw disturbances, measurement noise and initial errors. See {@link Sampling}. For a
 * plant with m extreme models it also draws their weights, from the hull of the m unit vectors.
 */
@FunctionalInterface
public interface SamplerFactory {
  /** Returns a sampler for a bounded set. Each thread calls this once for each set. */
  Sampler samplerFor(ConvexSet set);

  /** Returns whether the samplers need the most harmful direction, which takes time to find. */
  default boolean isAdversarial() {
    return false;
  }
}
