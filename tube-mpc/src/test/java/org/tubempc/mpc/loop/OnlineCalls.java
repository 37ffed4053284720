package org.tubempc.mpc.loop;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tubempc.mpc.loop.Promises.require;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.RandomModels;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/** The calls that a user may make between two steps, each with the promises that it excuses. */
final class OnlineCalls {
  private record Call(String name, Consumer<Random> action) {}

  private final SingleLoop single;
  private final Loop loop;
  private final Promises promises;

  /** The plant as it was drawn, whose operating point all limits hold. */
  private final LinearSystem drawn;

  private final List<Call> all = new ArrayList<>();
  private final List<Call> updates = new ArrayList<>();

  OnlineCalls(SingleLoop single) {
    this.single = single;
    loop = single.loop;
    promises = loop.promises;
    drawn = loop.world.system();
    add(updates, 3, "other W", this::announceOtherDisturbance);
    add(updates, 2, "model", this::announceModel);
    add(updates, 3, "limits", this::requestOtherLimits);
    add(
        updates,
        2,
        "weights",
        random -> loop.requestOtherWeights(random, single.controller::updateCost));
    if (!loop.world.models().isEmpty()) {
      add(updates, 4, "narrower models", this::announceNarrowerModels);
      add(updates, 4, "other models", this::announceOtherModels);
    }
    if (loop.tuning.isAdaptive()) {
      add(all, 1, "models beside adaptive", this::requireModelsRefused);
    }
    if (loop.world.isObserved()) {
      add(updates, 1, "noise", this::announceNoise);
      add(all, 1, "estimate", this::setEstimate);
    }
    if (loop.tuning.tracked != null) {
      add(all, 2, "reference", loop::setReference);
      add(all, 1, "preview", loop::setPreview);
    }
    all.addAll(updates);
    add(all, 2, "smaller W", this::announceSmallerDisturbance);
    add(all, 1, "refine", random -> refine());
    add(all, 1, "first world", random -> restoreFirstWorld());
    add(all, 1, "prepare", this::prepare);
    add(all, 1, "queries", random -> query());
    add(all, 1, "bad input", this::sendBadInput);
    add(all, 1, "reset", this::reset);
    add(all, 1, "successor", this::handOver);
  }

  private static void add(List<Call> calls, int weight, String name, Consumer<Random> action) {
    calls.addAll(Collections.nCopies(weight, new Call(name, action)));
  }

  void makeAny() {
    makeOneOf(all);
  }

  void makeAnUpdate() {
    makeOneOf(updates);
  }

  private void makeOneOf(List<Call> calls) {
    Call call = calls.get(loop.dice.of("call").nextInt(calls.size()));
    if (loop.dice.happens(call.name, 1)) {
      call.action.accept(loop.dice.of(call.name));
    }
  }

  /** Returns whether an update was accepted, as it must be if the builder has a design for it. */
  private boolean isAccepted(UpdateResult result, World wanted) {
    loop.dice.note(result.accepted() ? "accepted" : "rejected", result, wanted.details());
    require(result.accepted() == result.reason().isEmpty(), () -> "the reason of " + result);
    // A refusal takes long, so only some are confirmed. Only the builder may lock a rate-limited
    // input.
    boolean comparable =
        !loop.tuning.isAdaptive()
            && (wanted.limits().equals(loop.world.limits())
                || !RandomLimits.locksAnInput(wanted.limits())
                || wanted.limits().get(LimitKind.INPUT_RATE).isEmpty());
    if (!result.accepted() && comparable && loop.dice.happens("confirmed", 0.1)) {
      require(loop.tuning.design(wanted).isEmpty(), () -> "the builder accepts what was " + result);
    }
    return result.accepted();
  }

  /** The plant obeys an announcement, whether or not the controller has a design for it. */
  private void announce(World next, UpdateResult result) {
    loop.world = next;
    promises.accepted = isAccepted(result, next);
  }

  private void announce(Random random, RandomSet disturbance) {
    announce(
        loop.world.withDisturbance(disturbance),
        random.nextInt(3) == 0
            ? single.controller.updateDisturbanceAnytime(disturbance.set)
            : single.controller.updateDisturbance(disturbance.set));
  }

  private void announceSmallerDisturbance(Random random) {
    double factor = random.nextInt(4) == 0 ? 1 : random.nextDouble(0.3, 1);
    announce(random, loop.world.disturbance().scaledAboutCenter(factor));
  }

  private void announceOtherDisturbance(Random random) {
    int n = loop.world.states();
    double size = 1e-6 + single.first.world().disturbance().size() * random.nextDouble();
    announce(
        random,
        random.nextBoolean()
            ? loop.world.disturbance().scaledAboutOrigin(random.nextDouble(1, 2.5))
            : loop.tuning.isAdaptive()
                ? RandomSet.box(random, n, size)
                : RandomSet.any(random, n, size));
    promises.excuseGuarantee();
  }

  private void announceNoise(Random random) {
    RandomSet old = loop.world.noise();
    if (random.nextInt(3) == 0) {
      announceNoise(old.scaledAboutCenter(random.nextDouble(0.3, 1)));
      return;
    }
    announceNoise(
        random.nextBoolean()
            ? old.scaledAboutCenter(random.nextDouble(1, 2.5))
            : RandomSet.any(random, old.center.length, Math.pow(10, random.nextDouble(-3, -0.5))));
    promises.excusePlan();
  }

  private void announceNoise(RandomSet noise) {
    announce(loop.world.withNoise(noise), single.controller.updateNoise(noise.set));
  }

  private void announceModel(Random random) {
    World next = loop.world.withModelOf(single.first.world().withPerturbedModel(random));
    if (random.nextInt(3) == 0) {
      announceWithDisturbance(
          next.withDisturbance(next.disturbance().scaledAboutOrigin(random.nextDouble(0.5, 1.5))));
    } else {
      announce(next, single.controller.updateSystem(next.listed()));
      excuseForModel();
    }
  }

  /** Mixtures of the old models excuse nothing. */
  private void announceNarrowerModels(Random random) {
    if (!loop.world.models().isEmpty()) {
      announce(loop.world.models().narrowed(random));
    }
  }

  /** Announces a wider set, an unrelated one, or none. */
  private void announceOtherModels(Random random) {
    RandomModels first = single.first.world().models();
    double size = first.differences.stream().mapToDouble(Matrices::maxAbs).max().orElse(1e-3);
    announce(
        switch (random.nextInt(5)) {
          case 0 -> RandomModels.NONE;
          case 1 -> RandomModels.draw(random, drawn, size);
          default -> first.scaled(random.nextDouble(1, 2));
        });
    excuseForModel();
  }

  private void announce(RandomModels models) {
    World next = loop.world.withModels(models);
    announce(next, single.controller.updateSystem(next.listed()));
  }

  private void requireModelsRefused(Random random) {
    LinearSystem uncertain = RandomModels.draw(random, drawn, 1e-3).listedOn(loop.world.system());
    assertThatThrownBy(() -> single.controller.updateSystem(uncertain))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("adaptive", "set of models");
  }

  private void announceWithDisturbance(World next) {
    announce(next, single.controller.updateSystem(next.listed(), next.disturbance().set));
    excuseForModel();
  }

  // The old plan survives one step, unless the new model moves an estimate or the range of d.
  private void excuseForModel() {
    if (loop.world.isObserved() || loop.world.range() != null) {
      promises.excusePlan();
    } else {
      promises.excuseGuarantee();
    }
  }

  private void requestOtherLimits(Random random) {
    World first = single.first.world();
    boolean carriesInput =
        loop.tuning.rateWeight != null || first.limits().get(LimitKind.INPUT_RATE).isPresent();
    request(RandomLimits.changed(random, drawn, loop.world.limits(), carriesInput));
  }

  private void request(Limits limits) {
    World wanted = loop.world.withLimits(limits);
    if (isAccepted(single.controller.updateLimits(limits), wanted)) {
      loop.world = wanted;
      promises.accepted = true;
      if (wanted.isObserved()) {
        promises.excusePlan();
      } else {
        promises.excuseGuarantee();
      }
    }
  }

  private void restoreFirstWorld() {
    World first = single.first.world();
    announceWithDisturbance(loop.world.withModelOf(first).withDisturbance(first.disturbance()));
    if (first.isObserved()) {
      announceNoise(first.noise());
    }
    request(first.limits());
  }

  private void refine() {
    UpdateResult result = single.controller.refine();
    require(
        result.accepted() || !promises.accepted || loop.tuning.isAdaptive(),
        () -> "refining what it had accepted was " + result);
    promises.accepted = result.accepted();
  }

  private void setEstimate(Random random) {
    loop.setEstimate(random);
    single.noteNewEstimate();
  }

  private void prepare(Random random) {
    if (loop.world.isObserved() && random.nextBoolean()) {
      single.controller.prepare();
    } else {
      double[] away = World.gaussian(random, loop.world.states(), random.nextBoolean() ? 0 : 3);
      single.controller.prepare(Vectors.plus(loop.plant.x, away));
    }
  }

  private void query() {
    TubeMpc controller = single.controller;
    controller.gap();
    controller.findObstacle(loop.plant.x, 0);
    controller.targetState(new double[loop.world.states()]);
    controller.disturbanceScale();
    if (loop.world.isObserved()) {
      controller.estimationError();
    }
  }

  private void sendBadInput(Random random) {
    TubeMpc controller = single.controller;
    LinearSystem system = loop.world.system();
    int n = system.stateCount();
    double[] notANumber =
        Vectors.filled(loop.world.isObserved() ? loop.tuning.measured.length : n, Double.NaN);
    List<Runnable> calls =
        List.of(
            () -> controller.step(notANumber, new double[system.inputCount()]),
            () -> controller.setAppliedInput(new double[system.inputCount() + 1]),
            () -> controller.updateDisturbance(Polytope.wholeSpace(n)),
            () -> controller.updateSystem(system.withInputDelay(system.inputDelay() + 1)),
            () ->
                controller.updateLimits(
                    Limits.none().with(LimitKind.STATE, Box.symmetric(new double[n + 1]))));
    assertThatThrownBy(calls.get(random.nextInt(calls.size()))::run)
        .isInstanceOf(InvalidInputException.class);
  }

  private void reset(Random random) {
    single.reset();
    if (loop.world.isObserved()) {
      setEstimate(random);
    }
  }

  private void handOver(Random random) {
    if (!promises.accepted || promises.isMisled()) {
      return;
    }
    RandomSet error =
        loop.world.isObserved()
            ? RandomSet.of(single.controller.estimationError()).scaledAboutCenter(1.001)
            : null;
    Designed.of(loop.world, loop.tuning.successor(random, error))
        .ifPresent(
            next -> {
              loop.dice.note("continued", next.tuning().details());
              single.handOver(next);
            });
  }
}
