package org.tubempc.mpc.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.Trials;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.mpc.dense.DenseController;
import org.tubempc.mpc.dense.Judge;
import org.tubempc.mpc.dense.StepQp;
import org.tubempc.mpc.dense.StepResult;
import org.tubempc.sets.Box;

/** The input of each step is that of the QP written out densely from the manual's equations. */
class DenseQpTest {
  private static final int LONGEST_HORIZON = 10;
  private static final int MOST_TERMINAL_STAGES = 600;
  private static final int MOST_MODELS = 8;
  private static final int STEPS = 12;
  private static final double TOLERANCE = 1e-6;
  private static final double COST_TOLERANCE = 1e-5;

  @Test
  void onRandomPlantsWithEveryFeature() {
    Trials trials =
        Trials.run(80, (random, counts) -> compare(new Dice(random.nextLong(), counts), 0));

    assertThat(trials.share("compared")).isGreaterThan(0.7 * STEPS);

    assertThat(trials.share("on other rows than the last plan")).isGreaterThan(0.3 * STEPS);
    assertThat(
            Stream.of(
                "growing",
                "propagated",
                "own gain",
                "tracking",
                "feedthrough",
                "offset-free",
                "measured disturbance",
                "feed-forward share",
                "delay",
                "input_rate",
                "rate cost",
                "mixed",
                "soft",
                "locked input",
                "output feedback",
                "operating point",
                "offset",
                "forecast"))
        .allMatch(feature -> trials.share("with " + feature) > 0.04);
    assertThat(
            List.of(
                "preview",
                "applied input",
                "RECOVERING",
                "whole schedule",
                "whole prices",
                "windows",
                "bad table",
                "schedule refused",
                "compared under new weights"))
        .allMatch(event -> trials.share(event) > 0.04);
  }

  @Test
  void andWithModelsAndPilotsBesideThem() {
    Trials trials =
        Trials.run(50, (random, counts) -> compare(new Dice(random.nextLong(), counts), 0.6));
    assertThat(trials.share("compared")).isGreaterThan(0.2 * STEPS);
    assertThat(List.of("compared with scales", "filtered input judged", "passed input judged"))
        .allMatch(what -> trials.share(what) > 0.4);
    assertThat(trials.share("wanted, and FALLBACK"))
        .isLessThan(0.01 * trials.share("wanted, and OPTIMAL"));
  }

  private static void compare(Dice dice, double chanceOfModelsOrFilter) {
    World exact = World.draw(dice, false);
    World uncertain =
        dice.has("models", chanceOfModelsOrFilter) ? exact.withThinModels(dice) : exact;
    World world = uncertain.models().differences.size() <= MOST_MODELS ? uncertain : exact;
    var tuning = new Tuning(dice, world);
    tuning.filtering = dice.has("filter", chanceOfModelsOrFilter);
    tuning.horizon = 1 + tuning.horizon % LONGEST_HORIZON;
    tuning.budget = 0;
    tuning.limit = 0;
    tuning.adaptiveMargin = null;
    tuning.automaticGain = false;
    // The manual does not say how much of an innovation is blamed on a w that has no width.
    Box box = world.disturbance().set.boundingBox();
    tuning.offsetFree &=
        !world.isObserved()
            || IntStream.range(0, world.states()).allMatch(j -> box.lower(j) < box.upper(j));
    if (tuning
        .design(world)
        .filter(thin -> DenseController.terminalStages(thin) <= MOST_TERMINAL_STAGES)
        .isPresent()) {
      dice.explaining(
          () ->
              Designed.filling(dice, world, tuning, 0.8)
                  .ifPresent(designed -> run(dice, designed)));
    }
  }

  private static void run(Dice dice, Designed designed) {
    var twin = new Twin(dice, designed.design());
    var loop = new Loop(dice, designed, twin.asController());
    boolean tracks = loop.tuning.tracked != null;
    loop.start();
    for (int k = 0; k < STEPS && !loop.isLost() && twin.follows; k++) {
      if (tracks && dice.happens("preview", 0.12)) {
        loop.setPreview(dice.of("preview"));
      } else if (tracks && dice.happens("reference", 0.05)) {
        loop.setReference(dice.of("reference"));
      }
      if (dice.happens("weights", 0.03)) {
        loop.requestOtherWeights(dice.of("weights"), twin::updateCost);
      }
      loop.tables.stir(k == 0);
      loop.control();
      loop.move(new double[loop.world.states()]);
    }
  }

  /**
   * A controller that hands the calls which it accepts on to a dense one, and compares each step.
   */
  private static final class Twin implements InvocationHandler {
    /** Whether the dense one still knows all that the QP depends on. */
    boolean follows = true;

    private final Dice dice;
    private final TubeMpc controller;
    private final DenseController dense;

    /** Q and R while they wait, and the box around the estimation error when they were accepted. */
    private double[][][] weights;

    private Box error;

    Twin(Dice dice, TubeDesign design) {
      this.dice = dice;
      controller = design.newController();
      dense = new DenseController(design);
    }

    Controller asController() {
      return (Controller)
          Proxy.newProxyInstance(
              Controller.class.getClassLoader(), new Class<?>[] {Controller.class}, this);
    }

    UpdateResult updateCost(double[][] stateWeight, double[][] inputWeight) {
      error = controller.design().noise().isPresent() ? controller.estimationError() : null;
      UpdateResult result = controller.updateCost(stateWeight, inputWeight);
      weights = result.accepted() ? new double[][][] {stateWeight, inputWeight} : weights;
      return result;
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
      try {
        Object result = method.invoke(controller, arguments);
        if (method.getName().startsWith("set")) {
          DenseController.class
              .getMethod(method.getName(), method.getParameterTypes())
              .invoke(dense, arguments);
        } else if (result instanceof ControlStatus status) {
          step((double[]) arguments[0], (double[]) arguments[1], status);
        }
        return result;
      } catch (InvocationTargetException thrown) {
        throw thrown.getCause();
      }
    }

    private void step(double[] y, double[] input, ControlStatus status) {
      if (weights != null) {
        followWeights();
      }
      if (follows) {
        dense.beginStep(y);
        follows = dense.isDefined();
      }
      if (follows) {
        if (dense.hasWanted()) {
          judgeFilter(controller, status, input, dense.problem(false), dice);
        } else {
          compareStep(controller, status, input, dense.problem(false), dice);
        }
        dense.finishStep(input, StepResult.of(controller));
      }
    }

    /** A design that waits is not shown, but it already sets the target and the observer. */
    private void followWeights() {
      TubeDesign design = controller.design();
      if (controller.updatePending()) {
        follows = design.trackedOutput().isEmpty() && error == null;
        return;
      }
      assertThat(new double[][][] {design.stateWeight(), design.inputWeight()}).isEqualTo(weights);
      weights = null;
      // A fixed error keeps the channels that the first weights gave it.
      follows =
          DenseController.terminalStages(design) <= MOST_TERMINAL_STAGES
              && !design.hasFixedModelError();
      if (follows) {
        dense.switchTo(design, error);
        dice.count("compared under new weights");
      }
    }
  }

  /** Without a guarantee, the input of a plan may have been moved inside its own limits. */
  private static void judgeFilter(
      TubeMpc controller, ControlStatus status, double[] input, StepQp problem, Dice dice) {
    dice.count("wanted, and " + status);
    if (controller.guaranteed() || status == ControlStatus.RECOVERING) {
      assertThat(Judge.fault(problem, status, input, false)).isEmpty();
      dice.count(controller.filtered() ? "filtered input judged" : "passed input judged");
    }
  }

  private static void compareStep(
      TubeMpc controller, ControlStatus status, double[] input, StepQp problem, Dice dice) {
    StepQp.Optimum best = problem.optimum().orElse(null);
    assertThat(status)
        .as("%s", controller.reason())
        .isEqualTo(best == null ? ControlStatus.RECOVERING : ControlStatus.OPTIMAL);
    if (best == null) {
      return;
    }
    double[] expected =
        controller.guaranteed() ? best.input() : problem.withinOwnLimits(best.input());
    assertThat(input).containsExactly(expected, within(TOLERANCE));
    // A locked input that was moved off its lock adds a constant to the cost.
    if (!RandomLimits.locksAnInput(controller.design().limits())) {
      assertThat(controller.cost())
          .isCloseTo(best.cost(), within(COST_TOLERANCE * (1 + best.cost())));
    }
    dice.count("compared");
    if (!controller.design().system().models().isEmpty()
        && !controller.design().hasFixedModelError()) {
      dice.count("compared with scales");
    }
    if (controller.iterations() > 0) {
      dice.count("on other rows than the last plan");
    }
  }
}
