package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Margin;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;
import org.tubempc.simulator.log.LogFit;

/**
 * From the log of a random plant to a loop around the true plant, which is driven against its
 * limits. The property {@code tubempc.logs} sets the number of plants.
 */
class FittedLoopsTest {
  private static final int PLANTS = Integer.getInteger("tubempc.logs", 4);
  private static final int FIRST = Integer.getInteger("tubempc.firstLog", 0);
  private static final int ROWS = 600;
  private static final int STEPS = 400;

  /**
   * One plant's result.
   *
   * @param nearest the least distance of a reading from its limit, as a share of the margin
   * @param ratio the largest fitted margin over that of the true plant with the true sets
   */
  private record Outcome(double nearest, double ratio, int unguaranteed) {}

  @Test
  void theTruePlantKeepsItsLimitsWithMarginsLikeThoseOfTheTrueSets() {
    List<Outcome> outcomes =
        IntStream.range(FIRST, FIRST + PLANTS).mapToObj(FittedLoopsTest::run).toList();

    long kept = outcomes.stream().filter(outcome -> outcome.nearest >= 0).count();
    double[] ratios = outcomes.stream().mapToDouble(Outcome::ratio).sorted().toArray();
    double[] nearest = outcomes.stream().mapToDouble(Outcome::nearest).sorted().toArray();
    if (PLANTS > 4) {
      System.out.println(
          Text.format(
              "%d of %d kept their limits, %d with every step guaranteed. Margin over the true one: least %.2f, median %.2f, 90 %% %.2f, most %.2f."
                  + " Share of the margin left: least %.2f, median %.2f, most %.2f",
              kept,
              PLANTS,
              outcomes.stream().filter(outcome -> outcome.unguaranteed == 0).count(),
              ratios[0],
              ratios[PLANTS / 2],
              ratios[9 * PLANTS / 10],
              ratios[PLANTS - 1],
              nearest[0],
              nearest[PLANTS / 2],
              nearest[PLANTS - 1]));
    }
    assertThat((double) kept).isGreaterThanOrEqualTo(0.99 * PLANTS);
    assertThat(ratios[PLANTS / 2]).isBetween(1 / 3.0, 3.0);
    assertThat(nearest[PLANTS / 2]).as("the loops press against their limits").isLessThan(1);
  }

  private static Outcome run(int seed) {
    var plant = new LoggedRun(seed, 1 + seed % 4, 1 + seed / 4 % 2, 1 + (seed + seed / 8) % 2);
    plant.corners = seed % 3 == 2;
    LogFit fit = LogFit.builder(plant.log(plant.rows(ROWS))).fit();
    Problem problem = fit.problem();
    TubeDesign asWritten = problem.builder().design();
    double[] margins = margins(asWritten);

    // Limits well inside the log's range, which the inputs can reach.
    Box seen = asWritten.limits().output().orElseThrow().boundingBox();
    double[] room = new double[plant.p];
    Arrays.setAll(room, i -> margins[i] + 0.05 * (seen.upper(i) - seen.lower(i)));
    double[] middle =
        Matrices.times(asWritten.measuredOutput().orElseThrow(), asWritten.steadyState());
    Box limits = Box.of(Vectors.minus(middle, room), Vectors.plus(middle, room));
    TubeMpc controller = asWritten.toBuilder().outputLimits(limits).build();

    controller.setEstimate(problem.initialState());
    double[] u = new double[plant.m];
    double nearest = Double.POSITIVE_INFINITY;
    int unguaranteed = 0;
    boolean promised = false;
    for (int k = 0; k < STEPS; k++) {
      if (k % 50 == 0) {
        controller.setReference(
            Arrays.stream(middle)
                .map(y -> y + 10 * plant.random.nextGaussian() * room[0])
                .toArray());
      }
      double[] y = plant.measure();
      // The log ends anywhere, so the limits count once the loop has settled into them.
      for (int i = 0; promised && i < y.length; i++) {
        nearest = Math.min(nearest, (room[i] - Math.abs(y[i] - middle[i])) / margins[i]);
      }
      controller.step(y, u);
      unguaranteed += promised && !controller.guaranteed() ? 1 : 0;
      promised |= controller.guaranteed();
      plant.move(u);
    }
    assertThat(promised).as("plant %d is ever guaranteed", seed).isTrue();

    double[] exact = margins(withTrueSets(plant, asWritten, seen));
    double ratio = Vectors.maxAbs(Vectors.times(margins, Vectors.reciprocal(exact)));
    if (PLANTS > 4) {
      System.out.println(
          Text.format(
              "plant %d of order %d, fitted %d: left %.2f, ratio %.2f, unguaranteed %d %s",
              seed, plant.n, fit.order(), nearest, ratio, unguaranteed, fit.warnings()));
    }
    return new Outcome(nearest, ratio, unguaranteed);
  }

  /** The same weights on the outputs and the inputs, and limits that are out of the way. */
  private static TubeDesign withTrueSets(LoggedRun plant, TubeDesign fitted, Box seen) {
    double[] range = Vectors.minus(seen.upper(), seen.lower());
    double[] weights = Arrays.stream(range).map(each -> 4 / (each * each)).toArray();
    return TubeMpc.builder(LinearSystem.of(plant.a, plant.b))
        .disturbance(Box.symmetric(plant.w))
        .measurement(plant.c, Box.symmetric(plant.v))
        .outputLimits(Box.symmetric(Vectors.scaled(100, range)))
        .cost(Matrices.congruence(plant.c, Matrices.diagonal(weights)), fitted.inputWeight())
        .horizon(fitted.horizon())
        .shape(Shape.GROWING)
        .design();
  }

  private static double[] margins(TubeDesign design) {
    return design.margins().stream()
        .filter(Margin::isOnOutput)
        .mapToDouble(Margin::amount)
        .limit(design.outputLabels().size())
        .toArray();
  }
}
