package org.tubempc.mpc.loop;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.Plants;
import org.tubempc.mpc.RandomPilot;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.mpc.dense.KnownAhead;

/** A true plant under a controller or a subsystem, whose every step is checked. */
final class Loop {
  private static final double LOST = 1e5;

  final Dice dice;
  final TruePlant plant = new TruePlant();
  final Promises promises;
  final TableCalls tables;
  Controller controller;
  World world;
  Tuning tuning;

  /** The tables that the controller has accepted. */
  KnownAhead ahead;

  /** Whether w, v and d stay at their centres, and nothing goes wrong. */
  boolean calm;

  /** The last step's input, whether its guarantee was binding, and the w that followed it. */
  double[] u;

  boolean guaranteed;
  double[] w;

  private final Adversary adversary;
  private final RandomPilot pilot;

  /** The tables and the design of the last step. */
  private KnownAhead lastAhead;

  private TubeDesign lastDesign;

  /** An input that was applied in place of the controller's, and is still to be reported. */
  private double[] unreported;

  Loop(Dice dice, Designed designed, Controller controller) {
    this.dice = dice;
    this.controller = controller;
    world = designed.world();
    tuning = designed.tuning();
    promises = new Promises(world.isObserved());
    adversary = new Adversary(dice.of("adversary"));
    pilot =
        new RandomPilot(
            dice.of("pilot"), world.system(), Vectors.filled(world.inputs(), 1), dice::count);
    tables = new TableCalls(this);
  }

  /** Puts the plant on or inside the edge of the states from which a new controller has a plan. */
  void start() {
    Random random = dice.of("start");
    TubeDesign design = controller.design();
    double share = random.nextBoolean() && tuning.horizon > 0 ? 1 : random.nextDouble();
    double[] estimate = Designed.towardsTheEdge(design, random, share);
    ahead = KnownAhead.nothing(world.system());
    pilot.wanted = null;
    plant.x = estimate;
    plant.d = world.system().measuredCenter();
    restart(Designed.restingInput(design));
    if (world.isObserved()) {
      plant.x = Vectors.plus(estimate, Plants.vertex(random, tuning.initialError.set));
      controller.setEstimate(estimate);
    }
    dice.note("start", estimate, plant.lastInput);
    if (tuning.tracked != null) {
      setReference(random);
    }
  }

  /** Tells a controller that has not stepped yet which input is on its way. */
  void restart(double[] input) {
    controller.setAppliedInput(input);
    plant.hold(world.system(), input);
    unreported = null;
    promises.restart();
  }

  void setEstimate(Random random) {
    controller.setEstimate(Vectors.minus(plant.x, Plants.vertex(random, tuning.initialError.set)));
    promises.restart();
  }

  void setReference(Random random) {
    double[] reference = drawReference(random);
    dice.trace("reference", reference);
    controller.setReference(reference);
  }

  void setPreview(Random random) {
    double[][] rows = new double[random.nextInt(1, 40)][];
    Arrays.setAll(
        rows, k -> k == 0 || random.nextInt(8) == 0 ? drawReference(random) : rows[k - 1]);
    dice.trace("preview", (Object) rows);
    controller.setPreview(rows);
  }

  /**
   * Asks for other weights, which excuse nothing, and returns whether they were accepted. At times
   * it asks for weights that are no cost, and must be refused.
   */
  boolean requestOtherWeights(
      Random random, BiFunction<double[][], double[][], UpdateResult> updateCost) {
    Tuning wanted = tuning.withOtherWeights(random);
    if (dice.happens("bad weights", 0.2)) {
      double[][] bad = Matrices.scale(random.nextBoolean() ? -1 : Double.NaN, wanted.inputWeight);
      assertThatThrownBy(() -> updateCost.apply(wanted.stateWeight, bad))
          .isInstanceOf(InvalidInputException.class);
      return false;
    }
    UpdateResult result = updateCost.apply(wanted.stateWeight, wanted.inputWeight);
    dice.note(result.accepted() ? "new weights" : "weights rejected", result, wanted.details());
    if (result.accepted()) {
      tuning = wanted;
      promises.accepted = true;
    }
    return result.accepted();
  }

  private double[] drawReference(Random random) {
    double[] reference =
        World.gaussian(random, tuning.tracked.length, random.nextInt(3) == 0 ? 1 : 30);
    Matrices.multiplyAdd(tuning.tracked, world.system().operatingState(), reference);
    Matrices.multiplyAdd(tuning.feedthrough, world.system().operatingInput(), reference);
    return reference;
  }

  /** Returns the distance of the state from the operating point. */
  double distance() {
    return Vectors.norm(Vectors.minus(plant.x, world.system().operatingState()));
  }

  boolean isLost() {
    return distance() > LOST;
  }

  /** Lets the controller take a step, and checks all but the limits of its guarantee. */
  void control() {
    if (unreported != null) {
      controller.setAppliedInput(unreported);
      unreported = null;
    }
    compareTables();
    adversary.beginStep(world.withLimits(ahead.forNextStep(world.limits())), controller, plant.x);
    if (world.forecastError() != null) {
      plant.d = ahead.d(0);
    }
    if (world.range() != null) {
      measureDisturbance();
    }
    if (tuning.filtering) {
      Limits limits = ahead.forNextStep(world.limits());
      pilot.stir(limits, plant.x, plant.lastInput, List.of(controller::setWanted));
      dice.trace("wanted", pilot.wanted);
    }
    double[] y = measure();
    u = new double[world.inputs()];
    ControlStatus status = controller.step(y, u);
    dice.trace("x, y, d, u", plant.x, y, plant.d, u, status, controller.reason());
    lastAhead = ahead;
    lastDesign = controller.design();
    LimitChecks.requireOwnLimits(lastDesign.limits(), ahead, plant, u);
    guaranteed = promises.check(controller, status);
    pilot.check(status, u, controller.filtered(), tuning.budget + tuning.limit > 0);
    dice.count(status.name());
  }

  private void compareTables() {
    if (!guaranteed) {
      return;
    }
    if (!ahead.continues(lastAhead, lastDesign)) {
      promises.excusePlan();
      dice.count("other rows in view");
    } else if (!ahead.schedule().isEmpty() || ahead.forecast().length > 1) {
      dice.count("the same rows in view");
    }
  }

  private void measureDisturbance() {
    Random random = dice.of("d");
    double[] direction =
        random.nextBoolean()
            ? Matrices.times(adversary.onDisturbance, world.system().e().orElseThrow())
            : Plants.gaussian(random, plant.d.length);
    // Rounding can put a computed vertex outside the range.
    plant.d =
        calm
            ? world.range().center
            : world.range().scaledAboutCenter(1 - 1e-12).farthestAlong(direction);
    if (mishap("d out of range", 0.005)) {
      plant.d = world.range().outlier(random, 10);
      promises.excusePlan();
      if (world.isObserved() && !world.models().isEmpty()) {
        promises.excuseAlarms();
      }
    }
    controller.setMeasuredDisturbance(plant.d);
  }

  private double[] measure() {
    if (!world.isObserved()) {
      return plant.x.clone();
    }
    double[] v = calm ? world.noise().center : world.noise().farthestAlong(adversary.onNoise);
    if (mishap("outlier of v", 0.01)) {
      v = world.noise().outlier(dice.of("outlier of v"), 100);
      promises.noteOutlier();
    }
    return Vectors.plus(Matrices.times(tuning.measured, plant.x), v);
  }

  void requireGuarantee(double[] ofNeighbours) {
    Promises.require(
        ahead.suits(world.limits()), () -> "guaranteed with a schedule for other limits");
    Limits scheduled = ahead.forNextStep(world.limits());
    LimitChecks.requireGuarantee(world.withLimits(scheduled), plant, u, ofNeighbours);
    double[] next =
        Vectors.plus(
            plant.undisturbedNext(world.system(), u),
            world.worstDisturbance(adversary.onDisturbance, plant, u));
    if (LimitChecks.room(scheduled, next) < 1e-3 && LimitChecks.room(world.limits(), next) > 1e-3) {
      dice.count("guaranteed at a scheduled limit");
    }
    dice.count("guaranteed");
    if (LimitChecks.room(world.limits(), plant.x) < 1e-3) {
      dice.count("guaranteed at a limit");
    }
  }

  /** Moves the plant on. At times the actuator fails, or w is outside W. */
  void move(double[] ofNeighbours) {
    Random random = dice.of("move");
    double[] applied = u;
    if (mishap("applied input", 0.015)) {
      applied =
          random.nextBoolean()
              ? plant.lastInput
              : Vectors.plus(u, World.gaussian(random, u.length, 0.3));
      unreported = applied;
      promises.excusePlan();
    }
    w = calm ? world.centralDisturbance() : drawDisturbance(applied);
    if (mishap("outlier of w", tuning.isAdaptive() ? 0.05 : 0.01)) {
      w = world.disturbance().outlier(random, world.isObserved() ? 10 : 2);
      promises.noteOutlier();
    }
    plant.move(world.system(), applied, Vectors.plus(w, ofNeighbours));
    ahead = ahead.advanced();
    dice.nextStep();
  }

  /** Returns the worst w, with the error of the worst model or of any mixture. */
  private double[] drawDisturbance(double[] applied) {
    if (world.models().isEmpty()) {
      return world.worstDisturbance(adversary.onDisturbance);
    }
    // The models' error has no bound outside the limits, and an observer cannot always tell.
    if (world.isObserved()
        && (!guaranteed || applied != u)
        && !LimitChecks.keeps(world.limits(), plant.x, plant.acting(applied))) {
      promises.noteOutlier();
    }
    Random random = dice.of("true model");
    return random.nextInt(3) > 0
        ? world.worstDisturbance(adversary.onDisturbance, plant, applied)
        : world.worstDisturbance(
            adversary.onDisturbance, plant, applied, world.models().drawMixture(random));
  }

  private boolean mishap(String name, double chance) {
    return !calm && dice.happens(name, chance);
  }
}
