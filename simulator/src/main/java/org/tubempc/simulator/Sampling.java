package org.tubempc.simulator;

import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;

/** The built-in ways to draw points of a set. */
public enum Sampling implements SamplerFactory {
  /**
   * Uniform by volume, and within its own plane for a flat set. A set in many dimensions that fills
   * under 1/500 of a box fitted to it, and is no box, ellipsoid, parallelotope, simplex or
   * one-to-one image of those, gets random mixtures of its extreme points.
   */
  UNIFORM,

  /** The extreme point in a random direction: a corner of a box, or a point on an ellipsoid. */
  VERTEX,

  /** The extreme point that takes the next state closest to a face of the tube or to a limit. */
  WORST_CASE;

  @Override
  public Sampler samplerFor(ConvexSet set) {
    return rule().samplerFor(set)::sample;
  }

  @Override
  public boolean isAdversarial() {
    return rule().isAdversarial();
  }

  BuiltInSampling rule() {
    return switch (this) {
      case UNIFORM -> BuiltInSampling.UNIFORM;
      case VERTEX -> BuiltInSampling.VERTEX;
      case WORST_CASE -> BuiltInSampling.WORST_CASE;
    };
  }
}
