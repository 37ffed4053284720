package org.tubempc.mpc.internal.online;

import org.tubempc.mpc.internal.limits.LimitSets;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tube.Uncertainty;

/** Designs as the builder would, for an update that the old geometry cannot serve. */
public interface FreshDesigns {
  /** Returns the outcome of a design from scratch for a model, with the same settings. */
  Attempt attempt(Model model, Uncertainty uncertainty, LimitSets limits);

  /**
   * Returns the outcome for another plant. It tries what it can take from an old geometry first.
   */
  Attempt remodel(Geometry old, Plant plant, Uncertainty uncertainty, LimitSets limits);
}
