package org.tubempc.mpc.internal.export;

import java.util.Arrays;
import java.util.function.Function;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Precision;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.OuterMargins;
import org.tubempc.mpc.internal.design.StepSettings;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.Tightening;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.ErrorReconstruction;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.MeasuredDisturbance;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.prediction.ForecastGains;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.mpc.internal.terms.ScheduledLimits;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** Hands the plant, its limits and the first design to the C runtime. */
final class DesignTables {
  private final Design design;
  private final Structure structure;
  private final Model model;
  private final Plant plant;
  private final ErrorModel error;
  private final Tables tables;

  DesignTables(Design design, Tables tables) {
    this.design = design;
    this.tables = tables;
    structure = design.structure();
    model = structure.model();
    plant = model.plant();
    error = structure.error();
  }

  void write() {
    writeSettings();
    writePlant();
    writeModel();
    writeMeasured();
    writeForecast();
    writeObserver();
    writeSteadyStates();
    writeLimits();
    new ScheduledLimits(structure).tabulate(design.limits(), tables);
    writeDelay();
    new DisturbanceTables(design, tables).write();
    writeTightening();
    design.description().tabulate(design.uncertainty(), tables);
  }

  private void writeSettings() {
    StepSettings settings = structure.settings();
    tables.size(
        "ITERATION_BUDGET", Math.min(settings.iterationBudget(), settings.iterationLimit()));
    tables.size("ITERATION_LIMIT", settings.iterationLimit());
    tables.size("LONGEST_WAIT", StepSettings.LONGEST_WAIT);
    tables.flag("LIMITED", settings.iterationLimit() < Integer.MAX_VALUE);
    tables.flag("COUPLED", settings.coupled());
    tables.flag("PROPAGATED", settings.propagated());
    tables.flag("OFFSET_FREE", settings.offsetFree());
    tables.flag("ADAPTIVE", !Double.isNaN(settings.adaptiveMargin()));
    tables.put("plant.adaptive_margin", settings.adaptiveMargin());
  }

  private void writePlant() {
    tables.size("STATES", plant.states());
    tables.size("INPUTS", plant.inputs());
    tables.size("PAIR", plant.states() + plant.inputs());
    tables.put("plant.a", plant.a());
    tables.put("plant.b", plant.b());
    tables.put("plant.offset", plant.offset());
    tables.put("plant.operating_state", plant.operatingState());
    tables.put("plant.operating_input", plant.operatingInput());
    tables.put(
        "plant.origin",
        Vectors.concat(Arrays.copyOf(model.originState(), plant.states()), model.originInput()));
    tables.put("plant.least_input", clamped(-Double.MAX_VALUE));
    tables.put("plant.most_input", clamped(Double.MAX_VALUE));
  }

  private double[] clamped(double value) {
    double[] input = Vectors.filled(plant.inputs(), value);
    design.limits().clamp(input);
    // A float that is rounded outwards would break the bound. A lock has only the nearest float.
    for (int j = 0; model.precision() == Precision.SINGLE && j < input.length; j++) {
      float nearest = (float) input[j];
      boolean outwards = value > 0 ? nearest > input[j] : nearest < input[j];
      input[j] =
          outwards && !model.locked().contains(j) ? Math.nextAfter(nearest, -value) : nearest;
    }
    return input;
  }

  private void writeModel() {
    int dimension = error.dimension();
    tables.size("PLANNED", model.planned());
    tables.size("ERRORS", dimension);
    tables.size("SWITCH_STAGE", structure.stagesUnderTubeGain());
    tables.put("model.gain", model.lqr().gain());
    tables.put("model.loop", model.lqr().loop());
    tables.put("model.move_map", model.lqr().moveMap());
    tables.put("model.move_root", model.lqr().moveRoot());
    tables.put("model.move_effect", model.lqr().moveEffect());
    tables.put("model.start_map", model.lqr().startMap());
    tables.put("model.is_locked", model.planned(), model::isLockedEntry);
    tables.put("model.start_root", model.lqr().startRoot());
    tables.put("error.gain", error.gain());
    tables.put("error.correction", error.correction());
    tables.put("error.loop", error.a());
    tables.put("error.entry", error.disturbanceMap());
    tables.put(
        "error.rest_map",
        Decompositions.invert(Matrices.minus(Matrices.identity(dimension), error.a())));
    double[][] effects = new double[dimension][plant.states() + plant.inputs()];
    for (int j = 0; j < dimension; j++) {
      error.effectOf(Vectors.axis(dimension, j, 1), effects[j]);
    }
    tables.put("error.effect", Matrices.transpose(effects));
  }

  private void writeMeasured() {
    Feedforward feedforward = model.feedforward();
    tables.size("LOADS", plant.measuredCenter().length);
    tables.size("RANGE_ROWS", 0);
    tables.flag("RANGE", feedforward != null);
    tables.flag("RESIDUAL", error.partialFeedforward() != null);
    if (feedforward != null) {
      MeasuredDisturbance measured = feedforward.measured();
      Polytope range = halfSpacesOf(measured.range());
      double[][] normals = range.normals();
      tables.size("RANGE_ROWS", normals.length);
      tables.put("measured.effect", measured.effect());
      tables.put("measured.center", measured.center());
      tables.put("measured.gain", feedforward.gain());
      tables.put("measured.range_normal", normals);
      // A float is rounded 2e5 times as much as the range allows for in Java.
      tables.put(
          "measured.range_offset",
          normals.length,
          i ->
              range.offset(i)
                  + model.precision().choose(1, 2e5)
                      * Vectors.absDot(normals[i], measured.rounding()));
    }
  }

  private void writeForecast() {
    MeasuredDisturbance measured = plant.measured();
    tables.flag("FORECAST", plant.hasForecast());
    if (measured != null && plant.hasForecast()) {
      ForecastGains gains = structure.prediction().forecast();
      double[][] steady = gains.steadyState();
      tables.put("measured.effect", measured.effect());
      tables.put("measured.center", measured.center());
      tables.put("measured.gain", new double[plant.inputs()][gains.count()]);
      tables.put(
          "forecast.steady",
          Matrices.above(
              Arrays.copyOf(steady, plant.states()),
              Arrays.copyOfRange(steady, model.planned(), steady.length)));
      tables.put("forecast.on_cost_to_go", gains.onCostToGo());
      tables.put("forecast.on_state_cost", gains.onStateCost());
      tables.put("forecast.on_input_cost", gains.onInputCost());
      byLimit("forecast.on_models", limit -> Arrays.copyOf(limit.onForecast(), gains.count()));
    }
  }

  private static Polytope halfSpacesOf(ConvexSet range) {
    if (range instanceof Polyhedron polyhedron) {
      return polyhedron.toPolytope();
    }
    if (range.dimension() > 1) {
      throw new InvalidInputException(
          "measuredDisturbance", "its range cannot be exported unless it is a box or half-spaces");
    }
    return range.boundingBox().toPolytope();
  }

  private void writeObserver() {
    Observer observer = error.observer();
    ConvexSet noise = design.uncertainty().noise();
    tables.size("MEASUREMENTS", error.innovationLength());
    tables.size("ESTIMATES", observer == null ? 0 : plant.states());
    tables.flag("OBSERVER", observer != null);
    ErrorReconstruction reconstruction = observer == null ? null : observer.reconstruction();

    tables.flag("OBSERVABLE", reconstruction != null);
    tables.size("WINDOW", reconstruction == null ? 0 : reconstruction.gains().length);
    if (reconstruction != null) {
      tables.put("observer.window_gain", reconstruction.gains());
      tables.put("observer.window_sum", reconstruction.sum());
      tables.put("observer.window_absolute_sum", reconstruction.absoluteSum());
    }
    tables.put("error.of_noise", new double[error.dimension()]);
    if (observer != null && noise != null) {
      Box box = noise.boundingBox();
      double[] middle = Vectors.scaled(0.5, Vectors.plus(box.lower(), box.upper()));
      tables.put("observer.c", observer.c());
      tables.put("observer.gain", observer.gain());
      tables.put("observer.noise_lower", box.lower());
      tables.put("observer.noise_upper", box.upper());
      tables.put("observer.fading", observer.fading());
      tables.put("error.of_noise", Matrices.times(error.noiseMap(), middle));
    }
  }

  private void writeSteadyStates() {
    SteadyStates steady = structure.steady();
    tables.size("STEADY", steady.count());
    tables.size("REFERENCES", steady.output().length);
    tables.flag("TRACKING", steady.isTracking());
    tables.size("SCALES", structure.channels().count());
    tables.flag("MOVABLE", steady.count() > 0);
    steady.tabulate(tables);
    if (steady.isTracking()) {
      double[] operating = Vectors.concat(plant.operatingState(), plant.operatingInput());
      tables.put("target.first_reference", Matrices.times(steady.output(), operating));
    }
  }

  private void writeLimits() {
    LimitTable limits = design.limits();
    tables.size("LIMITS", limits.count());
    tables.size("HARD_LIMITS", limits.hardCount());
    tables.size("FIRST_ON_MODEL", limits.firstOnModel());
    tables.size("BOUNDS", limits.count() - (limits.hardCount() - limits.firstOnModel()));

    byLimit("limits.on_state", Limit::onState);
    byLimit("limits.on_input", Limit::onInput);
    byLimit("limits.on_move", limit -> Matrices.times(limit.onInput(), model.lqr().moveMap()));
    byLimit("limits.bound", Limit::bound);
    byLimit("limits.distance", Limit::distance);
    byLimit("limits.size", Limit::size);
    byLimit("limits.rounding", Limit::rounding);
    byLimit("limits.is_input", limit -> limit.quantity() == Quantity.INPUT);
    byLimit("limits.is_on_input_alone", Limit::isOnInputAlone);
    byLimit("limits.is_on_state_alone", Limit::isOnStateAlone);
    tables.put("limits.on_error", limits.directionsIn(error));
    tables.put("limits.opposite", limits.opposites());
    tables.put("limits.cost_reach", limits.count(), limits::costReach);
    tables.put("limits.least_tolerance", structure.rounding().tolerance());
    tables.put("limits.back_off", structure.rounding().backOff());
    tables.put("rollout.least_magnitude", structure.rounding().leastMagnitude());
    tables.put("limits.fixed_margin", limits.count(), design.tightening()::fixedMargin);
  }

  private void byLimit(String field, Function<Limit, Object> value) {
    tables.put(field, design.limits().rows().stream().map(value).toArray());
  }

  private void writeDelay() {
    OuterMargins outer = structure.outer();
    int count = design.limits().count();
    int entries = plant.delay() * count;
    double[] supports = outer.newSupports();
    outer.measure(design.uncertainty().disturbance(), supports);
    tables.size("DELAY", plant.delay());

    tables.put("delay.row", entries, k -> outer.row(k / count, k % count));
    tables.put(
        "delay.of_measured",
        entries,
        k -> design.tightening().fixedDelayMargin(k / count, k % count));
    tables.put("delay.sum", model.delaySum());

    tables.put("first_design.delay_support", supports);
  }

  private void writeTightening() {
    Tightening tightening = design.tightening();
    int count = design.limits().count();
    tables.put("first_design.error_center", tightening.errorCenter());
    tables.put("first_design.center", tightening.center());
    tables.put("first_design.tightened", count, tightening::tightened);
    tables.put("first_design.width", count, tightening::width);
    tables.put("first_design.steady_bound", count, tightening::steadyBound);

    tables.put("first_design.starts_at_state", design.tube().startsAtState());
  }
}
