package org.tubempc.mpc.loop;

import static org.tubempc.mpc.loop.Promises.require;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;

/** A {@link Loop} without neighbours, with the checks that only a whole controller allows. */
final class SingleLoop {
  final Loop loop;
  TubeMpc controller;

  /** What the controller was built with. */
  Designed first;

  /** Whether the controller has taken the last step, and so can work out the w after it. */
  private boolean sawLastStep;

  /** Whether the error bound is asked for before each step, which moves that bound on early. */
  private final boolean watchesError;

  private boolean awaitsNewBound;

  SingleLoop(Dice dice, Designed first) {
    this.first = first;
    controller = first.design().newController();
    loop = new Loop(dice, first, controller);
    watchesError = first.world().isObserved() && dice.has("watched error", 0.7);
  }

  /** Goes back to the first design, at a new start. */
  void start() {
    controller.reset(first.design());
    loop.world = first.world();
    loop.tuning = first.tuning();
    loop.promises.accepted = true;
    loop.start();
    sawLastStep = false;
    awaitsNewBound = false;
  }

  void reset() {
    controller.reset();
    loop.restart(loop.plant.lastInput);
    sawLastStep = false;
  }

  /** Lets a controller with another design continue, which is the first one from now on. */
  void handOver(Designed next) {
    TubeMpc successor = next.design().newController();
    successor.continueFrom(controller);
    controller = successor;
    first = next;
    loop.controller = successor;
    loop.tuning = next.tuning();
    loop.promises.excusePlan();
    sawLastStep = false;
  }

  void step() {
    Box errorBound = watchesError ? controller.estimationError() : null;
    loop.control();
    int limit = loop.tuning.limit;
    require(limit == 0 || controller.iterations() <= limit, () -> "passed the iteration limit");
    if (!loop.world.isObserved()) {
      requireLastDisturbance();
    }
    double[] noNeighbours = new double[loop.world.states()];
    if (loop.guaranteed) {
      // The adaptive policy makes updates of its own.
      require(
          loop.promises.accepted || loop.tuning.isAdaptive(),
          () -> "guaranteed under a rejected update");
      loop.requireGuarantee(noNeighbours);
      if (errorBound != null) {
        requireErrorIn(errorBound);
      }
    }
    awaitsNewBound = controller.disturbanceExceeded() || (awaitsNewBound && !loop.guaranteed);
    loop.move(noNeighbours);
    sawLastStep = true;
  }

  /** Adds an outlier to the w of the last step. */
  void jump(double[] change) {
    loop.plant.x = Vectors.plus(loop.plant.x, change);
    loop.w = Vectors.plus(loop.w, change);
    loop.promises.noteOutlier();
  }

  /** Notes that the state is known again without the help of measurements. */
  void noteNewEstimate() {
    awaitsNewBound = false;
  }

  private void requireLastDisturbance() {
    double[] seen = new double[loop.world.states()];
    require(controller.lastDisturbance(seen) == sawLastStep, () -> "whether there is a last w");
    double rounding = 1e-9 * (1 + Vectors.norm(loop.plant.x));
    require(
        !sawLastStep || Vectors.norm(Vectors.minus(seen, loop.w)) <= rounding,
        () -> "took w = " + Arrays.toString(loop.w) + " for " + Arrays.toString(seen));
  }

  private void requireErrorIn(Box bound) {
    double[] estimate = new double[loop.world.states()];
    controller.estimate(estimate);
    double[] error = Vectors.minus(loop.plant.x, estimate);
    double rounding = 1e-8 * (1 + Vectors.norm(estimate));
    require(
        IntStream.range(0, error.length)
            .allMatch(
                j ->
                    error[j] >= bound.lower(j) - rounding && error[j] <= bound.upper(j) + rounding),
        () -> "the estimation error " + Arrays.toString(error) + " is outside " + bound);
    if (awaitsNewBound) {
      loop.dice.count("error bounded again");
    }
  }

  /** Makes the adversary use the last w from now on, which the adaptive policy adds to W. */
  void widenTo(double[] w) {
    Box box = loop.world.disturbance().set.boundingBox();
    double[] lower = box.lower();
    double[] upper = box.upper();
    Arrays.setAll(lower, j -> Math.min(lower[j], w[j]));
    Arrays.setAll(upper, j -> Math.max(upper[j], w[j]));
    loop.world = loop.world.withDisturbance(RandomSet.of(Box.of(lower, upper)));
  }
}
