package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Vectors;

/** The same plant, written another way, gets the same inputs. */
class UnitsTest {
  private static final int STEPS = 12;

  @Test
  void scalingStatesAndInputsScalesTheResults() {
    compare(UnitsTest::inOtherUnits);
  }

  @Test
  void soItDoesWhereTheCostMissesAnUnstableMode() {
    RandomPlant plain = PlantText.read(PlantText.lines("unweighted-mode"));
    Trials trials = Trials.single();
    compare(
        plain,
        plain.scaled(new double[] {1.0E9, 2.069807219892822, 1.0E9, 1.0E-9}),
        2.5178364845795493,
        new double[] {6.9574002568892555, 2.53302972949975},
        0.8,
        trials);

    assertThat(trials.share("optimal steps")).isPositive();
  }

  private static RandomPlant inOtherUnits(RandomPlant plant, Random random) {
    return plant.scaled(
        random
            .doubles(plant.n + plant.m)
            .map(draw -> Math.pow(10, Math.max(-9, Math.min(9, 24 * draw - 12))))
            .toArray());
  }

  @Test
  void movingTheOperatingPointMovesThem() {
    compare(
        (plant, random) ->
            plant.moved(Vectors.scaled(300, Plants.gaussian(random, plant.n + plant.m))));
  }

  @Test
  void aHugeBoundIsTheSameAsNone() {
    compare((plant, random) -> plant.withNoLimitAs(Math.pow(10, random.nextInt(9, 31))));
  }

  private static void compare(BiFunction<RandomPlant, Random, RandomPlant> rewrite) {
    Trials trials = Trials.run(250, (random, counts) -> compare(rewrite, random, counts));
    assertThat(trials.share("optimal steps")).isGreaterThan(0.5 * STEPS);
    assertThat(trials.share("recovering steps")).isGreaterThan(0.05);
  }

  private static void compare(
      BiFunction<RandomPlant, Random, RandomPlant> rewrite, Random random, Trials trials) {
    RandomPlant plain = new RandomPlant(random).withNoLimitAs(Double.POSITIVE_INFINITY);
    if (plain.horizon % 3 == 1) {
      plain.inRealLoop(random).budget = Integer.MAX_VALUE;
      plain.softWeight = Math.min(plain.softWeight, 1e4);
    }
    RandomPlant other = rewrite.apply(plain, random);
    if (plain.design().isEmpty()) {
      assertThat(other.design()).as("a design").isEmpty();
      return;
    }
    double reference = 5 * random.nextGaussian();
    double[] far = Vectors.scaled(10, Plants.gaussian(random, plain.n));
    compare(plain, other, reference, far, random.nextInt(5) == 0 ? 1.3 : 0.8, trials);
  }

  /** Starts both at a share of the way to the edge, in the direction of a far state. */
  private static void compare(
      RandomPlant plain,
      RandomPlant other,
      double reference,
      double[] far,
      double share,
      Trials trials) {
    var first = new EdgeRun(plain, plain.builder().design(), reference);
    var second = new EdgeRun(other, other.builder().design(), reference);
    double[] start = first.along(far, first.edgeTowards(far) * share);
    first.start(start, new Random(1));
    second.start(other.place(start), new Random(1));

    for (int k = 0; k < STEPS; k++) {
      double size = 1 + Vectors.maxAbs(first.x);
      first.step(k, new Random(k));
      second.step(k, new Random(k));
      if (!isModerate(first)) {
        return;
      }
      assertThat(second.status).as("status of step %d", k).isEqualTo(first.status);
      double[] input =
          Vectors.times(
              Vectors.minus(second.u, other.inputs(other.point)),
              other.inputs(Vectors.reciprocal(other.unit)));
      assertThat(input)
          .as("%s input of step %d", first.status, k)
          .containsExactly(first.u, within(1e-6 * (size + Vectors.maxAbs(first.u))));
      trials.countIf(first.status == ControlStatus.OPTIMAL, "optimal steps");
      trials.countIf(first.status == ControlStatus.RECOVERING, "recovering steps");
      if (first.status == ControlStatus.RECOVERING) {
        return;
      }
    }
  }

  /** A plan of huge numbers does reach a huge bound, and is at the mercy of rounding. */
  private static boolean isModerate(EdgeRun run) {
    return run.status == ControlStatus.RECOVERING
        ? !run.controller.recoveryReason().orElseThrow().contains("ill-conditioned")
        : run.controller.cost() < 1e10;
  }
}
