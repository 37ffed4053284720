package org.tubempc.mpc.internal.design;

import java.util.function.Supplier;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.design.tube.Uncertainty;

/** A design, or the reason that there is none. */
public sealed interface DesignResult permits Design, Rejection {
  /** Returns the largest multiple of W that fits, which is 0 if none is known to. */
  double largestScale();

  /** Returns the same for the models' differences from the nominal plant. */
  double largestSpread();

  /** Fits a structure that may itself turn out not to exist. */
  static DesignResult of(Supplier<Structure> structure, Uncertainty uncertainty) {
    try {
      var design = new Design(structure.get(), uncertainty);
      Rejection rejection = new Designer(design.structure()).fit(design, false);
      return rejection == null ? design : rejection;
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  /** Returns whether {@link #of} would find a design. It saves the search for a reason. */
  static boolean succeeds(Supplier<Structure> structure, Uncertainty uncertainty) {
    try {
      var design = new Design(structure.get(), uncertainty);
      return new Designer(design.structure()).fits(design, false);
    } catch (NoSolutionException failure) {
      return false;
    }
  }
}
