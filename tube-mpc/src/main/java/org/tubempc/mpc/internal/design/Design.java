package org.tubempc.mpc.internal.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.MeasuredDisturbance;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.internal.design.tube.ModelEffect;
import org.tubempc.mpc.internal.design.tube.Tube;
import org.tubempc.mpc.internal.design.tube.TubeDescription;
import org.tubempc.mpc.internal.design.tube.TubeShape;
import org.tubempc.mpc.internal.design.tube.TubeWorkspace;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/**
 * All the data of a controller: a {@link Structure}, with its bounds, its tube and its tightened
 * limits for one W. A step and the C export only read it. So that an update needs no new memory,
 * the updating thread writes each new design into a copy that no step is using.
 */
public final class Design implements DesignResult {
  private final Uncertainty uncertainty;
  private Structure structure;
  private LimitTable limits;
  private TubeWorkspace tube;
  private Tightening tightening;

  /** Creates a design that is still to be fitted by a {@link Designer}. */
  public Design(Structure structure, Uncertainty uncertainty) {
    this.structure = structure;
    this.uncertainty = uncertainty.copy();
    tube = structure.shape().newTube();
    limits = structure.limits().copy();
    tightening = new Tightening(structure, limits);
  }

  private Design(Structure structure, Design numbers) {
    this.structure = structure;
    uncertainty = numbers.uncertainty;
    limits = numbers.limits;
    tube = numbers.tube;
    tightening = numbers.tightening;
  }

  /**
   * Returns the design for another horizon, which may share its numbers with this one.
   *
   * @param refit whether a tube that depends on the horizon is computed again, if that one fits
   */
  public Design withHorizon(Horizon horizon, boolean refit) {
    Structure own = refit ? structureForBounds() : structure;
    TubeShape shape = refit ? own.shape().forHorizon(horizon.stages()) : own.shape();
    return shape != own.shape()
            && DesignResult.of(() -> own.withHorizon(horizon, shape), uncertainty)
                instanceof Design fitted
        ? fitted
        : new Design(structure.withHorizon(horizon, structure.shape()), this);
  }

  /** Returns an independent copy. */
  public Design copy() {
    var copy = new Design(structure, uncertainty);
    copy.limits.copyFrom(limits);
    copy.tube.copyFrom(tube);
    copy.tightening.copyFrom(tightening);
    return copy;
  }

  /** Becomes a copy of another design. */
  public void copyFrom(Design other) {
    use(other.structure);
    limits.copyFrom(other.limits);
    uncertainty.copyFrom(other.uncertainty);
    tube.copyFrom(other.tube);
    tightening.copyFrom(other.tightening);
  }

  /**
   * Changes to a structure. If it is another one, the design takes its bounds, and is then still to
   * be fitted.
   */
  public void use(Structure next) {
    if (next != structure) {
      Tube old = tube;
      structure = next;
      tube = next.shape().newTube();
      tube.copyFrom(old);
      limits = next.limits().copy();
      tightening = new Tightening(next, limits);
    }
  }

  /**
   * Changes to other limits, and is then still to be fitted. New bounds for the same rows mostly
   * keep the structure, and take no memory.
   *
   * @throws NoSolutionException if they lock other inputs. The design must then not be used.
   */
  public void use(LimitSets sets) {
    if (!limits.takeBounds(sets, structure.limits())) {
      use(structure.withLimits(sets));
    }
    if (model().channels().isFixed()) {
      uncertainty.forModels(model(), sets);
    }
  }

  /** Returns a structure from which a new design would get this one's bounds. */
  @SuppressWarnings("ReferenceEquality") // Limits are replaced, never changed.
  public Structure structureForBounds() {
    return limits.sets() == structure.limits().sets()
        ? structure
        : structure.withLimits(limits.sets());
  }

  /** Returns what W does not change. */
  public Structure structure() {
    return structure;
  }

  /** Returns the limits, with the bounds that it is for. */
  public LimitTable limits() {
    return limits;
  }

  /** Returns the uncertainty that it is for. */
  public Uncertainty uncertainty() {
    return uncertainty;
  }

  /** Returns the tube. */
  public Tube tube() {
    return tube;
  }

  /** Returns what else is known of the tube. */
  public TubeDescription description() {
    return tube;
  }

  /** Fits the tube to the uncertainty. */
  void fitTube(boolean anytime) {
    tube.fit(uncertainty, anytime);
    tightening.measure(uncertainty, tube);
  }

  @Override
  public double largestScale() {
    return new ScaleSearch(this).aboveOne();
  }

  @Override
  public double largestSpread() {
    return model().plant().models().isEmpty()
        ? Double.POSITIVE_INFINITY
        : SpreadSearch.largest(this);
  }

  /** Returns the coordinates t of resting at the origin, with the least scales that allow it. */
  public double[] restingCoordinates() {
    return new SteadyFeasibility(structure, 1).leastScales(tightening).orElseThrow();
  }

  /** Returns what the scales in some coordinates t take of a limit in the long run. */
  public double scaleMargin(int limit, double[] coordinates) {
    int first = structure.steady().firstScale();
    return Vectors.dot(
        structure.channels().margins(limit), 0, coordinates, first, coordinates.length - first);
  }

  /** Returns the design for the nominal plant's W alone, less any scales. It need not fit. */
  public Design withoutModelEffect() {
    Design exact = copy();
    if (uncertainty.modelEffect() != null) {
      exact.uncertainty.setModelEffect(null);
      exact.fitTube(false);
      exact.tightening.apply(exact.tube, 1, 1);
    }
    return exact;
  }

  /** Returns an entry of what is added to z_0 when it is reported: a growing tube's centre. */
  public double reportedOffset(int entry) {
    return structure.shape().restartsPlans() ? tightening.errorCenter()[entry] : 0;
  }

  /** Returns the nominal system. */
  public Model model() {
    return structure.model();
  }

  /** Returns what the tube leaves of the limits. */
  public Tightening tightening() {
    return tightening;
  }

  /** Returns an immutable view of the invariant set as it is now. */
  public RpiSet invariantSet() {
    return tube.invariantSet(uncertainty);
  }

  /** Returns the gap of the present tube, lazily. */
  public DoubleSupplier gap() {
    return tube.gap(uncertainty);
  }

  /**
   * Returns the set of the true state less the nominal one at a stage of a plan with coordinates t.
   */
  public ConvexSet stateError(int stage, double[] coordinates) {
    Plant plant = structure.model().plant();
    List<ConvexSet> terms = new ArrayList<>(List.of(tube.stateError(uncertainty, stage)));
    for (int j = 0, first = structure.steady().firstScale(); first + j < coordinates.length; j++) {
      terms.add(structure.channels().stateError(j, coordinates[first + j], stage));
    }
    double[][] power = Matrices.identity(plant.states());
    MeasuredDisturbance measured = plant.measured();
    for (int step = 0; step < plant.delay(); step++) {
      terms.add(LinearImage.of(power, uncertainty.disturbance()));
      if (measured != null) {
        terms.add(
            LinearImage.of(Matrices.times(power, measured.effect()), measured.centeredRange()));
      }
      power = Matrices.times(power, plant.a());
    }
    return terms.size() == 1 ? terms.get(0) : MinkowskiSum.of(terms);
  }

  /** Returns the set of the models' error in one step that a plan with coordinates t allows for. */
  public ConvexSet modelError(double[] coordinates) {
    ModelEffect added = uncertainty.modelEffect();
    ConvexSet fixed = added == null ? Box.symmetric(new double[model().states()]) : added.set();
    double[] scales =
        Arrays.copyOfRange(coordinates, structure.steady().firstScale(), coordinates.length);
    return scales.length == 0 ? fixed : MinkowskiSum.of(fixed, model().channels().errors(scales));
  }

  /** Returns whether the design holds for another uncertainty too. Allocates nothing. */
  public boolean covers(Uncertainty other) {
    return tube.covers(other) && tightening.covers(other);
  }
}
