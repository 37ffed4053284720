package org.tubempc.mpc.internal.online;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.sets.Membership;

/** The whole state is measured, so each disturbance is known one step later. */
public final class StateSensing implements Sensing {
  /** Shares of W's width and of the terms of the prediction that count as rounding. */
  private static final double WIDTH_TOLERANCE = 1e-9;

  private static final double ROUNDING = 1e-14;

  private final Actuation actuation;
  private final int n;
  private final Updater updater;
  private final Designs designs;
  private final double adaptiveMargin;
  private final Membership membership;
  private final double[] previous;
  private final double[] disturbance;
  private final double[] clipped;
  private final double[] slack;

  /** The box that the adaptive policy still has to announce. */
  private final double[] wantedLower;

  private final double[] wantedUpper;
  private boolean hasPrevious;
  private boolean surprised;
  private boolean exceeded;
  private boolean widening;

  /** Creates a monitor, which widens W by itself unless the adaptive margin is NaN. */
  public StateSensing(
      Updater updater, Designs designs, Actuation actuation, double adaptiveMargin) {
    this.designs = designs;
    this.actuation = actuation;
    this.updater = updater;
    this.adaptiveMargin = adaptiveMargin;
    n = designs.actingPlant().states();
    membership = new Membership(n);
    previous = new double[n];
    disturbance = new double[n];
    clipped = new double[n];
    slack = new double[n];
    wantedLower = new double[n];
    wantedUpper = new double[n];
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
  public void advance(double[] measurement, double[] state) {
    Uncertainty acting = designs.acting();
    surprised = hasPrevious;
    exceeded = hasPrevious && isOutside(measurement, acting);
    if (exceeded && !Double.isNaN(adaptiveMargin)) {
      noteExcess(acting);
    }
    widening = widening && !updater.tryWiden(wantedLower, wantedUpper);
    for (int i = 0; i < n; i++) {
      previous[i] = measurement[i];
      state[i] = measurement[i];
    }
    hasPrevious = true;
  }

  private boolean isOutside(double[] measurement, Uncertainty acting) {
    Plant plant = designs.actingPlant();
    double[] input = actuation.acting(0);
    plant.predict(previous, input, actuation.lastLoad(), disturbance);
    boolean within = acting.isBox();
    for (int i = 0; i < n; i++) {
      disturbance[i] = measurement[i] - disturbance[i];
      slack[i] = WIDTH_TOLERANCE * (acting.upper(i) - acting.lower(i));
      within &= !isBeyond(acting, i);
    }
    if (within) {
      return false;
    }
    for (int i = 0; i < n; i++) {
      slack[i] +=
          ROUNDING
              * (Math.abs(measurement[i])
                  + plant.termsOf(i, previous, input, actuation.lastLoad()));
    }
    return acting.isBox()
        ? !isWithinBounds(acting)
        : membership.isOutside(acting.disturbance(), disturbance, slack);
  }

  private boolean isWithinBounds(Uncertainty acting) {
    for (int i = 0; i < n; i++) {
      if (isBeyond(acting, i)) {
        return false;
      }
    }
    return true;
  }

  private boolean isBeyond(Uncertainty acting, int i) {
    return disturbance[i] > acting.upper(i) + slack[i]
        || disturbance[i] < acting.lower(i) - slack[i];
  }

  // A side that was crossed moves to the disturbance, and on by a share of its distance from the
  // middle.
  private void noteExcess(Uncertainty acting) {
    if (!widening) {
      Arrays.fill(wantedLower, Double.POSITIVE_INFINITY);
      Arrays.fill(wantedUpper, Double.NEGATIVE_INFINITY);
    }
    for (int i = 0; i < n; i++) {
      double beyond = disturbance[i] + adaptiveMargin * (disturbance[i] - acting.middle(i));
      if (disturbance[i] > acting.upper(i) + slack[i]) {
        wantedUpper[i] = Math.max(wantedUpper[i], beyond);
      } else if (disturbance[i] < acting.lower(i) - slack[i]) {
        wantedLower[i] = Math.min(wantedLower[i], beyond);
      }
    }
    widening = true;
  }

  /** A w outside W is cut off at its sides, so that a wild one is soon forgotten. */
  @Override
  public double @Nullable [] surprise() {
    Uncertainty acting = designs.acting();
    for (int i = 0; i < n; i++) {
      clipped[i] = Math.max(acting.lower(i), Math.min(acting.upper(i), disturbance[i]));
    }
    return surprised ? clipped : null;
  }

  /** Writes the w that led to the last measurement, and returns whether there was one before it. */
  public boolean lastDisturbance(double[] out) {
    if (surprised) {
      Vectors.copy(disturbance, out);
    }
    return surprised;
  }

  /** Returns the least multiple of W that holds that w, if one does. */
  public OptionalDouble disturbanceScale() {
    return surprised
        ? DisturbanceScale.of(designs.actedBefore(), disturbance, slack)
        : OptionalDouble.empty();
  }

  @Override
  public String describeExcess() {
    OptionalDouble scale = disturbanceScale();
    return "the last disturbance, w = "
        + Text.vector(disturbance)
        + ", was outside W: "
        + (scale.isPresent()
            ? "it takes " + Text.number(scale.getAsDouble()) + " times W to hold it"
            : "no multiple of W holds it");
  }

  @Override
  public String whyUnsound() {
    return "the adaptive policy has yet to widen W, as another update was under way";
  }

  @Override
  public void encloseError(Revision revision, double[] lower, double[] upper) {
    Arrays.fill(lower, 0);
    Arrays.fill(upper, 0);
  }

  @Override
  public boolean sawExcess(double[] measurement) {
    return exceeded;
  }

  @Override
  public boolean isSound() {
    return !widening;
  }

  @Override
  public void receiveUpdate() {
    designs.receive();
  }

  @Override
  public double @Nullable [] takenByEstimate(Revision revision) {
    return null;
  }

  @Override
  public void reset() {
    hasPrevious = false;
    surprised = false;
    widening = false;
  }
}
