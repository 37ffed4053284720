package org.tubempc.mpc.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Decompositions;
import org.tubempc.mpc.Trials;

/**
 * Random plants with every feature, under an adversary, random online calls and mishaps. A new
 * feature is drawn in {@link World} if it can be announced, and else in {@link Tuning}. Its calls
 * join {@link OnlineCalls}, or {@link TableCalls} if every kind of loop can make them, and what it
 * promises goes to {@link Promises} or {@link LimitChecks}.
 */
class RandomLoopTest {
  private static final int EPISODES = 2;
  private static final int STEPS = 50;
  private static final int MOST_UNGUARANTEED = 25;
  private static final int CALM_STEPS = 600;

  @Test
  void everyPromiseSurvivesAnySequenceOfCalls() {
    Trials trials = Trials.run(40, checking(RandomLoopTest::stir));

    assertThat(trials.share("guaranteed")).isGreaterThan(30);
    assertThat(
            List.of(
                "guaranteed at a limit",
                "FALLBACK",
                "RECOVERING",
                "accepted",
                "rejected",
                "continued",
                "applied input",
                "outlier of w",
                "outlier of v",
                "d out of range",
                "error bounded again",
                "with locked input",
                "with feed-forward share",
                "with iteration limit",
                "with forecast",
                "guaranteed at a scheduled limit",
                "the same rows in view",
                "other rows in view",
                "windows",
                "whole prices",
                "schedule refused",
                "bad table",
                "new weights"))
        .allMatch(what -> trials.share(what) > 0.02);
  }

  @Test
  void soItDoesUnderAnyMixtureOfModels() {
    Trials trials = Trials.run(12, checking(1, 0.3, RandomLoopTest::stir));

    assertThat(trials.share("guaranteed")).isGreaterThan(15);
    assertThat(List.of("narrower models", "other models", "accepted"))
        .allMatch(what -> trials.share(what) > 0.05);
  }

  @Test
  void soItDoesUnderAnyPilot() {
    Trials trials = Trials.run(12, checking(0, 1, RandomLoopTest::stir));

    assertThat(trials.share("guaranteed")).isGreaterThan(15);
    assertThat(List.of("guaranteed at a limit", "passed", "filtered", "hand-overs"))
        .allMatch(what -> trials.share(what) > 0.5);
  }

  @Test
  void theGuaranteeReturnsOnceThePlantBehaves() {
    Trials trials = Trials.run(20, checking(RandomLoopTest::upsetAndCalmDown));

    assertThat(trials.share("returned")).isGreaterThan(0.2);
  }

  private static BiConsumer<Random, Trials> checking(Consumer<SingleLoop> check) {
    return checking(0, 0, check);
  }

  /** The numbers are the chances of a set of models and of a safety filter. */
  private static BiConsumer<Random, Trials> checking(
      double ofModels, double ofFilter, Consumer<SingleLoop> check) {
    return (random, trials) -> {
      var dice = new Dice(random.nextLong(), trials);
      dice.explaining(
          () -> {
            World exact = World.draw(dice, false);
            World world = dice.has("models", ofModels) ? exact.withThinModels(dice) : exact;
            var tuning = new Tuning(dice, world);
            tuning.filtering = dice.has("filter", ofFilter);
            Designed.filling(dice, world, tuning, 0.95)
                .ifPresent(designed -> check.accept(new SingleLoop(dice, designed)));
          });
    };
  }

  private static void stir(SingleLoop single) {
    Loop loop = single.loop;
    var calls = new OnlineCalls(single);
    Random random = loop.dice.of("busy");
    double busy = random.nextDouble(0.02, 0.25);
    for (int episode = 0; episode < EPISODES; episode++) {
      single.start();
      for (int k = 0, lacking = 0;
          k < STEPS && lacking < MOST_UNGUARANTEED && !loop.isLost();
          k++) {
        boolean widens = k > 0 && loop.tuning.isAdaptive();
        for (double chance = busy; random.nextDouble() < chance; chance = 0.5) {
          calls.makeAny();
          widens = false;
        }
        loop.tables.stir(k == 0);
        if (widens) {
          single.widenTo(loop.w);
        }
        single.step();
        lacking = loop.guaranteed ? 0 : lacking + 1;
      }
    }
  }

  private static void upsetAndCalmDown(SingleLoop single) {
    Loop loop = single.loop;
    var calls = new OnlineCalls(single);
    loop.calm = true;
    single.start();
    for (int round = 0; round < 3; round++) {
      for (int k = 0; k < 20; k++) {
        single.step();
      }
      if (!loop.guaranteed) {
        return;
      }
      if (!loop.tuning.isAdaptive() && loop.dice.happens("jump", 0.3)) {
        single.jump(loop.world.disturbance().outlier(loop.dice.of("jump"), 10));
      } else if (loop.dice.happens("passing tables", 0.3)) {
        loop.tables.sendTables(1);
        for (int k = 0; k < 10 && !loop.isLost(); k++) {
          single.step();
        }
        loop.tables.clear();
      } else {
        calls.makeAnUpdate();
      }
      if (!loop.promises.accepted || !requireReturn(single)) {
        return;
      }
    }
  }

  /** Returns false if the plant has run away, as an unstable one may beyond its inputs' reach. */
  private static boolean requireReturn(SingleLoop single) {
    Loop loop = single.loop;
    boolean lacked = false;
    double farthestEarly = 0;
    for (int k = 0; k < CALM_STEPS && !loop.isLost(); k++) {
      single.step();
      if (k > loop.world.states()
          && single.controller.guaranteed()
          && !single.controller.updatePending()) {
        loop.dice.count(lacked ? "returned" : "never lacked");
        return true;
      }
      lacked |= !single.controller.guaranteed();
      farthestEarly = k < CALM_STEPS / 2 ? Math.max(farthestEarly, loop.distance()) : farthestEarly;
    }
    boolean unstable = Decompositions.spectralRadius(loop.world.system().a()) >= 1 - 1e-9;
    Promises.require(
        unstable && (loop.isLost() || loop.distance() > 1.1 * farthestEarly),
        () -> "still waits after " + CALM_STEPS + " calm steps: " + single.controller.reason());
    loop.dice.count("ran away");
    return false;
  }
}
