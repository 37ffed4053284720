package org.tubempc.mpc.internal.online;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.sets.Membership;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.internal.tightening.Uncertainty;

/** The whole state is measured, so each disturbance is known one step later: w = x+ - Ax - Bu. */
public final class StateSensing implements Sensing {
  /** Shares of W's width and of the terms of the prediction that count as rounding. */
  private static final double WIDTH_TOLERANCE = 1e-9;

  private static final double ROUNDING = 1e-14;

  private final double[][] a;
  private final double[][] b;
  private final int n;
  private final Updater updater;
  private final double adaptiveMargin;
  private final Membership membership;
  private final double[] previous;
  private final double[] disturbance;
  private final double[] slack;

  /** The extent that the adaptive policy still has to announce. */
  private final double[] wanted;

  private boolean hasPrevious;
  private boolean exceeded;
  private boolean widening;

  /** Creates a monitor, which widens W by itself unless the adaptive margin is NaN. */
  public StateSensing(LinearSystem system, Updater updater, double adaptiveMargin) {
    this.updater = updater;
    this.adaptiveMargin = adaptiveMargin;
    a = system.a();
    b = system.b();
    n = a.length;
    membership = new Membership(n);
    previous = new double[n];
    disturbance = new double[n];
    slack = new double[n];
    wanted = new double[2 * n];
  }

  @Override
  public int measurementLength() {
    return n;
  }

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public void advance(
      double[] measurement, double[] appliedInput, Designs designs, double[] state) {
    Uncertainty announced = designs.newest().announced;
    exceeded = hasPrevious && isOutside(measurement, appliedInput, announced);
    if (exceeded && !Double.isNaN(adaptiveMargin)) {
      noteExcess(announced.disturbanceExtent);
    }
    widening = widening && !updater.tryWiden(wanted);
    for (int i = 0; i < n; i++) {
      previous[i] = measurement[i];
      state[i] = measurement[i];
    }
    hasPrevious = true;
  }

  private boolean isOutside(double[] measurement, double[] input, Uncertainty announced) {
    double[] extent = announced.disturbanceExtent;
    for (int i = 0; i < n; i++) {
      disturbance[i] = measurement[i] - (Vectors.dot(a[i], previous) + Vectors.dot(b[i], input));
      double size =
          Math.abs(measurement[i]) + Vectors.absDot(a[i], previous) + Vectors.absDot(b[i], input);
      slack[i] = WIDTH_TOLERANCE * (extent[i] + extent[n + i]) + ROUNDING * size;
    }
    return membership.isOutside(announced.disturbance, extent, disturbance, slack);
  }

  // A side that was crossed moves to the disturbance, and on by a share of its distance from the
  // middle.
  private void noteExcess(double[] extent) {
    if (!widening) {
      Arrays.fill(wanted, Double.NEGATIVE_INFINITY);
    }
    for (int side = 0; side < 2 * n; side++) {
      double seen = side < n ? disturbance[side] : -disturbance[side - n];
      double middle = (extent[side] - extent[(side + n) % (2 * n)]) / 2;
      if (seen > extent[side] + slack[side % n]) {
        wanted[side] = Math.max(wanted[side], seen + adaptiveMargin * (seen - middle));
      }
    }
    widening = true;
  }

  @Override
  public boolean sawExcess(double[] measurement, Designs designs) {
    return exceeded;
  }

  @Override
  public boolean isSound() {
    return !widening;
  }

  @Override
  public double @Nullable [] estimationBound() {
    return null;
  }

  @Override
  public void reset() {
    hasPrevious = false;
    widening = false;
  }
}
