package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.sets.Box;

class PreviewTest {
  private final double[] u = new double[1];
  private double[] x = new double[2];

  private static TubeMpcBuilder tracking(Shape shape) {
    return Plants.doubleIntegrator()
        .shape(shape)
        .disturbance(Box.symmetric(0.01, 0.01))
        .tracking(Plants.POSITION, 100);
  }

  private static double[][] references(int count, IntToDoubleFunction ofStep) {
    return IntStream.range(0, count)
        .mapToObj(k -> new double[] {ofStep.applyAsDouble(k)})
        .toArray(double[][]::new);
  }

  private void step(TubeMpc controller) {
    assertThat(controller.step(x, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(controller.guaranteed()).isTrue();
    double[] next = new double[2];
    Plants.DOUBLE_INTEGRATOR.predict(x, u, next);
    x = next;
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void onARampItCutsTheLag(Shape shape) {
    double[][] ramp = references(80, k -> 0.1 * k);
    TubeMpc blind = tracking(shape).build();
    for (int k = 0; k < 40; k++) {
      blind.setReference(ramp[k]);
      step(blind);
    }
    double lag = ramp[40][0] - x[0];

    x = new double[2];
    TubeMpc seeing = tracking(shape).build();
    seeing.setPreview(ramp);
    for (int k = 0; k < 40; k++) {
      step(seeing);
    }

    assertThat(lag).isGreaterThan(0.1);
    assertThat(x[0]).isCloseTo(ramp[40][0], within(1e-4 * lag));
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void withoutAnActiveLimitTheInputsMinimiseTheDistanceFromTheReferences(Shape shape) {
    int steps = 60;
    double[][] wanted = references(12, k -> k < 5 ? 0 : k < 8 ? 0.6 : -0.3);
    // Least squares over all inputs at once: each state is a matrix on (u_0, ..., 1).
    double[][] z = new double[2][steps + 1];
    double[][] cost = Matrices.identity(steps + 1);
    for (int k = 0; k < steps; k++) {
      double[][] distance = Matrices.copy(z);
      distance[0][steps] -= wanted[Math.min(k, 11)][0];
      cost = Matrices.plus(cost, Matrices.times(Matrices.transpose(distance), distance));
      z = Matrices.times(Plants.DOUBLE_INTEGRATOR.a(), z);
      z[0][k] += 0.5;
      z[1][k] += 1;
    }
    double[][] best =
        Decompositions.solve(
            Matrices.block(cost, 0, 0, steps, steps), Matrices.block(cost, 0, steps, steps, 1));
    TubeMpc controller = tracking(shape).horizon(3).build();
    controller.setPreview(wanted);

    for (int k = 0; k < 30; k++) {
      step(controller);
      assertThat(u[0]).as("input %d", k).isCloseTo(-best[k][0], within(1e-8));
      assertThat(controller.cost()).isLessThan(1e-12);
    }
    assertThat(-best[3][0]).as("the input before the jump").isGreaterThan(0.01);
  }

  @Test
  void aWindowThatIsSentAtEveryStepActsLikeTheWholeTable() {
    TubeMpc whole = tracking(Shape.RIGID).build();
    TubeMpc windowed = tracking(Shape.RIGID).build();
    whole.setPreview(references(200, k -> 12 * Math.sin(k / 9.0)));
    double[] other = new double[1];
    for (int k = 0; k < 100; k++) {
      int now = k;
      windowed.setPreview(references(50, ahead -> 12 * Math.sin((now + ahead) / 9.0)));
      windowed.step(x, other);
      step(whole);

      assertThat(other).containsExactly(u, within(1e-12));
    }
  }

  @Test
  void eachStepUsesUpOneReferenceTheLastHoldsAndAReferenceReplacesThem() {
    TubeMpc controller = tracking(Shape.RIGID).build();
    double[] seen = new double[1];
    controller.setPreview(new double[][] {{1}, {2}, {30}});
    for (double expected : new double[] {1, 2, 30, 30}) {
      step(controller);
      controller.reference(seen);
      assertThat(seen).containsExactly(expected);
    }
    controller.targetOutput(seen);
    assertThat(seen[0]).isBetween(9.5, 10.0);

    controller.setPreview(new double[][] {{5}, {6}});
    controller.setReference(new double[] {-1});
    assertThatThrownBy(() -> controller.setPreview(new double[][] {{1}, {Double.NaN}}))
        .hasMessageStartingWith("preview");
    assertThatThrownBy(() -> controller.setPreview(new double[][] {{1}, {1, 2}}))
        .hasMessageStartingWith("preview");
    for (int k = 0; k < 80; k++) {
      step(controller);
    }
    assertThat(x[0]).isCloseTo(-1, within(1e-6));
  }

  @Test
  void itMakesUpForAnInputDelay() {
    TubeMpc controller =
        tracking(Shape.RIGID).system(Plants.DOUBLE_INTEGRATOR.withInputDelay(2)).build();
    controller.setPreview(references(80, k -> 0.1 * k));
    var loop = new ClosedLoop(controller, new double[2], Plants.random(0));
    loop.disturbance = Box.symmetric(0, 0);
    loop.run(40);

    assertThat(loop.x[0]).isCloseTo(4, within(1e-4));
  }
}
