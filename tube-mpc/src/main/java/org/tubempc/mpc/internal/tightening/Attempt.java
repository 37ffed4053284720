package org.tubempc.mpc.internal.tightening;

import java.util.function.Supplier;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.tube.Uncertainty;

/** A design, or the reason that there is none. */
public sealed interface Attempt permits Attempt.Fitted, Rejection {
  /** Returns the largest multiple of W that fits, which is 0 if none is known to. */
  double largestScale();

  /** Fits a geometry that may itself turn out not to exist. */
  static Attempt of(Supplier<Geometry> geometry, Uncertainty uncertainty) {
    try {
      var design = new Design(geometry.get(), uncertainty);
      Rejection rejection = new Designer(design.geometry()).fit(design, false);
      return rejection == null ? new Fitted(design) : rejection;
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  /** Returns whether {@link #of} would find a design. It saves the search for a reason. */
  static boolean succeeds(Supplier<Geometry> geometry, Uncertainty uncertainty) {
    try {
      var design = new Design(geometry.get(), uncertainty);
      return new Designer(design.geometry()).fits(design, false);
    } catch (NoSolutionException failure) {
      return false;
    }
  }

  /** A design that is verified, and leaves room. */
  record Fitted(Design design) implements Attempt {
    @Override
    public double largestScale() {
      return new Designer(design.geometry()).largestScale(design);
    }
  }
}
