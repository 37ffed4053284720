package org.tubempc.simulator.internal.explain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * A state trajectory over some rows of a log, and the multiple of the sets that each row needs.
 *
 * <p>Under output feedback it finds the trajectory by an LP, in which a set is a list of
 * half-spaces f'w &lt;= t h(f). A box or a polytope is just that. Any other set starts as its
 * bounding box, and each row that ends outside it gains a half-space for the next round (Kelley's
 * cutting planes). The models' differences are taken at the last round's trajectory. The multiples
 * are always worked out from the trajectory and the true sets, so they never rest on the LP.
 */
final class Window {
  private static final int MOST_ROUNDS = 60;
  private static final int REWEIGHTINGS = 2;
  private static final int FEW_ROWS = 15;
  private static final double FEW_SHARE = 0.03;
  private static final int MOST_ROUNDS_WITH_MODELS = 25;

  /** The half-space f'(error - centre) &lt;= t reach, scaled so that the set is 2 wide along f. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Face(boolean onNoise, double[] f, double offset, double reach, SparseRow row) {}

  private final LoggedPlant plant;
  private final SetGauges gauges;
  private final Stretch rows;
  private final boolean pinned;

  /** What the excess of each row costs. */
  private final double[] prices;

  private double[][] states;
  private double[] multiples;
  private double lowerBound;

  /** Takes the state that the first row must have, or null if it is free. */
  Window(LoggedPlant plant, SetGauges gauges, Stretch rows, double @Nullable [] first) {
    this.plant = plant;
    this.gauges = gauges;
    this.rows = rows;
    pinned = first != null;
    states = plant.firstGuess(rows);
    if (first != null) {
      states[0] = first;
    }
    multiples = new double[rows.length()];
    prices = Vectors.filled(rows.length(), 1);
  }

  /** Finds the trajectory with the least largest multiple, or one where that is small enough. */
  Window leastScale(double tolerance, double enough) {
    return solve(false, tolerance, enough);
  }

  /**
   * Finds a trajectory in which few rows exceed the sets. It minimises the sum of the excesses, and
   * then again with a lower price where they were large (reweighted l1 minimisation).
   */
  Window leastExcess(double tolerance) {
    solve(true, tolerance, 0);
    for (int pass = 0; pass < REWEIGHTINGS && hasFewExcesses(tolerance); pass++) {
      Arrays.setAll(prices, k -> 1 / Math.min(1e6, Math.max(1, multiples[k])));
      solve(true, tolerance, 0);
    }
    return this;
  }

  /** If many rows exceed the sets, blaming a few would invent jumps that the plant never made. */
  private boolean hasFewExcesses(double tolerance) {
    long count = Arrays.stream(multiples).filter(multiple -> multiple > 1 + tolerance).count();
    return count > 1 && count <= FEW_ROWS + FEW_SHARE * multiples.length;
  }

  private Window solve(boolean byRow, double tolerance, double enough) {
    List<List<Face>> faces =
        Stream.<List<Face>>generate(ArrayList::new).limit(rows.length()).toList();
    Gauge noise = gauges.noise;
    if (noise == null) {
      multiples = measure(k -> Double.POSITIVE_INFINITY, faces, 0);
      lowerBound = scale();
      return this;
    }
    int n = plant.states();
    int stride = byRow ? n + 1 : n;
    List<Face> ofDisturbance =
        Stream.of(gauges.disturbance.faces()).map(f -> face(false, f, stride)).toList();
    List<Face> ofNoise = Stream.of(noise.faces()).map(f -> face(true, f, stride)).toList();
    for (int k = 0; k < faces.size(); k++) {
      faces.get(k).addAll(k == 0 ? List.of() : ofDisturbance);
      faces.get(k).addAll(k == 0 && pinned ? List.of() : ofNoise);
    }
    double[][] best = states;
    double least = Double.POSITIVE_INFINITY;
    for (int round = 0;
        round < (plant.hasModels() ? MOST_ROUNDS_WITH_MODELS : MOST_ROUNDS);
        round++) {
      BandedLp lp = pose(faces, byRow, stride);
      double found = lp.minimise(tolerance / 4, byRow ? 1 : 1e-3, enough * (round == 0 ? 1 : 0.9));
      states = LoggedPlant.moved(states, lp, 0, stride);
      lowerBound = lp.lowerBound();
      IntToDoubleFunction allowed =
          k -> (1 + tolerance / 2) * (byRow ? 1 + lp.value(k * stride + n) : found);
      double[] measured = measure(allowed, faces, stride);
      double value =
          byRow
              ? Vectors.dot(prices, Arrays.stream(measured).map(t -> Math.max(0, t - 1)).toArray())
              : Vectors.maxAbs(measured);
      boolean improved = value < least * (1 - tolerance);
      if (value < least || round == 0) {
        least = value;
        best = states;
        multiples = measured;
      }
      boolean agrees =
          IntStream.range(0, measured.length)
              .allMatch(k -> measured[k] <= allowed.applyAsDouble(k));
      if (least <= enough
          || (agrees && !(improved && (plant.hasModels() || lowerBound < 0.9 * found)))) {
        break;
      }
    }
    states = best;
    return this;
  }

  private Face face(boolean onNoise, double[] direction, int stride) {
    Gauge gauge = onNoise ? Objects.requireNonNull(gauges.noise) : gauges.disturbance;
    double halfWidth = (gauge.support(direction) + gauge.support(Vectors.negated(direction))) / 2;
    double[] f = Vectors.scaled(1 / halfWidth, direction);
    double reach = gauge.support(f);
    SparseRow row =
        onNoise ? plant.onNoise(f, stride, -reach) : plant.onDisturbance(f, stride, -reach);
    return new Face(onNoise, f, Vectors.dot(f, gauge.centre()), reach, row);
  }

  /** The variables are the changes of the states, and one multiple or each row's excess. */
  private BandedLp pose(List<List<Face>> faces, boolean byRow, int stride) {
    int n = plant.states();
    int variables = states.length * stride + (byRow ? 0 : 1);
    var lp = new BandedLp(variables, pinned ? n : 0);
    for (int k = 0; k < states.length; k++) {
      int size = byRow ? k * stride + n : variables - 1;
      lp.setCost(size, prices[k]);
      if (byRow) {
        lp.add(new int[] {size}, new double[] {-1}, 0);
      }
      int row = rows.from() + k;
      double[] v = plant.noise(row, states[k]);
      double[] w = k == 0 ? v : plant.disturbance(row, states[k - 1], states[k]);
      double[][] models = k == 0 ? new double[0][] : plant.modelErrors(row, states[k - 1]);
      for (Face face : faces.get(k)) {
        double bound =
            face.offset
                + (byRow ? face.reach : 0)
                + (face.onNoise
                    ? -Vectors.dot(face.f, v)
                    : Gauge.support(models, face.f) - Vectors.dot(face.f, w));
        face.row.addTo(lp, k * stride, bound, size);
      }
    }
    return lp;
  }

  /** Returns each row's multiple, and adds a half-space wherever that is more than is allowed. */
  private double[] measure(IntToDoubleFunction allowed, List<List<Face>> faces, int stride) {
    double[] measured = new double[states.length];
    for (int k = 0; k < states.length; k++) {
      int row = rows.from() + k;
      for (boolean onNoise : new boolean[] {false, true}) {
        Gauge gauge = onNoise ? gauges.noise : gauges.disturbance;
        if (gauge == null || (k == 0 && (pinned || !onNoise))) {
          continue;
        }
        Gauge.Multiple multiple =
            onNoise
                ? gauge.of(plant.noise(row, states[k]), new double[1][plant.c().length])
                : gauge.of(
                    plant.disturbance(row, states[k - 1], states[k]),
                    plant.modelErrors(row, states[k - 1]));
        // An error that overflows is explained by nothing.
        measured[k] =
            Math.max(
                measured[k],
                Double.isNaN(multiple.value()) ? Double.POSITIVE_INFINITY : multiple.value());
        if (multiple.value() > allowed.applyAsDouble(k)
            && Vectors.maxAbs(multiple.direction()) > 0) {
          faces.get(k).add(face(onNoise, multiple.direction(), stride));
        }
      }
    }
    return measured;
  }

  /** Returns the largest multiple that a row needs. */
  double scale() {
    return Vectors.maxAbs(multiples);
  }

  /** Returns a bound below the scale of any trajectory, after {@link #leastScale}. */
  double lowerBound() {
    return lowerBound;
  }

  /** Returns the state at a row of the log. */
  double[] state(int row) {
    return states[row - rows.from()];
  }

  /** Returns the multiple that a row of the log needs. */
  double multiple(int row) {
    return multiples[row - rows.from()];
  }
}
