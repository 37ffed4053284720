package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.dense.DenseController;
import org.tubempc.mpc.dense.Judge;
import org.tubempc.mpc.dense.StepQp;
import org.tubempc.mpc.dense.StepResult;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/**
 * Java and C, each in a closed loop of its own, under the same disturbances and changes. At the
 * first step in which they differ, the dense QP judges both, and the run ends.
 */
final class TwinRun {
  private static final double TOLERANCE = 1e-8;

  /** Later stages of a plan are less well determined than its first input. */
  private static final double PLAN_TOLERANCE = 1e-6;

  ControlStatus status;
  boolean differed;

  /** Whether a filter has changed an input in this run. Rounding chooses the plan behind that. */
  boolean hasFiltered;

  /** Whether in any run a plan that differed cost more than the best, after the same input. */
  boolean hadCostlierPlan;

  private final RandomPlant plant;
  private final TubeDesign design;
  private final LinearSystem system;
  private final TubeMpc java;
  private final CompiledController c;
  private final Random random;
  private final Trials trials;

  private final double[] largest;
  private ConvexSet disturbance;
  private TubeDesign lastAccepted;
  private Loop ofJava;
  private Loop ofC;
  private double[] load;
  private TwinTables tables;
  private RandomPilot pilot;

  TwinRun(
      RandomPlant plant, TubeDesign design, CompiledController c, Random random, Trials trials) {
    this.plant = plant;
    this.design = design;
    this.c = c;
    this.random = random;
    this.trials = trials;
    system = design.system();
    java = design.newController();
    largest = new double[plant.m];
  }

  void start(double[] state) {
    java.reset(design);
    c.call("init");
    differed = false;
    hasFiltered = false;
    load = system.measuredCenter();
    disturbance = design.disturbance();
    lastAccepted = design;
    double[] x =
        plant.measured == null ? state : Vectors.plus(state, plant.drawInitialError(random));
    ofJava = new Loop(x);
    ofC = new Loop(x);
    tables = new TwinTables(plant, java, c, this::record, random, trials);
    pilot =
        new RandomPilot(
            random, system, plant.inputs(plant.unit), what -> trials.countIf(true, what));
    if (plant.measured != null) {
      java.setEstimate(state);
      c.setEstimate(state);
      record(dense -> dense.setEstimate(state));
    }
    if (random.nextInt(4) == 0) {
      boolean prepared = c.call("prepare", state) == 0;
      trials.countIf(java.prepare(state) != prepared, "prepared in one only");
    }
  }

  private void record(Consumer<DenseController> call) {
    ofJava.history.add(call);
    ofC.history.add(call);
  }

  /** Takes a step in both, and has it judged if they differ or if that is asked for. */
  void step(boolean judgeAnyway) {
    double[] noise = plant.measured == null ? new double[plant.n] : draw(plant.noise);
    double[] u = new double[plant.m];
    load = plant.forecastError == null ? load : tables.ahead.d(0);
    tables.ahead = tables.ahead.advanced();
    status = java.step(ofJava.measure(noise), u);
    ControlStatus statusOfC = c.step(ofC.measure(noise));
    if (plant.filtering) {
      pilot.check(status, u, java.filtered(), plant.isHurried());
      pilot.check(statusOfC, c.input(), c.filtered(), plant.isHurried());
    }
    hasFiltered |= java.filtered() || (plant.filtering && c.filtered());
    differed = statusOfC != status || !agree(u, c.input());
    if (differed || judgeAnyway) {
      ofC.judge("C", statusOfC, c.input());
      trials.countIf(true, "judged");
    }
    if (differed) {
      ofJava.judge("Java", status, u);
      return;
    }
    requireSameVerdicts();
    comparePlans(judgeAnyway);
    if (differed) {
      return;
    }

    StepResult result = StepResult.of(java);
    double[] inputOfC = c.input();
    ofJava.history.add(dense -> dense.finishStep(u, result));
    ofC.history.add(dense -> dense.finishStep(inputOfC, result));
    double[] appliedInJava = u;
    double[] appliedInC = inputOfC;
    if (random.nextInt(25) == 0) {
      double[] slip =
          Vectors.times(
              Vectors.scaled(0.1, Plants.gaussian(random, plant.m)), plant.inputs(plant.unit));
      appliedInJava = ofJava.apply(Vectors.plus(u, slip), java::setAppliedInput);
      appliedInC =
          ofC.apply(
              Vectors.plus(inputOfC, slip), input -> assertThat(c.call("applied", input)).isZero());
      trials.countIf(true, "applied inputs");
    }
    double[] w =
        draw(
            plant.forecastError == null
                ? disturbance
                : MinkowskiSum.of(
                    disturbance, LinearImage.of(plant.loadEffect, plant.forecastError)));
    double[][] model = plant.models.isEmpty() ? null : plant.models.drawMixture(random);
    ofJava.move(appliedInJava, model, w);
    ofC.move(appliedInC, model, w);
  }

  /** Returns a vertex of a set, or at times an outlier that is beyond its bounding box. */
  private double[] draw(ConvexSet set) {
    double[] point = Plants.vertex(random, set);
    if (random.nextInt(40) == 0) {
      Box box = set.boundingBox();
      int j = random.nextInt(point.length);
      point[j] =
          box.upper(j) + (box.upper(j) - box.lower(j)) * Math.pow(10, random.nextDouble(0, 2));
    }
    return point;
  }

  private boolean agree(double[] u, double[] other) {
    Arrays.setAll(largest, j -> Math.max(largest[j], Math.abs(u[j] - plant.point[plant.n + j])));
    return IntStream.range(0, u.length)
        .allMatch(j -> Math.abs(u[j] - other[j]) <= TOLERANCE * rangeOf(j));
  }

  /** An input without two real bounds has the range of the others, or that which it has used. */
  private double rangeOf(int input) {
    double range = plant.upper[plant.n + input] - plant.lower[plant.n + input];
    double unit = plant.unit[plant.n + input];
    return range < 1e8 * unit ? range : Math.max(10 * unit, 2 * largest[input]);
  }

  private void requireSameVerdicts() {
    assertThat(c.guaranteed).as("guaranteed").isEqualTo(java.guaranteed());
    assertThat(c.reason()).as("reason").isEqualTo(Reason.of(java));
    if (design.disturbance() instanceof Box && plant.forecastError == null) {
      assertThat(c.exceeded).as("exceeded").isEqualTo(java.disturbanceExceeded());
    } else {
      assertThat(c.exceeded && !java.disturbanceExceeded()).as("exceeded in C only").isFalse();
    }
    double[] w = new double[plant.n];
    assertThat(c.lastDisturbance().isPresent()).isEqualTo(java.lastDisturbance(w));
    for (int j = 0; j < w.length && c.lastDisturbance().isPresent(); j++) {
      double size = plant.unit[j] + Math.abs(ofJava.x[j]);
      assertThat(c.lastDisturbance().orElseThrow()[j])
          .as("w")
          .isCloseTo(w[j], within(TOLERANCE * size));
    }
    trials.countIf(c.guaranteed, "guaranteed");
    trials.countIf(c.exceeded, "alarms");
    trials.countIf(true, status.name());
    trials.countIf(true, c.reason().name());
  }

  /** Returns the plan of Java in the form that C's has. */
  private double[][] planOfJava() {
    int horizon = design.horizon();
    double[][] pairs = new double[horizon + 3][];
    for (int stage = -1; stage <= horizon + 1; stage++) {
      boolean planned = stage >= 0 && !Double.isNaN(java.cost());
      double[] state = Vectors.filled(plant.n, Double.NaN);
      double[] input = Vectors.filled(plant.m, Double.NaN);
      if (planned && stage <= horizon) {
        java.plannedState(stage, state);
      }
      if (planned && stage < horizon) {
        java.plannedInput(stage, input);
      }
      pairs[stage + 1] = Vectors.concat(state, input);
    }
    return pairs;
  }

  /**
   * Returns the stage at which the plans differ most, if they do. Both must have the same stages.
   */
  private OptionalInt stageOfDifference() {
    double[][] expected = planOfJava();
    double[][] pairs = c.plan();
    OptionalInt stage = OptionalInt.empty();
    double most = PLAN_TOLERANCE;
    for (int k = 0; k < expected.length; k++) {
      for (int j = 0; j < expected[k].length; j++) {
        if (Double.isNaN(pairs[k][j]) != Double.isNaN(expected[k][j])) {
          throw new AssertionError(
              "stage " + (k - 1) + " is " + Arrays.toString(pairs[k]) + " in C");
        }
        double size = plant.unit[j] + Math.abs(expected[k][j] - plant.point[j]);
        double share = Math.abs(pairs[k][j] - expected[k][j]) / size;
        if (share > most) {
          most = share;
          stage = OptionalInt.of(k - 1);
        }
      }
    }
    return stage;
  }

  /**
   * Along a limit with unstable zero dynamics, rounding decides the later stages of a plan. So
   * plans may differ, which counts as a difference, but each must keep the limits.
   */
  private void comparePlans(boolean judgeAnyway) {
    OptionalInt difference = stageOfDifference();
    differed = difference.isPresent();

    assertThat(differed && status != ControlStatus.OPTIMAL && !hasFiltered)
        .as("other plans at %s", status)
        .isFalse();
    if (differed || (judgeAnyway && status == ControlStatus.OPTIMAL)) {
      int stage = difference.orElse(random.nextInt(design.horizon() + 1));
      judgePlan(ofC, "the plan of C", stage, c.plan()[stage + 1]);
      judgePlan(ofJava, "the plan of Java", stage, planOfJava()[stage + 1]);
    }
    trials.countIf(status != ControlStatus.RECOVERING, "plans");
  }

  /** Rounding can also leave a row active too long there. That is noted, and must be rare. */
  private void judgePlan(Loop side, String what, int stage, double[] pair) {
    side.judge(
        what,
        problem -> {
          Optional<String> fault =
              Judge.faultInPlan(problem, stage, pair, status == ControlStatus.OPTIMAL);
          if (differed && fault.isPresent()) {
            fault = Judge.faultInPlan(problem, stage, pair, false);
            hadCostlierPlan = true;
          }
          return fault;
        });
  }

  /** At times changes the measured disturbance, the references, W or a table, in both. */
  void stir() {
    tables.stir();
    if (plant.filtering) {
      Limits limits = tables.ahead.forNextStep(design.limits());
      pilot.stir(limits, ofJava.x, ofJava.last, List.of(java::setWanted, c::setWanted));
      double[] wanted = pilot.wanted;
      record(dense -> dense.setWanted(wanted));
    }
    if (plant.loadRange != null && random.nextBoolean()) {
      double[] measured =
          Vectors.scaled(random.nextInt(20) == 0 ? 1.5 : 1, Plants.vertex(random, plant.loadRange));
      load = measured;
      java.setMeasuredDisturbance(measured);
      c.setMeasuredDisturbance(measured);
      record(dense -> dense.setMeasuredDisturbance(measured));
    }
    if (plant.tracked != null && random.nextInt(6) == 0) {
      sendReferences();
    }
    if (random.nextInt(12) == 0) {
      announce();
    }
    if (random.nextInt(4) == 0) {
      assertThat(stageOfDifference()).as("the plans after calls").isEmpty();
    }
  }

  private void sendReferences() {
    double size = Math.pow(10, random.nextDouble(-1, 2));
    double[] references =
        DoubleStream.generate(() -> plant.outputAtPoint() + size * random.nextGaussian())
            .limit(random.nextBoolean() ? 1 : random.nextInt(2, 30))
            .toArray();
    double[][] rows = Matrices.transpose(new double[][] {references});
    if (references.length == 1) {
      java.setReference(references);
      record(dense -> dense.setReference(references));
    } else {
      java.setPreview(rows);
      record(dense -> dense.setPreview(rows));
    }
    assertThat(c.call(references.length == 1 ? "reference" : "preview", references)).isZero();
  }

  /** C must accept a W exactly if Java does without a new design and a new certificate. */
  private void announce() {
    double scale =
        Math.pow(
            10, random.nextInt(5) == 0 ? random.nextDouble(1, 5) : random.nextDouble(-0.5, 0.3));
    double[] factors = random.doubles(plant.n, 0.8 * scale, 1.2 * scale).toArray();
    Box box =
        Box.of(
            Vectors.times(plant.disturbance.lower(), factors),
            Vectors.times(plant.disturbance.upper(), factors));
    TubeMpc probe = design.newController();
    boolean fits = probe.updateDisturbanceAnytime(box).accepted();
    probe.reset();
    boolean fitsTheExport = fits && hasTheTablesOfTheExport(probe.design());
    assertThat(c.accepts(box)).as("C accepts %s", box).isEqualTo(fitsTheExport);
    trials.countIf(
        true, fitsTheExport ? "accepted" : fits ? "accepted by a new design only" : "rejected");

    Box announced = box;
    if (fitsTheExport) {
      disturbance = box;
      lastAccepted = probe.design();
    } else if (fits) {
      // A W that both reject makes them alike again.
      announced = Box.symmetric(Vectors.scaled(1e30, plant.states(plant.unit)));
      assertThat(c.accepts(announced)).isFalse();
    }
    assertThat(java.updateDisturbanceAnytime(announced).accepted())
        .as("Java accepts")
        .isEqualTo(fitsTheExport);
    record(announcing(announced, lastAccepted));
  }

  private static Consumer<DenseController> announcing(Box set, TubeDesign accepted) {
    return dense -> dense.announce(set, accepted);
  }

  private boolean hasTheTablesOfTheExport(TubeDesign other) {
    return Arrays.deepEquals(tables(other), tables(design));
  }

  /** In the plane, C works out the certificate afresh. */
  private static Object[] tables(TubeDesign design) {
    RpiSet tube = design.shape() == Shape.RIGID ? design.invariantSet() : null;
    return new Object[] {
      design.gain(),
      design.observerGain().orElse(null),
      design.feedforwardGain().orElse(null),
      design.steadyState(),
      tube == null ? null : tube.normals(),
      tube == null || tube.dimension() == 2 ? null : Matrices.rows(tube.certificate().h())
    };
  }

  private final class Loop {
    /** The calls so far, which are made on a dense controller only if a step is to be judged. */
    final List<Consumer<DenseController>> history = new ArrayList<>();

    final double[] x;
    double[] last = system.operatingInput();
    private final Deque<double[]> onTheirWay = new ArrayDeque<>();

    Loop(double[] start) {
      x = start.clone();
      onTheirWay.addAll(Collections.nCopies(plant.delay, system.operatingInput()));
    }

    double[] measure(double[] noise) {
      double[] y =
          Vectors.plus(plant.measured == null ? x : Matrices.times(plant.measured, x), noise);
      history.add(dense -> dense.beginStep(y));
      return y;
    }

    double[] apply(double[] input, Consumer<double[]> report) {
      report.accept(input);
      history.add(dense -> dense.setAppliedInput(input));
      return input;
    }

    void move(double[] input, double[][] model, double[] w) {
      last = input;
      onTheirWay.add(input);
      double[] before = x.clone();
      double[] acting = onTheirWay.remove();
      system.predict(before, acting, load, x);
      if (model != null) {
        Vectors.addScaled(1, RandomModels.error(model, system, before, acting, load), x);
      }
      Vectors.addScaled(1, w, x);
    }

    void judge(String side, ControlStatus result, double[] input) {
      assertThat(design.limits().get(LimitKind.INPUT).orElseThrow().contains(input, 0))
          .as("%s keeps the input's limits", side)
          .isTrue();
      judge(
          "the " + result + " step of " + side,
          problem -> Judge.fault(problem, result, input, design.hasIterationLimit()));
    }

    /** While an update waits, the step may belong to either design. */
    void judge(String what, Function<StepQp, Optional<String>> faultIn) {
      if (!plant.hasDenseQp()) {
        return;
      }
      var dense = new DenseController(design);
      history.forEach(call -> call.accept(dense));
      // Without a guarantee, a filter's input may have been moved inside its own limits.
      if (!dense.isDefined() || (dense.hasWanted() && !java.guaranteed() && !c.guaranteed)) {
        trials.countIf(true, "not judged");
        return;
      }
      Optional<String> fault = faultIn.apply(dense.problem(true));
      if (fault.isPresent() && dense.hasWaitingDesign()) {
        fault = faultIn.apply(dense.problem(false));
      }
      assertThat(fault).as(what).isEmpty();
    }
  }
}
