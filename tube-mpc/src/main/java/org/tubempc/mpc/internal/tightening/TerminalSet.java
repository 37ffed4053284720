package org.tubempc.mpc.internal.tightening;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.rpi.InvariantSets;
import org.tubempc.sets.Polytope;

/**
 * Writes out the set in which the LQR law keeps the tightened limits for ever. Planning needs no
 * such polytope, as it rolls a plan forward instead, so this runs only when somebody asks.
 */
public final class TerminalSet {
  /** Where a limit has no other side, the set is cut off this many of its sizes away. */
  private static final double FAR = 1e4;

  private final Geometry geometry;
  private final LimitTable limits;
  private final Tightening tightening;

  /** Rows on (deviation, steady coordinates), each followed by its bound. */
  private final List<double[]> near = new ArrayList<>();

  private final List<double[]> far = new ArrayList<>();

  /** Rows on the steady state alone, with bounds so large that they would spoil the LPs. */
  private final List<double[]> remote = new ArrayList<>();

  private TerminalSet(Design design) {
    geometry = design.geometry();
    limits = design.limits();
    tightening = design.tightening();
  }

  /**
   * Returns the set, in the user's units, over the planned state; then, with tracking, the steady
   * state and its input.
   *
   * @throws NoSolutionException if it needs too many rows
   */
  public static Polytope of(Design design) {
    return new TerminalSet(design).build();
  }

  private Polytope build() {
    Model model = geometry.model();
    SteadyStates steady = geometry.steady();
    double level =
        IntStream.range(0, limits.count())
            .mapToDouble(i -> tightening.yardstick(i) / limits.costReach(i))
            .min()
            .orElse(1);
    IntStream.range(0, limits.count()).forEach(i -> addRows(i, level));

    double[][] loop = Matrices.identity(model.planned() + steady.count());
    Matrices.place(model.planLoop(), 0, 0, loop);
    // Where no limit has a hold on a coordinate, the LPs take it to be of size 1.
    double[] scale =
        Vectors.scaled(
            level,
            Vectors.concat(
                Matrices.unitDiagonalScale(model.startWeight()),
                Vectors.filled(steady.count(), 1)));
    double[] back = Vectors.reciprocal(scale);
    Polytope scaled =
        InvariantSets.maximalWithin(
                Matrices.scale(back, loop, scale), polytope(near, scale), polytope(far, scale))
            .intersect(polytope(remote, scale));
    Polytope set = changed(scaled, row -> Vectors.times(row, back), new double[back.length]);
    double[] origin = model.originState();
    if (steady.isTracking()) {
      set = steady.overSteadyStates(set);
      origin =
          Vectors.concat(
              origin, Vectors.concat(Arrays.copyOf(origin, model.states()), model.originInput()));
    }
    return changed(set, UnaryOperator.identity(), origin);
  }

  private void addRows(int limit, double level) {
    double[] onDeviation = limits.onDeviation()[limit];
    double[] onSteady = limits.onSteady()[limit];
    double[] noDeviation = new double[onDeviation.length];
    double[] noSteady = new double[onSteady.length];
    int other = limits.opposites()[limit];
    double cut = cutOff(limit, level);
    if (other != Opposites.NONE && !tightening.isTwoSided(other)) {
      cut = Math.min(cut, farSide(other, level));
    }
    boolean huge = limits.get(limit).distance() > 2 * cut;
    if (huge) {
      far.add(row(onDeviation, noSteady, cut));
    } else {
      near.add(row(onDeviation, onSteady, tightening.tightened(limit)));
    }
    if (Vectors.maxAbs(onSteady) > 0) {
      (huge ? remote : near)
          .add(row(noDeviation, onSteady, tightening.steadyBound(limit) - (huge ? cut : 0)));
    }
    if (other == Opposites.NONE) {
      far.add(row(Vectors.negated(onDeviation), noSteady, farSide(limit, level)));
    }
  }

  private double cutOff(int limit, double level) {
    return LimitTable.NO_LIMIT * level * limits.costReach(limit);
  }

  private double farSide(int limit, double level) {
    double size = tightening.yardstick(limit) + Math.abs(tightening.tightened(limit));
    return FAR * Math.min(size, cutOff(limit, level));
  }

  private static double[] row(double[] onDeviation, double[] onSteady, double bound) {
    return Vectors.concat(Vectors.concat(onDeviation, onSteady), new double[] {bound});
  }

  private static Polytope polytope(List<double[]> rows, double[] scale) {
    return rows.isEmpty()
        ? Polytope.wholeSpace(scale.length)
        : Polytope.of(
            rows.stream().map(row -> Vectors.times(scale, row)).toArray(double[][]::new),
            rows.stream().mapToDouble(row -> row[scale.length]).toArray());
  }

  private static Polytope changed(Polytope set, UnaryOperator<double[]> change, double[] origin) {
    if (set.rowCount() == 0) {
      return set;
    }
    double[][] rows = Arrays.stream(set.normals()).map(change).toArray(double[][]::new);
    return Polytope.of(rows, Vectors.plus(set.offsets(), Matrices.times(rows, origin)));
  }
}
