package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.model.ErrorReconstruction;
import org.tubempc.mpc.internal.design.tube.Uncertainty;

/**
 * Bounds the estimation error anew once its bound has been lost, by an {@link ErrorReconstruction}
 * from a run of innovations that raised no alarm.
 */
final class InnovationWindow {
  /** The sum of G_j e_j so far. */
  private final double[] known;

  /** A box that has held (w, v) at every step so far. */
  private final double[] least;

  private final double[] most;
  private int steps;

  InnovationWindow(int states, int outputs) {
    known = new double[states];
    least = new double[states + outputs];
    most = new double[least.length];
  }

  void restart() {
    steps = 0;
  }

  /** Takes the innovation of a step, and returns whether the window is then full. */
  boolean add(ErrorReconstruction reconstruction, Uncertainty acting, double[] innovation) {
    if (steps == 0) {
      Arrays.fill(known, 0);
    }
    Matrices.multiplyAdd(reconstruction.gains()[steps], innovation, known);
    for (int j = 0; j < least.length; j++) {
      least[j] = steps == 0 ? acting.lower(j) : Math.min(least[j], acting.lower(j));
      most[j] = steps == 0 ? acting.upper(j) : Math.max(most[j], acting.upper(j));
    }
    return ++steps == reconstruction.gains().length;
  }

  /** Writes a box that holds the estimation error after a full window. */
  void enclose(ErrorReconstruction reconstruction, double[] lower, double[] upper) {
    for (int i = 0; i < known.length; i++) {
      double middle = known[i];
      double radius = 0;
      for (int j = 0; j < least.length; j++) {
        middle += reconstruction.sum()[i][j] * (least[j] + most[j]) / 2;
        radius += reconstruction.absoluteSum()[i][j] * (most[j] - least[j]) / 2;
      }
      lower[i] = middle - radius;
      upper[i] = middle + radius;
    }
  }
}
