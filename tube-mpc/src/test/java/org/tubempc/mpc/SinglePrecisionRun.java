package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.dense.KnownAhead;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * C in single precision around a true plant in double precision. The limits are checked with no
 * tolerance, for the worst disturbance and every model.
 */
final class SinglePrecisionRun {
  private final RandomPlant plant;
  private final TubeDesign design;
  private final LinearSystem system;
  private final List<LinearSystem> models;
  private final CompiledController c;
  private final Random random;
  private final Trials trials;
  private final RandomTables tables;
  private final Deque<double[]> onTheirWay = new ArrayDeque<>();
  private final boolean scheduled;
  private final boolean priced;
  private double[] x;
  private double[] lastInput;
  private double[] load;
  private Box disturbance;
  private KnownAhead ahead;
  private KnownAhead aheadAtLastStep;
  private boolean promised;
  private boolean announced;

  SinglePrecisionRun(
      RandomPlant plant,
      TubeDesign design,
      CompiledController c,
      double[] start,
      Random random,
      Trials trials) {
    this.plant = plant;
    this.design = design;
    this.c = c;
    this.random = random;
    this.trials = trials;
    system = design.system();
    models = system.models().isEmpty() ? List.of(system) : system.models();
    tables = new RandomTables(random, design, design.limits(), plant.unit);
    scheduled = random.nextInt(3) == 0;
    priced = random.nextInt(4) == 0;
    lastInput = system.operatingInput();
    onTheirWay.addAll(Collections.nCopies(plant.delay, lastInput));
    load = system.measuredCenter();
    disturbance = plant.disturbance;
    ahead = KnownAhead.nothing(system);
    aheadAtLastStep = ahead;
    x = start.clone();
    c.call("init");
    if (plant.measured != null) {
      c.setEstimate(start);
      x = Vectors.plus(rounded(start), plant.drawInitialError(random));
    }
    if (random.nextInt(3) == 0) {
      c.call("prepare", start);
    }
  }

  /** What a caller states, such as a bound, is a float. What it measures is rounded on the way. */
  private static double[] rounded(double[] values) {
    return Arrays.stream(values).map(value -> (float) value).toArray();
  }

  private static double[][] rounded(double[][] rows) {
    return Stream.of(rows).map(SinglePrecisionRun::rounded).toArray(double[][]::new);
  }

  /** At times changes what the controller is told. */
  void stir(boolean updatable) {
    if (plant.loadRange != null && random.nextBoolean()) {
      load = Plants.vertex(random, plant.loadRange);
      c.setMeasuredDisturbance(load);
    }
    if (plant.tracked != null && random.nextInt(8) == 0) {
      double size = Math.pow(10, random.nextDouble(-1, 2));
      double[] rows =
          random
              .doubles(random.nextBoolean() ? 1 : 20, -size, size)
              .map(offset -> plant.outputAtPoint() + offset)
              .toArray();
      assertThat(c.call("preview", rows)).isZero();
    }
    if (design.safetyFilterWeight().isPresent() && random.nextInt(3) == 0) {
      double[] wanted =
          Vectors.scaled(Math.pow(10, random.nextDouble(-1, 3)), Plants.gaussian(random, plant.m));
      wanted =
          Vectors.plus(system.operatingInput(), Vectors.times(wanted, plant.inputs(plant.unit)));
      assertThat(c.call("wanted", random.nextInt(5) == 0 ? new double[0] : wanted)).isZero();
    }
    if (updatable && random.nextInt(20) == 0) {
      announce();
    }
    offerTables();
  }

  private void announce() {
    double scale = Math.pow(10, random.nextDouble(-0.5, 0.5));
    disturbance =
        Box.of(
            rounded(Vectors.scaled(scale, plant.disturbance.lower())),
            rounded(Vectors.scaled(scale, plant.disturbance.upper())));
    announced = true;
    if (random.nextBoolean()) {
      trials.countIf(c.accepts(disturbance), "accepted");
    } else {
      assertThat(c.call("begin", Vectors.concat(disturbance.lower(), disturbance.upper())))
          .isZero();
      trials.countIf(c.call("commit") == 0, "committed");
    }
  }

  private void offerTables() {
    int odds = promised ? 20 : 2;
    if (plant.forecastError != null && random.nextInt(odds) == 0) {
      double[][] rows = rounded(tables.forecast());
      assertThat(c.call("forecast", rows)).isZero();
      ahead = ahead.withForecast(rows);
    }
    if (priced && random.nextInt(odds) == 0) {
      trials.countIf(c.call("prices", tables.prices()) == 0, "prices");
    }
    if (scheduled && random.nextInt(odds) == 0) {
      Map<String, double[][]> schedule =
          KnownAhead.each(tables.schedule(), SinglePrecisionRun::rounded);
      if (c.offer(schedule) == 0) {
        ahead = ahead.withSchedule(schedule);
        trials.countIf(true, "schedules");
      }
    }
  }

  /** Returns whether the state is well within the numbers that the header allows, up to 1e12. */
  boolean isInRange() {
    return Vectors.maxAbs(plant.measured == null ? x : Matrices.times(plant.measured, x)) < 1e11;
  }

  /** Takes a step, checks it, and moves the plant by a vertex of W and one of the models. */
  ControlStatus step() {
    load = plant.forecastError == null ? load : ahead.d(0);
    ControlStatus status =
        c.step(
            plant.measured == null
                ? x
                : Vectors.plus(Matrices.times(plant.measured, x), plant.drawNoise(random)));
    if (promised && ahead.continues(aheadAtLastStep, design)) {
      assertThat(status).as("the step after a guarantee").isNotEqualTo(ControlStatus.RECOVERING);
      assertThat(c.guaranteed || announced).as("guarantee kept, %s", c.reason()).isTrue();
    }
    assertThat(promised && c.exceeded).as("false alarm").isFalse();
    double[] u = c.input();
    onTheirWay.add(u);
    double[] acting = onTheirWay.remove();
    require(design.limits(), LimitKind.INPUT, row -> Vectors.dot(row, u));
    if (c.guaranteed) {
      requireGuarantee(ahead.forNextStep(design.limits()), u, acting);
    }
    trials.countIf(c.guaranteed, "guaranteed");
    trials.countIf(true, status.name());
    x = next(models.get(random.nextInt(models.size())), acting);
    Vectors.addScaled(1, Plants.vertex(random, disturbance), x);
    if (plant.forecastError != null) {
      Matrices.multiplyAdd(plant.loadEffect, Plants.vertex(random, plant.forecastError), x);
    }
    lastInput = u;
    promised = c.guaranteed;
    announced = false;
    aheadAtLastStep = ahead;
    ahead = ahead.advanced();
    return status;
  }

  private double[] next(LinearSystem model, double[] acting) {
    double[] next = new double[plant.n];
    model.predict(x, acting, load, next);
    return next;
  }

  private void requireGuarantee(Limits limits, double[] u, double[] acting) {
    require(limits, LimitKind.INPUT, row -> Vectors.dot(row, u));
    require(limits, LimitKind.INPUT_RATE, row -> Vectors.dot(row, Vectors.minus(u, lastInput)));
    require(limits, LimitKind.MIXED, row -> Vectors.dot(row, Vectors.concat(x, acting)));
    for (LinearSystem model : models) {
      require(limits, LimitKind.STATE, row -> Vectors.dot(row, next(model, acting)) + worst(row));
    }
  }

  private double worst(double[] row) {
    return disturbance.support(row)
        + (plant.forecastError == null
            ? 0
            : plant.forecastError.support(Matrices.times(row, plant.loadEffect)));
  }

  private static void require(Limits limits, LimitKind kind, ToDoubleFunction<double[]> along) {
    Polytope rows = limits.get(kind).map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
    for (int i = 0; i < rows.rowCount(); i++) {
      assertThat(along.applyAsDouble(rows.normals()[i]))
          .as("row %d of the %s limits", i, kind)
          .isLessThanOrEqualTo(rows.offset(i));
    }
  }
}
