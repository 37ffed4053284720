package org.tubempc.mpc.internal.runtime;

import org.tubempc.mpc.internal.design.DesignResult;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.model.Weights;
import org.tubempc.mpc.internal.design.tube.Uncertainty;

/** Designs as the builder would, for an update that the structure in use cannot serve. */
public interface Redesign {
  /**
   * Returns the design for a plant, an uncertainty, limits and weights, with the other settings of
   * an old one.
   */
  DesignResult of(
      Structure old, Plant plant, Uncertainty uncertainty, LimitSets limits, Weights weights);
}
