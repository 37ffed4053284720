package org.tubempc.mpc.internal.online;

import java.util.Map;
import org.tubempc.mpc.internal.limits.Quantity;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.sets.Polyhedron;

/**
 * Designs from scratch, as the builder would, for an update that the old geometry has no room for.
 */
public interface FreshDesigns {
  /**
   * Returns the outcome for the same plant and settings, with this uncertainty and these limits.
   */
  Attempt attempt(Uncertainty uncertainty, Map<Quantity, Polyhedron> limits);
}
