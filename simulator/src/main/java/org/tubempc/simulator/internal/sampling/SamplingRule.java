package org.tubempc.simulator.internal.sampling;

import org.tubempc.sets.ConvexSet;

/** A way to draw points: built in, or a user's. */
public interface SamplingRule {
  /** Returns a sampler for a bounded set. */
  PointSampler samplerFor(ConvexSet set);

  /** Returns whether the samplers need the most harmful direction. */
  boolean isAdversarial();
}
