package org.tubempc.simulator;

import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.sampling.PointSampler;
import org.tubempc.simulator.internal.sampling.SamplingRule;

/** Lets the runs draw from a user's {@link SamplerFactory}. */
record SamplingAdapter(SamplerFactory factory) implements SamplingRule {
  static SamplingRule of(SamplerFactory factory) {
    return factory instanceof Sampling builtIn ? builtIn.rule() : new SamplingAdapter(factory);
  }

  @Override
  public PointSampler samplerFor(ConvexSet set) {
    return factory.samplerFor(set)::sample;
  }

  @Override
  public boolean isAdversarial() {
    return factory.isAdversarial();
  }
}
