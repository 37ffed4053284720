package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

class ModelSetTest {
  private static final Box STATES = Box.symmetric(8, 8);
  private static final Box W = Box.symmetric(0.1, 0.1);
  private static final double[][] FIRST = {{1, 0}};

  /** The benchmark of Chen, Preciado, Morari and Matni (2024). */
  private static LinearSystem benchmark(double ofA, double ofB) {
    return LinearSystem.overRanges(
        Box.symmetric(ofA, ofB),
        p ->
            LinearSystem.of(
                new double[][] {{1 + p[0], 0.15}, {0.1, 1}}, new double[][] {{0.1}, {1.1 + p[1]}}));
  }

  private static TubeMpcBuilder builder(LinearSystem plant) {
    return TubeMpc.builder(plant)
        .stateLimits(STATES)
        .inputLimits(Box.symmetric(4))
        .disturbance(W)
        .cost(10, 1)
        .horizon(20)
        .shape(Shape.GROWING);
  }

  private static double[] next(LinearSystem model, double[] x, double[] u, double... w) {
    double[] next = new double[x.length];
    model.predict(x, u, next);
    return Vectors.plus(next, w);
  }

  @ParameterizedTest
  @CsvSource({"0.1, 97", "0.2, 83", "0.3, 57"})
  void plansExistFromMuchOfTheLargestSafeSetAndFromNowhereElse(double ofA, double percent) {
    LinearSystem plant = benchmark(ofA, 0.1);
    var safe = new LargestSafeSet(plant, STATES, 4, W);
    TubeMpc controller = builder(plant).automaticGain().build();
    int cells = 80;
    int inside = 0;
    int planned = 0;
    for (int k = 0; k < cells * cells; k++) {
      int row = k / cells;
      double[] x = {16 * (row + 0.5) / cells - 8, 16 * (k % cells + 0.5) / cells - 8};
      boolean hasPlan = controller.prepare(x);
      assertThat(hasPlan && !safe.contains(x)).isFalse();
      inside += safe.contains(x) ? 1 : 0;
      planned += hasPlan ? 1 : 0;
    }
    assertThat(100.0 * planned / inside).isGreaterThan(percent);
  }

  @InJavaAndC
  void fromTheEdgeEveryModelAtEveryVertexOfWLeavesAPlanAndRaisesNoAlarm(Language language) {
    LinearSystem plant = benchmark(0.2, 0.1);
    TubeMpcBuilder builder = builder(plant).automaticGain();
    TubeMpc probe = builder.build();
    double[] x = {1, 0.3};
    for (double step = 4; step > 1e-9; step /= 2) {
      x[0] += probe.prepare(new double[] {x[0] + step, x[1]}) ? step : 0;
    }
    var random = new Random(1);
    try (CommonCalls controller = language.start(builder)) {
      for (int k = 0; k < 60; k++) {
        assertThat(controller.step(x)).isEqualTo(ControlStatus.OPTIMAL);
        assertThat(controller.guaranteed() && !controller.exceeded()).isTrue();
        double[] furthest = new double[2];
        for (LinearSystem model : plant.models()) {
          for (int vertex = 0; vertex < 4; vertex++) {
            double[] next =
                next(
                    model,
                    x,
                    controller.input(),
                    vertex < 2 ? 0.1 : -0.1,
                    vertex % 2 == 0 ? 0.1 : -0.1);
            assertThat(probe.prepare(next)).isTrue();
            furthest =
                Math.abs(next[0]) + 1e-6 * random.nextDouble() > Math.abs(furthest[0])
                    ? next
                    : furthest;
          }
        }
        x = furthest;
      }
    }
  }

  @InJavaAndC
  void onlyAnErrorThatNoMixtureExplainsRaisesAnAlarm(Language language) {
    // Both states change by the same share, so the errors lie on a segment.
    LinearSystem plant =
        LinearSystem.overRanges(
            Box.symmetric(0.1),
            p ->
                LinearSystem.of(
                    new double[][] {{0.8 + p[0], 0.2}, {0, 0.8 + p[0]}},
                    new double[][] {{0}, {1}}));
    double[] x = {4, 4};
    double[][] errors = {{0.5, 0.5}, {0.2, 0.01}, {-0.3, -0.1}, {0.51, 0.4}, {0.2, -0.01}};
    for (int k = 0; k < errors.length; k++) {
      try (CommonCalls controller = language.start(builder(plant))) {
        controller.step(x);
        controller.step(next(plant, x, controller.input(), errors[k]));
        assertThat(controller.exceeded()).as("error %d", k).isEqualTo(k >= 3);
      }
    }
  }

  @Test
  void theMultipleOfWIsThatBesideTheBestMixture() {
    TubeMpc controller = builder(benchmark(0.1, 0)).build();
    double[] x = {2, 0};
    double[] u = new double[1];
    controller.step(x, u);
    controller.step(next(benchmark(0, 0), x, u, 0.2 + 0.25, 0), u);
    assertThat(controller.disturbanceScale().orElseThrow()).isCloseTo(2.5, within(1e-6));
    assertThat(controller.reason()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void withOneModelTheInputsAreThoseWithoutModels(Shape shape) {
    LinearSystem exact = benchmark(0, 0).withModels(List.of());
    TubeMpc plain = builder(exact).shape(shape).build();
    TubeMpc listed = builder(exact.withModels(List.of(exact))).shape(shape).build();
    double[] x = {6, -2};
    double[] u = new double[1];
    double[] other = new double[1];
    for (int k = 0; k < 20; k++, x = next(exact, x, u, 0.1, -0.1)) {
      plain.step(x, u);
      listed.step(x, other);
      assertThat(other).containsExactly(u);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void offsetFreeTrackingReachesItsReferenceUnderAnyOneModel(int index) {
    LinearSystem plant = benchmark(0.1, 0.1);
    TubeMpc controller = builder(plant).automaticGain().tracking(FIRST, 100).offsetFree().build();
    controller.setReference(new double[] {2});
    double[] x = new double[2];
    double[] u = new double[1];
    for (int k = 0; k < 1_500; k++, x = next(plant.models().get(index), x, u, 0.02, -0.03)) {
      controller.step(x, u);
      assertThat(controller.reason()).isEmpty();
    }
    assertThat(x[0]).isCloseTo(2, within(1e-7));
  }

  @InJavaAndC
  void aSoftBandThatIsNarrowerThanTheModelsErrorStillLeavesANewPlan(Language language) {
    LinearSystem plant = benchmark(0.1, 0.1);
    TubeMpcBuilder builder = builder(plant).softLimits(Box.symmetric(0.3, 8), 100);
    double[] x = {4, -1};
    try (CommonCalls controller = language.start(builder)) {
      for (int k = 0; k < 60; k++) {
        assertThat(controller.step(x)).as("step %d", k).isEqualTo(ControlStatus.OPTIMAL);
        x = next(plant.models().get(k % 4), x, controller.input(), 0, 0);
      }
    }
    assertThat(Math.abs(x[0])).isLessThan(0.3);
  }

  @InJavaAndC
  void aScaleThatIsFarLargerThanTheNearestLimitStillLeavesANewPlan(Language language) {
    LinearSystem plant = benchmark(0.1, 0.1);
    TubeMpcBuilder builder =
        builder(plant)
            .softLimits(Box.of(new double[] {-1e-4, -8}, new double[] {8, 8}), 1e-6)
            .disturbance(Box.symmetric(0, 0))
            .tracking(FIRST, 1e4);
    double[] x = {4, -1};
    try (CommonCalls controller = language.start(builder)) {
      controller.setReference(-5);
      for (int k = 0; k < 30; k++) {
        assertThat(controller.step(x)).as("step %d", k).isEqualTo(ControlStatus.OPTIMAL);
        x = next(plant.models().get(k % 4), x, controller.input(), 0, 0);
      }
    }
  }

  @Test
  void theTubeShrinksAsThePlantCalmsDown() {
    LinearSystem plant = benchmark(0.1, 0.1);
    TubeMpc controller = builder(plant).automaticGain().build();
    double[] x = {6, 0};
    double[] u = new double[1];
    controller.step(x, u);
    double first = controller.stateError(20).support(FIRST[0]);
    for (int k = 0; k < 80; k++) {
      x = next(plant, x, u, 0, 0);
      controller.step(x, u);
    }
    double atRest = controller.design().stateError().support(FIRST[0]);
    assertThat(controller.stateError(20).support(FIRST[0])).isCloseTo(atRest, within(1e-4));
    assertThat(first).isGreaterThan(2 * atRest);
  }

  @Test
  void aMarginIsWsPartAndTheModelsAsTheScalarFormulaSays() {
    // Under the deadbeat gain e+ = w + 0.2 x, so the error reaches 0.1 / (1 - 0.2).
    LinearSystem plant =
        LinearSystem.overRanges(
            Box.symmetric(0.2),
            p -> LinearSystem.of(new double[][] {{1 + p[0]}}, new double[][] {{1}}));
    TubeMpcBuilder builder =
        TubeMpc.builder(plant)
            .stateLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.1))
            .cost(1e4, 0)
            .horizon(5);
    TubeDesign following = builder.copy().shape(Shape.GROWING).design();
    Margin margin = following.margins().get(0);
    assertThat(following.margins()).hasSize(2);
    assertThat(following.hasFixedModelError()).isFalse();
    assertThat(margin.amount()).isCloseTo(0.125, within(5e-4)).isGreaterThan(0.125);
    assertThat(margin.amount() - margin.ofModels()).isCloseTo(0.1, within(1e-9));
    // 0.1 / (1 - 0.2 spread) = 0.99
    assertThat(following.largestSpread()).isCloseTo(4.49, within(0.01));
    TubeDesign fixed = builder.design();
    assertThat(fixed.hasFixedModelError()).isTrue();
    assertThat(fixed.margins().get(0).ofModels()).isCloseTo(0.2, within(1e-6));
    assertThat(fixed.largestSpread()).isCloseTo(4.5, within(1e-4));
  }

  @Test
  void aRefusalSaysWhetherWOrTheModelsAreAtFault() {
    assertThatThrownBy(() -> builder(benchmark(0.6, 0.1)).design())
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("the models are at fault", "if their spread were scaled by");
    assertThatThrownBy(
            () -> builder(benchmark(0.05, 0.1)).disturbance(Box.symmetric(3, 3)).design())
        .hasMessageContainingAll("W is at fault", "W would fit if scaled by");
    assertThatThrownBy(
            () -> builder(benchmark(0.1, 0.1)).disturbance(Box.symmetric(0.6, 0.6)).design())
        .hasMessageContaining("each fit alone, but not together");
    assertThatThrownBy(() -> builder(benchmark(0.2, 0.1)).shape(Shape.RIGID).design())
        .hasMessageContainingAll("The models are at fault", "largest over the limits");
  }

  @Test
  void aFixedErrorNamesTheLimitThatItLacks() {
    Box open =
        Box.of(
            new double[] {-8, Double.NEGATIVE_INFINITY},
            new double[] {Double.POSITIVE_INFINITY, 8});
    assertThatThrownBy(
            () -> builder(benchmark(0.02, 0).withInputDelay(1)).stateLimits(open).design())
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("it needs an upper limit on x1.");
  }

  @Test
  void aFixedErrorFollowsNewLimits() {
    TubeMpcBuilder builder =
        builder(benchmark(0.02, 0.02)).shape(Shape.RIGID).stateLimits(Box.symmetric(4, 8));
    TubeMpc controller = builder.build();
    assertThat(
            controller
                .updateLimits(controller.design().limits().with(LimitKind.STATE, STATES))
                .accepted())
        .isTrue();
    controller.step(new double[2], new double[1]);
    double fresh = builder.stateLimits(STATES).design().margins().get(0).ofModels();
    assertThat(controller.design().margins().get(0).ofModels())
        .isCloseTo(fresh, within(0.03 * fresh));
  }

  @InJavaAndC
  void withADelayAStateOutsideTheLimitsHasNoGuarantee(Language language) {
    // x2 is back inside after one step, but until then the models' error has no bound.
    LinearSystem plant =
        LinearSystem.overRanges(
                Box.symmetric(0.01),
                p ->
                    LinearSystem.of(
                        new double[][] {{0.5, p[0]}, {0, 0}}, new double[][] {{1}, {0}}))
            .withInputDelay(1);
    try (CommonCalls controller = language.start(builder(plant))) {
      assertThat(controller.step(0, 1e4)).isEqualTo(ControlStatus.OPTIMAL);
      assertThat(controller.guaranteed()).isFalse();
      controller.step(1, 0);
      assertThat(controller.guaranteed()).isTrue();
    }
  }

  @Test
  void aNarrowerSetKeepsTheGuaranteeAndAWiderOneWaitsWithoutIt() {
    TubeMpc controller = builder(benchmark(0.1, 0.1)).automaticGain().build();
    double[] x = {7.5, -4};
    double[] u = new double[1];
    assertThat(controller.updateSystem(benchmark(0.05, 0.1)).accepted()).isTrue();
    controller.step(x, u);
    assertThat(controller.guaranteed()).isTrue();
    assertThat(controller.updateSystem(benchmark(0.3, 0.1)).accepted()).isTrue();
    for (int k = 0; k < 40; k++) {
      x = next(benchmark(0, 0), x, u, 0, 0);
      controller.step(x, u);
      assertThat(k > 0 || !controller.guaranteed()).isTrue();
    }
    assertThat(controller.guaranteed()).isTrue();
    assertThat(controller.design().system().models().get(0).a()[0][0]).isEqualTo(0.7);
  }

  @Test
  void aNarrowerSetKeepsTheObserverAndSoTheGuarantee() {
    TubeMpc controller =
        builder(benchmark(0.004, 0.01))
            .disturbance(Box.symmetric(0.001, 0.001))
            .measurement(FIRST, Box.symmetric(0.01))
            .build();
    double[][] observer = controller.design().observerGain().orElseThrow();
    controller.setEstimate(new double[2]);
    assertThat(controller.updateSystem(benchmark(0.001, 0.01)).accepted()).isTrue();
    controller.step(new double[1], new double[1]);
    assertThat(controller.guaranteed()).isTrue();
    assertThat(controller.design().observerGain().orElseThrow()).isDeepEqualTo(observer);
  }

  @Test
  void aFixedErrorDoesNotGrowWithFewerModelsOrOtherWeights() {
    LinearSystem exact = benchmark(0, 0).withModels(List.of());
    List<LinearSystem> models =
        Stream.of(new double[][] {{0.1, 0.1}, {0.1, -0.1}, {-0.1, 0.1}, {-0.05, -0.1}})
            .map(exact::withOffset)
            .toList();
    TubeMpc controller = builder(exact.withModels(models)).shape(Shape.RIGID).build();
    controller.step(new double[2], new double[1]);
    ConvexSet first = controller.modelError();
    for (Runnable update :
        List.<Runnable>of(
            () -> controller.updateSystem(exact.withModels(models.subList(0, 3))),
            () -> controller.updateCost(new double[][] {{100, 0}, {0, 1}}, new double[][] {{1}}))) {
      TubeDesign before = controller.design();
      update.run();
      controller.step(new double[2], new double[1]);
      assertThat(controller.design()).isNotSameAs(before);
      for (int k = 0; k < 60; k++) {
        double[] direction = {Math.cos(0.1 * k), Math.sin(0.1 * k)};
        assertThat(controller.modelError().support(direction))
            .isLessThan(first.support(direction) + 1e-12);
      }
    }
  }

  @Test
  void roundingDoesNotHideThatModelsAreMixturesOfOthers() {
    DoubleFunction<LinearSystem> around =
        spread ->
            LinearSystem.overRanges(
                Box.symmetric(spread),
                p ->
                    LinearSystem.of(
                        new double[][] {{1.3 + p[0]}}, new double[][] {{0.7 + p[0] / 3}}));
    assertThat(around.apply(1e-6).plant().holds(around.apply(7e-7).plant())).isTrue();
    assertThat(around.apply(1e-6).plant().holds(around.apply(1.001e-6).plant())).isFalse();
  }

  @InJavaAndC
  void aMeasuredDisturbanceOutsideItsRangeEndsTheObserversBound(Language language) {
    // The sensor shows only a step later what the true E has done to x2.
    LinearSystem plant =
        LinearSystem.overRanges(
            Box.symmetric(1),
            p ->
                LinearSystem.of(new double[][] {{0.5, 0.1}, {0, 0.5}}, new double[][] {{0}, {1}})
                    .withMeasuredDisturbance(
                        new double[][] {{0}, {0.001 + p[0]}}, Box.symmetric(0.1)));
    try (CommonCalls controller =
        language.start(builder(plant).measurement(FIRST, Box.symmetric(0.01)))) {
      controller.setEstimate(0, 0);
      controller.step(0);
      assertThat(controller.guaranteed()).isTrue();
      controller.setMeasuredDisturbance(50);
      controller.step(0);
      controller.setMeasuredDisturbance(0);
      controller.step(0);
      assertThat(controller.guaranteed()).as("guaranteed while x2 may be 50").isFalse();
    }
  }

  @Test
  void modelsThatOthersImplyChangeNothing() {
    LinearSystem corners = benchmark(0.1, 0.1);
    var random = new Random(2);
    Stream<LinearSystem> inner =
        Stream.generate(
                () -> benchmark(0.1 * random.nextDouble(), 0.1 * random.nextDouble()).models())
            .flatMap(List::stream)
            .limit(252);
    TubeDesign few = builder(corners).design();
    TubeDesign many =
        builder(corners.withModels(Stream.concat(inner, corners.models().stream()).toList()))
            .design();
    assertThat(many.design.limits().count())
        .isEqualTo(few.design.limits().count())
        .isEqualTo(6 + 4);
    assertThat(many.margins().get(0).amount())
        .isCloseTo(few.margins().get(0).amount(), within(1e-9));
  }

  @InJavaAndC
  void modelsMayDifferInTheirOffsetAndInEAlone(Language language) {
    double[][] a = {{0.9}};
    double[][] b = {{1}};
    Box error = Box.symmetric(0.05);
    LinearSystem plant =
        LinearSystem.overRanges(
            Box.symmetric(0.1, 0.2),
            p ->
                LinearSystem.of(a, b)
                    .withOffset(p[0])
                    .withForecast(new double[][] {{1 + p[1]}}, error));
    TubeMpcBuilder builder =
        TubeMpc.builder(plant)
            .stateLimits(Box.symmetric(2))
            .disturbance(Box.symmetric(0.01))
            .cost(1, 0.01)
            .horizon(5)
            .shape(Shape.GROWING)
            .tracking(b, 100);
    TubeMpc controller = builder.build();
    controller.setReference(new double[] {5});
    double[][] forecast = {{0}, {0}, {0}, {0}, {0}, {0}, {0}, {4}, {0}};
    controller.setForecast(forecast);
    double[] x = {0};
    double[] u = new double[1];
    double highest = 0;
    for (double[] d : forecast) {
      controller.step(x, u);
      assertThat(controller.guaranteed() && !controller.disturbanceExceeded()).isTrue();
      x[0] = 0.9 * x[0] + u[0] + 0.1 + 1.2 * (d[0] + 0.05) + 0.01;
      highest = Math.max(highest, x[0]);
    }
    assertThat(highest).isBetween(1.9, 2.0);
    try (CommonCalls other = language.start(builder)) {
      other.setMeasuredDisturbance(4);
      assertThat(other.step(0)).isEqualTo(ControlStatus.OPTIMAL);
      other.step(other.input()[0] + 0.1 + 1.2 * 4.05 + 0.01);
      assertThat(other.exceeded()).isFalse();
    }
  }

  @Test
  void aModelTakesWhatItLacksFromThePlantInAnyOrder() {
    LinearSystem plant = benchmark(0, 0).withModels(List.of());
    LinearSystem other = LinearSystem.of(Matrices.scale(0.9, plant.a()), plant.b());
    List<LinearSystem> given = List.of(other, other.withOffset(0, 0));
    for (LinearSystem whole :
        List.of(
            plant.withModels(given).withOffset(1, 2), plant.withOffset(1, 2).withModels(given))) {
      assertThat(whole.models().get(0).offset()).containsExactly(1, 2);
      assertThat(whole.models().get(1).offset()).containsExactly(0, 0);
    }
  }

  @Test
  void badModelsAreRefusedAtOnce() {
    LinearSystem plant = benchmark(0.1, 0.1);
    LinearSystem scalar = LinearSystem.of(new double[][] {{1}}, new double[][] {{1}});
    assertThatThrownBy(() -> plant.withModels(List.of(plant.models().get(0), scalar)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("model 2");
    assertThatThrownBy(() -> scalar.withModels(Collections.nCopies(257, scalar)))
        .hasMessageContaining("at most 256");
    assertThatThrownBy(
            () -> LinearSystem.overRanges(Box.symmetric(Vectors.filled(9, 1)), p -> scalar))
        .hasMessageContaining("at most 8");
    assertThatThrownBy(() -> builder(plant).adaptive(0.1).design())
        .hasMessageContaining("set of models");
  }
}
