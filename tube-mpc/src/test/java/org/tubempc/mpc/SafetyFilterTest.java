package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.InvalidInputException;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

class SafetyFilterTest {
  private static final Box STATES = Box.symmetric(10, 2);
  private static final Box W = Box.symmetric(0.1, 0.1);

  private static TubeMpcBuilder joystick(Shape shape) {
    return TubeMpc.builder(Plants.DOUBLE_INTEGRATOR)
        .stateLimits(STATES)
        .inputLimits(Box.symmetric(1))
        .disturbance(W)
        .cost(1, 1)
        .horizon(4)
        .shape(shape)
        .safetyFilter();
  }

  private static double[] next(double[] x, double[] u, double w) {
    return new double[] {x[0] + x[1] + u[0] / 2 + w, x[1] + u[0] + w};
  }

  @Test
  void nearlyAllSafePairsPassBitForBitAndTheOthersGetTheNearestInputWithAPlan() {
    var safe = new LargestSafeSet(Plants.DOUBLE_INTEGRATOR, STATES, 1, W);
    TubeMpc filter = joystick(Shape.GROWING).build();
    var random = new Random(1);
    double[] u = new double[1];
    int safePairs = 0;
    int passed = 0;
    for (int k = 0; k < 20_000; k++) {
      double[] x = {random.nextDouble(-10, 10), random.nextDouble(-2, 2)};
      double wanted = k % 10 == 0 ? Math.signum(x[0] + k % 20 - 5) : random.nextDouble(-1, 1);
      double[] range = safe.safeInputs(x);
      boolean isSafe = range[0] <= wanted && wanted <= range[1];
      filter.reset();
      filter.setWanted(new double[] {wanted});
      boolean planned = filter.step(x, u) == ControlStatus.OPTIMAL;
      assertThat(filter.filtered()).isEqualTo(u[0] != wanted);
      safePairs += isSafe ? 1 : 0;
      passed += planned && u[0] == wanted ? 1 : 0;
      if (planned) {
        assertThat(u[0]).isBetween(range[0] - 1e-7, range[1] + 1e-7);
      }
      if (planned && Math.abs(u[0] - wanted) > 1e-5) {
        double given = u[0];
        filter.setWanted(new double[] {given + Math.copySign(1e-6, wanted - given)});
        filter.step(x, u);
        assertThat(u[0]).as("nothing nearer has a plan").isCloseTo(given, within(1e-7));
      }
    }
    assertThat(100.0 * passed / safePairs).isBetween(99.5, 100.0);
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void aPilotWhoAimsAtTheWallIsStoppedShortOfItAndTheMpcThenGoesHome(Shape shape) {
    TubeMpc filter = joystick(shape).build();
    double[] x = new double[2];
    double[] u = new double[1];
    double furthest = 0;
    for (int k = 0; k < 160; k++, x = next(x, u, k < 80 ? 0.1 : 0)) {
      filter.setWanted(k < 80 ? new double[] {k < 40 ? 1 : 1e90} : null);
      filter.step(x, u);
      assertThat(filter.reason()).as("step %d", k).isEmpty();
      assertThat(filter.filtered()).isEqualTo(k < 80 && (k >= 40 || u[0] != 1));
      assertThat(STATES.contains(x, 1e-8)).isTrue();
      furthest = Math.max(furthest, x[0]);
    }
    assertThat(furthest).isGreaterThan(9.8);
    assertThat(x).containsExactly(new double[2], within(1e-6));
  }

  @InJavaAndC
  void anInputFarBeyondItsLimitGetsTheAnswerOfOneOnIt(Language language) {
    var plant =
        LinearSystem.of(
            new double[][] {{1.1, 0.3, 0}, {0, 0.9, 0.4}, {0.2, 0, 0.8}},
            new double[][] {{0.1}, {0.3}, {1}});
    TubeMpcBuilder builder =
        TubeMpc.builder(plant)
            .stateLimits(Box.symmetric(5, 3, 4))
            .inputLimits(Box.symmetric(4))
            .disturbance(Box.symmetric(0.02, 0.02, 0.02))
            .cost(10, 1)
            .horizon(12)
            .safetyFilter();
    TubeMpc near = builder.build();
    near.setWanted(new double[] {4});
    TubeMpc preparing = builder.build();
    preparing.setWanted(new double[] {1e9});
    double[] x = new double[3];
    double[] u = new double[1];
    try (CommonCalls far = language.start(builder)) {
      far.setWanted(new double[] {1e9});
      for (int k = 0; k < 40; k++) {
        near.step(x, u);
        assertThat(preparing.prepare(x)).as("step %d", k).isTrue();
        assertThat(far.step(x)).as("step %d", k).isEqualTo(ControlStatus.OPTIMAL);
        assertThat(far.input()).as("step %d", k).containsExactly(u, within(1e-4));
        plant.predict(x.clone(), far.input(), x);
      }
    }
  }

  @InJavaAndC
  void anAbsurdInputWithoutALimitIsTakenAsFarAsTheStateAllows(Language language) {
    TubeMpcBuilder builder =
        TubeMpc.builder(LinearSystem.of(new double[][] {{0.5}}, new double[][] {{1, 0}}))
            .stateLimits(Box.symmetric(3))
            .disturbance(Box.symmetric(0.25))
            .cost(1, 1)
            .horizon(3)
            .shape(Shape.GROWING)
            .safetyFilter();
    try (CommonCalls filter = language.start(builder)) {
      filter.setWanted(new double[] {1e90, 0});
      assertThat(filter.step(1)).isEqualTo(ControlStatus.OPTIMAL);
      assertThat(filter.input()).containsExactly(new double[] {3 - 0.25 - 0.5, 0}, within(1e-6));

      // The second input does nothing, and with R = 1 a million of it is as far as a filter goes.
      filter.setWanted(new double[] {0, -1e90});
      assertThat(filter.step(1)).isEqualTo(ControlStatus.OPTIMAL);
      assertThat(filter.input()).containsExactly(new double[] {0, -1e6}, within(1e-6));
      assertThat(filter.filtered()).isTrue();
    }
  }

  @Test
  void theWeightSaysWhichInputGivesWay() {
    TubeMpcBuilder builder =
        TubeMpc.builder(LinearSystem.of(new double[][] {{0}}, new double[][] {{1, 1}}))
            .stateLimits(Polytope.of(new double[][] {{1}}, new double[] {1}))
            .inputLimits(Box.symmetric(1, 2))
            .disturbance(Box.symmetric(0))
            .cost(1, 1)
            .horizon(2)
            .shape(Shape.GROWING);
    // u1 + u2 must fall by 1, and each input gives way in inverse proportion to its weight.
    assertThat(filter(builder.safetyFilter(), 1, 1))
        .containsExactly(new double[] {0.8, 0.2}, within(1e-7));
    assertThat(filter(builder.safetyFilter(new double[][] {{1, 0}, {0, 3}}), 1, 1))
        .containsExactly(new double[] {0.25, 0.75}, within(1e-7));
    assertThat(filter(builder, 1e50, -0.5)).containsExactly(new double[] {1, -0.5}, within(1e-7));
  }

  private static double[] filter(TubeMpcBuilder builder, double... wanted) {
    TubeMpc filter = builder.build();
    double[] u = new double[2];
    filter.setWanted(wanted);
    assertThat(filter.step(new double[1], u)).isEqualTo(ControlStatus.OPTIMAL);
    return u;
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void afterThePilotTheMpcGivesTheInputsOfOneThatNeverHadOne(Shape shape) {
    TubeMpcBuilder builder = joystick(shape).tracking(Plants.POSITION, 100);
    TubeMpc filter = builder.build();
    TubeMpc fresh = builder.build();
    double[] x = {1, 0.5};
    double[] u = new double[1];
    double[] other = new double[1];
    filter.setReference(new double[] {-4});
    fresh.setReference(new double[] {-4});
    filter.setWanted(new double[] {0.3});
    filter.step(x, u);
    assertThat(u).containsExactly(0.3);
    filter.setWanted(null);
    filter.step(x, u);
    fresh.step(x, other);
    assertThat(u).containsExactly(other, within(1e-9));
  }

  @InJavaAndC
  void aSafeInputPassesBitForBitThoughItsPlanTouchesALimitAtZeroWithoutATube(Language language) {
    // A heater that has been turned up is switched off at the next stage. Its power is x2.
    TubeMpcBuilder builder =
        TubeMpc.builder(
                LinearSystem.of(new double[][] {{0.9, 0}, {0, 0}}, new double[][] {{1}, {1}}))
            .stateLimits(Box.of(new double[] {-10, 0}, new double[] {10, 1}))
            .disturbance(Box.symmetric(0, 0))
            .cost(1, 0.01)
            .horizon(8)
            .shape(Shape.GROWING)
            .tracking(Plants.POSITION, 100)
            .safetyFilter();
    var random = new Random(1);
    try (CommonCalls filter = language.start(builder)) {
      for (int k = 0; k < 100; k++) {
        double[] wanted = {random.nextDouble(0.5, 0.9)};
        filter.setWanted(wanted);
        filter.step(random.nextDouble(0.5, 2), 0.1);
        assertThat(filter.input()).containsExactly(wanted);
      }
    }
  }

  @Test
  void aWantedInputThatIsNotFiniteChangesNothing() {
    TubeMpc filter = joystick(Shape.GROWING).build();
    filter.setWanted(new double[] {0.25});
    assertThatThrownBy(() -> filter.setWanted(new double[] {Double.NaN}))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> filter.setWanted(new double[2])).hasMessageContaining("wanted");
    double[] u = new double[1];
    filter.step(new double[2], u);
    assertThat(u).containsExactly(0.25);
    assertThatThrownBy(() -> Plants.doubleIntegrator().build().setWanted(u))
        .hasMessageContaining("safetyFilter");
  }
}
