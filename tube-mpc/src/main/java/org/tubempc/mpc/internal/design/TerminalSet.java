package org.tubempc.mpc.internal.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.tube.Tube;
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

  private static final int MOST_STAGES = 10_000;

  /** The stages that are looked at, of which at most {@link #MOST_STAGES} may need an LP. */
  private static final int MOST_SKIPPED = 5_000_000;

  private static final double NEGLIGIBLE = 1e-9;

  private final Structure structure;
  private final LimitTable limits;
  private final Tightening tightening;

  /** Rows on (deviation, steady coordinates), each followed by its bound. */
  private final List<double[]> near = new ArrayList<>();

  private final List<double[]> far = new ArrayList<>();

  /** Rows on the steady state alone, with bounds so large that they would spoil the LPs. */
  private final List<double[]> remote = new ArrayList<>();

  private final Tube tube;
  private final int horizon;

  /** For each limit, the largest t - t_k over the stages from the horizon on. */
  private final double[] unusedMargin;

  private TerminalSet(Design design, int horizon) {
    this.horizon = horizon;
    tube = design.tube();
    structure = design.structure();
    limits = design.limits();
    tightening = design.tightening();
    unusedMargin = new double[limits.hardCount()];
    // Under output feedback or with scales t - t_k changes from step to step, so it is taken as
    // zero.
    if (structure.error().observer() == null && structure.channels().count() == 0) {
      Arrays.setAll(unusedMargin, this::mostUnusedMargin);
    }
  }

  private double mostUnusedMargin(int limit) {
    double most =
        IntStream.range(horizon, horizon + MOST_STAGES)
            .mapToDouble(stage -> tube.unusedMargin(stage, limit, null))
            .max()
            .orElseThrow();
    return most > NEGLIGIBLE * tightening.size(limit) ? most : 0;
  }

  /**
   * Returns the set, in the user's units, over the planned state; then, with tracking, the steady
   * state and its input.
   *
   * @throws NoSolutionException if it needs too many rows
   */
  public static Polytope of(Design design, int horizon) {
    try {
      return new TerminalSet(design, horizon).build();
    } catch (NoSolutionException tooLarge) {
      throw new NoSolutionException(
          "the terminal set cannot be written out as a polytope: "
              + tooLarge.getMessage()
              + ". The controller does not need that polytope, so simulate, control and export work"
              + " as they are. To get it, make the slowest pole of the LQR loop faster, by more"
              + " weight in Q on the states that settle slowly or by a longer sample time");
    }
  }

  private Polytope build() {
    Model model = structure.model();
    SteadyStates steady = structure.steady();
    double level =
        IntStream.range(0, limits.hardCount())
            .mapToDouble(i -> tightening.referenceSize(i) / limits.costReach(i))
            .min()
            .orElse(1);
    IntStream.range(0, limits.hardCount()).forEach(i -> addRows(i, level));

    double[][] loop = Matrices.identity(model.planned() + steady.count());
    Matrices.place(model.lqr().loop(), 0, 0, loop);
    // A coordinate that no limit depends on is taken to be of size 1 in the LPs.
    double[] scale =
        Vectors.scaled(
            level,
            Vectors.concat(
                Matrices.unitDiagonalScale(model.lqr().startWeight()),
                Vectors.filled(steady.count(), 1)));
    double[] back = Vectors.reciprocal(scale);
    Polytope scaled =
        InvariantSets.maximalWithin(
                Matrices.scale(back, loop, scale), polytope(near, scale), polytope(far, scale))
            .intersect(polytope(remote, scale));
    scaled = scaled.intersect(polytope(shrinkingRows(scaled, scale), scale));
    Polytope set = changed(scaled, row -> Vectors.times(row, back), new double[back.length]);
    double[] origin = Vectors.plus(model.originState(), lead());
    if (steady.firstScale() > 0) {
      set = steady.overSteadyStates(set);
      origin =
          Vectors.concat(
              origin,
              Vectors.concat(
                  Arrays.copyOf(model.originState(), model.states()), model.originInput()));
    }
    return changed(set, UnaryOperator.identity(), Arrays.copyOf(origin, set.dimension()));
  }

  /** Returns (A + BK)^N centre, which a growing tube adds to z_N when it reports a plan. */
  private double[] lead() {
    Model model = structure.model();
    double[][] loop = model.loopUnder(structure.error().gain());
    return structure.shape().restartsPlans()
        ? Matrices.times(Matrices.power(loop, horizon), tightening.errorCenter())
        : new double[model.planned()];
  }

  /**
   * Returns the rows that the stage-wise tightening adds to the set that is invariant under the
   * loosest bounds. They end at the stage from which that set keeps the final bounds. Its support
   * along a limit cannot grow with the stage, so a bound above the last support needs no LP.
   */
  private List<double[]> shrinkingRows(Polytope invariant, double[] scale) {
    List<double[]> rows = new ArrayList<>();
    for (int limit = 0; limit < unusedMargin.length; limit++) {
      double[] onDeviation = limits.onDeviation()[limit];
      double slack = NEGLIGIBLE * tightening.size(limit);
      double reached = Double.POSITIVE_INFINITY;
      int solved = 0;
      for (int stage = horizon; unusedMargin[limit] > 0; stage++) {
        double bound = tightening.tightened(limit) + tube.unusedMargin(stage, limit, null);
        if (reached > bound + slack) {
          double[] row = row(onDeviation, limits.onSteady()[limit], bound);
          reached = invariant.support(Vectors.times(scale, row));
          solved++;
        }
        if (reached <= tightening.tightened(limit) + slack) {
          break;
        }
        if (solved > MOST_STAGES || stage == horizon + MOST_SKIPPED) {
          String name = limits.get(limit).name();
          throw new NoSolutionException(
              "the limit " + name + " can still bind after " + stage + " stages");
        }
        if (reached > bound + slack) {
          rows.add(row(onDeviation, limits.onSteady()[limit], bound));
        }
        onDeviation = Matrices.times(onDeviation, structure.model().lqr().loop());
      }
    }
    return rows;
  }

  private void addRows(int limit, double level) {
    double[] onDeviation = limits.onDeviation()[limit];
    double[] onSteady = limits.onSteady()[limit];
    double[] noDeviation = new double[onDeviation.length];
    double[] noSteady = new double[onSteady.length];
    int other = limits.opposites()[limit];
    double cut = cutOff(limit, level);
    if (other != Opposites.NONE
        && !tightening.isTwoSided(other)
        && !limits.get(limit).isOnModel()) {
      cut = Math.min(cut, farSide(other, level));
    }
    boolean huge = limits.get(limit).distance() > 2 * cut;
    if (huge) {
      far.add(row(onDeviation, noSteady, cut));
    } else {
      near.add(row(onDeviation, onSteady, tightening.tightened(limit) + unusedMargin[limit]));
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
    return Tolerances.NO_LIMIT * level * limits.costReach(limit);
  }

  private double farSide(int limit, double level) {
    double size = tightening.referenceSize(limit) + Math.abs(tightening.tightened(limit));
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
