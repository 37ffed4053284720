package org.tubempc.mpc;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.lp.LpBackend;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.TerminalSet;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.mpc.internal.terms.ScheduleTables;
import org.tubempc.mpc.internal.terms.ScheduledLimits;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiBackend;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * A finished and verified design: tube, tightened limits and terminal set. Immutable and safe to
 * share, so each thread can take a controller of its own from it.
 */
public final class TubeDesign {
  /** Those of the call of the builder that the design goes back to, before any online update. */
  final Settings original;

  final Design design;
  private final Settings settings;

  private final Model model;
  private final ErrorModel error;
  private @Nullable RpiSet invariantSet;
  private @Nullable Polytope terminalSet;

  TubeDesign(Settings original, Design design) {
    this.original = original;
    this.design = design;
    model = design.model();
    error = design.structure().error();
    settings =
        original.copyWith(
            model.plant(), design.uncertainty(), design.limits().sets(), model.lqr().weights());
  }

  /** Returns a controller that starts with this design. */
  public TubeMpc newController() {
    return new TubeMpc(this);
  }

  /** Returns a builder with the settings of this design, from which to make a variant of it. */
  public TubeMpcBuilder toBuilder() {
    return new TubeMpcBuilder(settings.copy());
  }

  /**
   * Requires a schedule to suit these limits, as {@link Controller#setSchedule} does.
   *
   * @throws InvalidInputException if it does not
   */
  public void check(Schedule schedule) {
    var tables = new ScheduleTables();
    tables.set(schedule.checkedFor(system()));
    new ScheduledLimits(design.structure()).check(tables, design.limits());
  }

  /** Returns the plant. */
  public LinearSystem system() {
    return settings.system;
  }

  /** Returns the number of stages in a plan, which for an automatic horizon is the most allowed. */
  public int horizon() {
    return design.structure().settings().horizon().stages();
  }

  /** Returns whether the horizon is {@linkplain TubeMpcBuilder#automaticHorizon automatic}. */
  public boolean hasAutomaticHorizon() {
    return design.structure().settings().horizon().automatic();
  }

  /**
   * Returns whether every step has an {@linkplain TubeMpcBuilder#iterationLimit iteration limit}.
   */
  public boolean hasIterationLimit() {
    return settings.iterationLimit < Integer.MAX_VALUE;
  }

  /** Returns the {@linkplain TubeMpcBuilder#iterationLimit iteration limit}, if there is one. */
  public OptionalInt iterationLimit() {
    return bounded(settings.iterationLimit);
  }

  /** Returns the {@linkplain TubeMpcBuilder#iterationBudget iteration budget}, if there is one. */
  public OptionalInt iterationBudget() {
    return bounded(settings.iterationBudget);
  }

  private static OptionalInt bounded(int iterations) {
    return iterations == Integer.MAX_VALUE ? OptionalInt.empty() : OptionalInt.of(iterations);
  }

  /**
   * Returns whether the {@link #gain} was {@linkplain TubeMpcBuilder#automaticGain searched for}.
   */
  public boolean hasAutomaticGain() {
    return settings.automaticGain;
  }

  /** Returns how z_0 is chosen, for a rigid tube. */
  public Optional<Anchor> anchor() {
    return Optional.of(settings.anchor == null ? Anchor.OPTIMIZED : settings.anchor)
        .filter(any -> shape() == Shape.RIGID);
  }

  /** Returns the normals that were asked for, for a rigid tube. */
  public Optional<Normals> normals() {
    return Optional.of(settings.rigidOptions().normals()).filter(any -> shape() == Shape.RIGID);
  }

  /** Returns the weight on the tracked output's distance from its target, with tracking. */
  public Optional<double[][]> trackingWeight() {
    return Optional.ofNullable(settings.offsetWeight).map(Matrices::copy);
  }

  /** Returns whether tracking is {@linkplain TubeMpcBuilder#offsetFree offset-free}. */
  public boolean isOffsetFree() {
    return settings.offsetFree;
  }

  /** Returns whether the plant was declared {@linkplain TubeMpcBuilder#coupled coupled}. */
  public boolean isCoupled() {
    return settings.coupled;
  }

  /**
   * Returns the margin of the {@linkplain TubeMpcBuilder#adaptive adaptive policy}, if it is on.
   */
  public OptionalDouble adaptiveMargin() {
    return Double.isNaN(settings.adaptiveMargin)
        ? OptionalDouble.empty()
        : OptionalDouble.of(settings.adaptiveMargin);
  }

  /**
   * Returns the weight on a change of the wanted input, for a {@linkplain
   * TubeMpcBuilder#safetyFilter() safety filter}.
   */
  public Optional<double[][]> safetyFilterWeight() {
    return settings.filtering
        ? Optional.of(Matrices.copy(design.structure().prediction().filter().weight()))
        : Optional.empty();
  }

  /** Returns the QP solver. */
  public QpBackend qpBackend() {
    return settings.qpBackend;
  }

  /** Returns the back end that computes every tube by the paper's LP, if one was chosen. */
  public Optional<LpBackend> lpBackend() {
    return Optional.ofNullable(settings.lpBackend);
  }

  /** Returns the back end that supplies every tube, if one was chosen. */
  public Optional<RpiBackend> rpiBackend() {
    return Optional.ofNullable(settings.rpiBackend);
  }

  /** Returns Q. */
  public double[][] stateWeight() {
    return Matrices.copy(model.lqr().weights().q());
  }

  /** Returns R. */
  public double[][] inputWeight() {
    return Matrices.copy(model.lqr().weights().r());
  }

  /** Returns the weight on the change of the input, if there is one. */
  public Optional<double[][]> inputRateWeight() {
    return Optional.ofNullable(settings.rateWeight).map(Matrices::copy);
  }

  /**
   * Returns the steady state nearest to the plant's operating point by Q, and among those by R. A
   * regulator aims there.
   */
  public double[] steadyState() {
    return Arrays.copyOf(model.originState(), model.states());
  }

  /** Returns the input that holds {@link #steadyState}. */
  public double[] steadyInput() {
    return model.originInput().clone();
  }

  /** Returns the W that the design is for. */
  public ConvexSet disturbance() {
    return design.uncertainty().given();
  }

  /** Returns the limits as they were given. */
  public Limits limits() {
    return settings.limits;
  }

  /** Returns K_d, in the feed-forward K_d (d - centre) of a measured disturbance. */
  public Optional<double[][]> feedforwardGain() {
    return Optional.ofNullable(model.feedforward())
        .map(feedforward -> Matrices.copy(feedforward.gain()));
  }

  /**
   * Returns the {@linkplain TubeMpcBuilder#feedforward share} of the full feed-forward that {@link
   * #feedforwardGain} is, if a disturbance is measured.
   */
  public OptionalDouble feedforwardShare() {
    return model.feedforward() == null ? OptionalDouble.empty() : OptionalDouble.of(model.share());
  }

  /** Returns K, in u = v + K (x - z). With a weight on the rate, the previous input follows x. */
  public double[][] gain() {
    return error.givenGain();
  }

  /** Returns the shape of the tube. */
  public Shape shape() {
    return settings.shape;
  }

  /**
   * Returns the rigid tube. Its coordinates are x - z; then, with a limit or a weight on the rate,
   * the previous input less the previous nominal input. Under output feedback the first part is
   * xhat - z, and x - xhat comes last.
   *
   * @throws IllegalStateException if the tube is a growing one
   */
  public synchronized RpiSet invariantSet() {
    if (invariantSet == null) {
      invariantSet = design.invariantSet();
    }
    return invariantSet;
  }

  /**
   * Returns the set that holds the true state less the nominal one: the tube, seen from x alone. Of
   * a growing tube it is the cross-section at the end of the horizon.
   */
  public ConvexSet stateError() {
    return stateError(horizon());
  }

  /**
   * Returns that set for one stage of a plan, from 0 to the horizon. For a growing tube under
   * output feedback it holds once the first estimate's error has died out. With a set of models it
   * is that of resting at the {@link #steadyState}; see {@link Controller#stateError} for a plan's.
   */
  public ConvexSet stateError(int stage) {
    Checks.inRange("stage", stage, 0, horizon());
    return design.stateError(stage, design.restingCoordinates());
  }

  /**
   * Returns how far the tube reaches beyond the exact one, as a share of that. For a rigid tube it
   * is the {@linkplain RpiSet#gap gap of its set}.
   */
  public double gap() {
    return shape() == Shape.RIGID ? invariantSet().gap() : design.gap().getAsDouble();
  }

  /**
   * Returns what the tube takes of each limit in the long run: by kind, and within a kind by {@link
   * Polyhedron#toPolytope}.
   */
  public List<Margin> margins() {
    return Margin.allOf(design, design.restingCoordinates());
  }

  /**
   * Returns the largest factor by which W could be multiplied and still fit, with this gain, this
   * feed-forward and this tube's normals. It is infinite if nothing bounds it.
   */
  public double largestScale() {
    return design.largestScale();
  }

  /**
   * Returns the largest factor by which the {@linkplain LinearSystem#withModels models'}
   * differences from the nominal plant could be multiplied and still fit beside W, with this gain.
   * It is infinite if nothing bounds it.
   */
  public double largestSpread() {
    return design.largestSpread();
  }

  /**
   * Returns whether the models' error is added to W, at its largest over the limits. That is so
   * with a rigid tube, a measurement or an input delay. Otherwise each plan has the tube that it
   * needs.
   */
  public boolean hasFixedModelError() {
    return model.channels().isFixed();
  }

  /**
   * Returns the limits of one kind that the nominal plan keeps. It has no rows if there are none.
   */
  public Polytope tightened(LimitKind kind) {
    double[] bounds =
        margins().stream()
            .filter(margin -> margin.kind() == kind && !margin.isSoft() && !margin.isOnOutput())
            .mapToDouble(margin -> margin.bound() - margin.amount())
            .toArray();
    if (bounds.length == 0) {
      return Polytope.wholeSpace(kind.quantity().labels(model.plant()).size());
    }
    return Polytope.of(limits().get(kind).orElseThrow().toPolytope().normals(), bounds);
  }

  /**
   * Returns the set in which a plan ends. Some rows may be redundant, and where a limit has only
   * one side the set may be cut off far away on the other. Its coordinates are z_N; then, with a
   * limit or a weight on the rate, the last nominal input; then, with tracking or a safety filter,
   * the steady state and its input; then any scales of the models' error.
   *
   * <p>The controller does not need this polytope, so the first call computes it, by many LPs.
   *
   * @throws NoSolutionException if the loop is so slow that it needs too many rows
   */
  public synchronized Polytope terminalSet() {
    if (terminalSet == null) {
      terminalSet = TerminalSet.of(design, horizon());
    }
    return terminalSet;
  }

  /** Returns S, in the terminal cost z_N' S z_N, on what {@link #gain} acts on. */
  public double[][] terminalCost() {
    return Matrices.copy(model.lqr().costToGo());
  }

  /** Returns C of the tracked output y = Cx, if the controller tracks one. */
  public Optional<double[][]> trackedOutput() {
    return Optional.ofNullable(settings.tracked).map(Matrices::copy);
  }

  /** Returns D, if that output is y = Cx + Du. */
  public Optional<double[][]> trackedFeedthrough() {
    return Optional.ofNullable(settings.feedthrough).map(Matrices::copy);
  }

  /** Returns C of the measurement y = Cx + v, under output feedback. */
  public Optional<double[][]> measuredOutput() {
    return observer().map(observer -> Matrices.copy(observer.c()));
  }

  /** Returns the names of the measurement's entries, which are y1, y2 unless others were given. */
  public List<String> outputLabels() {
    return settings.output().labels();
  }

  /** Returns L, in xhat+ = A xhat + Bu + L (y - C xhat), under output feedback. */
  public Optional<double[][]> observerGain() {
    return observer().map(observer -> Matrices.copy(observer.gain()));
  }

  /** Returns the set of v that the design is for, under output feedback. */
  public Optional<ConvexSet> noise() {
    return Optional.ofNullable(design.uncertainty().noise());
  }

  /** Returns the set that holds x less the first estimate, under output feedback. */
  public Optional<ConvexSet> initialError() {
    return observer().map(Observer::initialError);
  }

  private Optional<Observer> observer() {
    return Optional.ofNullable(error.observer());
  }
}
