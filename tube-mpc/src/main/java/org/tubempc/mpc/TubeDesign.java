package org.tubempc.mpc;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.model.Limit;
import org.tubempc.mpc.internal.model.LimitTable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.tightening.Tube;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * A finished and verified design: tube, tightened limits and terminal set. Immutable and safe to
 * share, so each thread can take a controller of its own from it.
 */
public final class TubeDesign {
  final Tube tube;
  final Prediction prediction;
  final Settings settings;
  private final Model model;
  private final RpiSet invariantSet;

  TubeDesign(Tube tube, Prediction prediction, Settings settings) {
    this.tube = tube;
    this.prediction = prediction;
    this.settings = settings;
    model = tube.shape.model;
    invariantSet = tube.invariantSet();
  }

  /** Returns a controller that starts with this design. */
  public TubeMpc newController() {
    return new TubeMpc(this);
  }

  /** Returns a builder with the settings of this design, from which to make a variant of it. */
  public TubeMpcBuilder toBuilder() {
    return settings.origin().copyFor(tube);
  }

  /** Returns the plant. */
  public LinearSystem system() {
    return model.system;
  }

  /** Returns the number of stages in a plan. */
  public int horizon() {
    return model.horizon;
  }

  /** Returns Q. */
  public double[][] stateWeight() {
    return Matrices.copy(model.q);
  }

  /** Returns R. */
  public double[][] inputWeight() {
    return Matrices.copy(model.r);
  }

  /** Returns the W that the design is for. */
  public ConvexSet disturbance() {
    return tube.uncertainty.disturbance;
  }

  /** Returns the limits as they were given. */
  public Limits limits() {
    return tube.limits.table.source;
  }

  /** Returns K, in u = v + K (x - z). */
  public double[][] gain() {
    return Matrices.block(model.tubeGain, 0, 0, model.inputs, model.states);
  }

  /**
   * Returns the tube. Its coordinates are x - z; then, with rate limits, the previous input less
   * the previous nominal input. Under output feedback the first part is xhat - z, and x - xhat
   * comes last.
   */
  public RpiSet invariantSet() {
    return invariantSet;
  }

  /**
   * Returns the set that holds the true state less the nominal one: the tube, seen from x alone.
   */
  public ConvexSet stateError() {
    int dimension = tube.shape.error.dimension;
    if (dimension == model.states) {
      return invariantSet;
    }
    double[][] map = Matrices.block(Matrices.identity(model.states), 0, 0, model.states, dimension);
    if (tube.shape.error.observer != null) {
      Matrices.place(Matrices.identity(model.states), 0, model.planned, map);
    }
    return LinearImage.of(map, invariantSet);
  }

  /**
   * Returns what the tube takes of each limit: by kind, and within a kind by {@link
   * Polyhedron#toPolytope}.
   */
  public List<Margin> margins() {
    List<Limit> rows = tube.limits.table.rows;
    return IntStream.range(0, rows.size())
        .mapToObj(i -> new Margin(rows.get(i), tube.margins[i]))
        .toList();
  }

  /**
   * Returns the limits of one kind that the nominal plan keeps. It has no rows if there are none.
   */
  public Polytope tightened(LimitKind kind) {
    List<Limit> rows = tube.limits.table.rows;
    double[] bounds =
        IntStream.range(0, rows.size())
            .filter(i -> rows.get(i).kind() == kind)
            .mapToDouble(i -> tube.tightened[i])
            .toArray();
    if (bounds.length == 0) {
      return Polytope.wholeSpace(LimitTable.labels(model.system, kind).size());
    }
    return Polytope.of(limits().get(kind).orElseThrow().toPolytope().normals(), bounds);
  }

  /**
   * Returns the set in which a plan ends. Some rows may be redundant. Its coordinates are z_N;
   * then, with rate limits, the last nominal input; then, with tracking, the steady state and its
   * input.
   */
  public Polytope terminalSet() {
    Polytope set = tube.terminal.toPolytope();
    SteadyStates steady = tube.shape.steady;
    return steady.isTracking() ? steady.inPlantCoordinates(set, model) : set;
  }

  /** Returns S, in the terminal cost z_N' S z_N. */
  public double[][] terminalCost() {
    return Matrices.copy(model.lqr.cost);
  }

  /** Returns C of the tracked output y = Cx, if the controller tracks one. */
  public Optional<double[][]> trackedOutput() {
    SteadyStates steady = tube.shape.steady;
    return steady.isTracking() ? Optional.of(Matrices.copy(steady.output)) : Optional.empty();
  }

  /** Returns C of the measurement y = Cx + v, under output feedback. */
  public Optional<double[][]> measuredOutput() {
    return observer().map(observer -> Matrices.copy(observer.c));
  }

  /** Returns L, in xhat+ = A xhat + Bu + L (y - C xhat), under output feedback. */
  public Optional<double[][]> observerGain() {
    return observer().map(observer -> Matrices.copy(observer.gain));
  }

  /** Returns the set of v that the design is for, under output feedback. */
  public Optional<ConvexSet> noise() {
    return Optional.ofNullable(tube.uncertainty.noise);
  }

  /** Returns the set that holds x less the first estimate, under output feedback. */
  public Optional<ConvexSet> initialError() {
    return observer().map(observer -> observer.initialError);
  }

  private Optional<Observer> observer() {
    return Optional.ofNullable(tube.shape.error.observer);
  }
}
