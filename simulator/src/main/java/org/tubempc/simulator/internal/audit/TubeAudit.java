package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.SupportTable;
import org.tubempc.sets.ConvexSet;

/** Checks the true error against the tube, and finds the face that it is closest to crossing. */
public final class TubeAudit {
  private static final double TOLERANCE = 1e-8;
  private static final double ROUNDING = 1e-11;

  /** Faces within this share of the closest one may be chosen too, so that runs differ. */
  private static final double SPREAD = 0.02;

  /** The normals as one source of uncertainty sees them, with its supports along them. */
  private static final class Uncertainty {
    private final double[][] along;
    private final SupportTable table;
    private final double[] push;
    private @Nullable ConvexSet set;

    Uncertainty(double[][] normals, double[][] map) {
      along = Matrices.times(normals, map);
      table = SupportTable.of(along);
      push = new double[normals.length];
    }

    void drawFrom(ConvexSet newSet) {
      if (set != newSet) {
        set = newSet;
        table.measure(newSet, push);
      }
    }

    double push(int face) {
      return push[face];
    }

    void direction(int face, double[] out) {
      Vectors.copy(along[face], out);
    }
  }

  private final ErrorState error;
  private final Magnitudes magnitudes;
  private @Nullable TubeDesign loaded;
  private Directions normals = Directions.axes(1);
  private @Nullable Uncertainty disturbance;
  private @Nullable Uncertainty noise;
  private double[] offsets = new double[0];
  private double[] excess = new double[0];
  private final double[] ahead;

  /** Creates an audit that still needs a design. */
  public TubeAudit(ErrorState error, Magnitudes magnitudes) {
    this.magnitudes = magnitudes;
    this.error = error;
    ahead = new double[error.dimension()];
  }

  /** Takes the tube of the design in force. */
  public void load(TubeDesign design) {
    if (design == loaded) {
      return;
    }
    RpiSet set = design.invariantSet();
    double[][] rows = set.normals();
    if (loaded == null || !Arrays.deepEquals(rows, normals.rows())) {
      normals = new Directions(rows, set.dimension());
      excess = new double[set.rowCount()];
      disturbance = null;
      noise = null;
    }
    offsets = set.offsets();
    loaded = design;
  }

  /** Returns whether an error is outside, beyond the rounding in the states that it came from. */
  public boolean isOutside(double[] stacked) {
    normals.excess(stacked, offsets, excess);
    for (int i = 0; i < excess.length; i++) {
      if (!(excess[i] <= TOLERANCE * Math.abs(offsets[i]))
          && !(excess[i] <= ROUNDING * termsAlong(normals.rows()[i]))) {
        return true;
      }
    }
    return false;
  }

  private double termsAlong(double[] normal) {
    double terms = 0;
    for (int j = 0; j < normal.length; j++) {
      terms += Math.abs(normal[j]) * magnitudes.of(error.entryOf(j));
    }
    return terms;
  }

  /** Writes the direction in which w pushes an undisturbed error closest to a face. */
  public void findHarm(
      double[] undisturbed, ConvexSet set, RandomGenerator random, double[] harmful) {
    if (disturbance == null) {
      disturbance = new Uncertainty(normals.rows(), error.disturbanceMap());
    }
    findHarm(disturbance, undisturbed, set, random, harmful);
  }

  /** Writes the same for the next measurement's noise, which acts one step later. */
  public void findHarmfulNoise(
      double[] stacked, ConvexSet set, RandomGenerator random, double[] harmful) {
    if (noise == null) {
      noise = new Uncertainty(normals.rows(), error.noiseMap());
    }
    error.propagate(stacked, ahead);
    findHarm(noise, ahead, set, random, harmful);
  }

  // A chain of normals links each face to the next, so one step of greed follows the long worst
  // case.
  private void findHarm(
      Uncertainty source, double[] from, ConvexSet set, RandomGenerator random, double[] harmful) {
    source.drawFrom(set);
    normals.excess(from, offsets, excess);
    for (int i = 0; i < excess.length; i++) {
      excess[i] = offsets[i] == 0 ? -1 : (excess[i] + source.push(i)) / Math.abs(offsets[i]);
    }
    int face = Math.max(0, Vectors.largestAbove(Double.NEGATIVE_INFINITY, excess, excess.length));
    double close = excess[face] - SPREAD;
    for (int i = 0, candidates = 0; i < excess.length; i++) {
      if (excess[i] >= close && random.nextInt(++candidates) == 0) {
        face = i;
      }
    }
    source.direction(face, harmful);
  }
}
