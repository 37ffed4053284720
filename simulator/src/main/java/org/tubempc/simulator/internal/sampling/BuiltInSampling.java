package org.tubempc.simulator.internal.sampling;

import org.tubempc.sets.ConvexSet;

/** The ways to draw points that files and flags can name. */
public enum BuiltInSampling implements SamplingRule {
  UNIFORM,
  VERTEX,
  WORST_CASE;

  @Override
  public PointSampler samplerFor(ConvexSet set) {
    return switch (this) {
      case UNIFORM -> UniformSamplers.of(set);
      case VERTEX -> new VertexSampler(set);
      case WORST_CASE -> new WorstCaseSampler(set);
    };
  }

  @Override
  public boolean isAdversarial() {
    return this == WORST_CASE;
  }
}
