package org.tubempc.mpc.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Plants;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;

/** Subsystems whose guarantee rests on more than a plan from the measured state. */
class DelayedAndObservedTest {
  private static TubeDesign lag(double pole, int delay) {
    return TubeMpc.builder(
            LinearSystem.of(new double[][] {{pole}}, new double[][] {{1}}).withInputDelay(delay))
        .stateLimits(Box.symmetric(1))
        .inputLimits(Box.symmetric(1))
        .disturbance(Box.symmetric(0.01))
        .cost(1, 1)
        .horizon(5)
        .design();
  }

  private static Network withSink(NetworkBuilder source) {
    return source
        .subsystem("sink", lag(0.5, 0))
        .coupling("source", "sink", new double[][] {{0.4}})
        .build();
  }

  /** From x = 5 the source is back inside after one step, but by then has put 2 on the sink. */
  @Test
  void aDelayedSubsystemIsNotGuaranteedWhileItIsOutsideTheLimitsThatOthersRelyOn() {
    Subsystem source =
        withSink(Network.builder().subsystem("source", lag(0.1, 1))).subsystem("source");
    double[] u = new double[1];

    assertThat(source.step(new double[] {5}, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(source.guaranteed()).isFalse();
    assertThat(source.reason().orElseThrow()).contains("x1 <= 1");

    source.step(new double[] {0.5}, u);
    assertThat(source.guaranteed()).isTrue();
    assertThat(source.reason()).isEmpty();
  }

  @Test
  void norCanItBePluggedInThere() {
    Network network = withSink(Network.builder().unpluggedSubsystem("source", lag(0.1, 1)));
    TubeDesign ofSink = network.subsystem("sink").design();
    double[] rest = {0};

    PlugResult refused = network.plug("source", Map.of("source", new double[] {5}, "sink", rest));
    assertThat(refused.subsystem()).hasValue("source");
    assertThat(refused.reason()).contains("x = (5)", "limit");
    assertThat(network.subsystem("source").isConnected()).isFalse();
    assertThat(network.subsystem("sink").design()).isSameAs(ofSink);

    assertThat(network.plug("source", Map.of("source", new double[] {1}, "sink", rest)).accepted())
        .isTrue();
  }

  /** Four iterations cannot find the plan for a far reference, so the plug's own must serve. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAcceptedPlugKeepsTheGuaranteeUnderAnIterationLimitThoughTheReferenceMoves(
      boolean byPreview) {
    TubeDesign tracking =
        Plants.doubleIntegrator()
            .stateLimits(Box.symmetric(60, 3))
            .disturbance(Box.symmetric(0.002, 0.002))
            .horizon(10)
            .tracking(new double[][] {{1, 0}}, 100)
            .iterationLimit(4)
            .shape(Shape.GROWING)
            .design();
    Network network = withUnpluggedSource(tracking);
    Subsystem cart = network.subsystem("cart");
    double[] x = new double[2];
    double[] u = new double[1];
    if (byPreview) {
      double[][] rows = new double[40][];
      Arrays.setAll(rows, k -> new double[] {k % 2 == 0 ? 50 : -50});
      cart.setPreview(rows);
      cart.prepare(x);
    }
    cart.step(x, u);
    Plants.DOUBLE_INTEGRATOR.predict(x.clone(), u, x);

    assertThat(network.plug("source", Map.of("source", new double[1], "cart", x)).accepted())
        .isTrue();
    if (!byPreview) {
      cart.setReference(new double[] {50});
    }
    cart.step(x, u);
    assertThat(cart.guaranteed()).isTrue();
  }

  private static Network withUnpluggedSource(TubeDesign cart) {
    return Network.builder()
        .subsystem("cart", cart)
        .unpluggedSubsystem("source", lag(0.5, 0))
        .coupling("source", "cart", new double[][] {{0}, {0.002}})
        .build();
  }

  /** The cart brakes at its limit for many stages, which two iterations cannot find afresh. */
  @ParameterizedTest
  @EnumSource(Shape.class)
  void anAcceptedPlugKeepsTheGuaranteeUnderOutputFeedbackAndAnIterationLimit(Shape shape) {
    TubeDesign observed =
        Plants.doubleIntegrator()
            .stateLimits(Box.symmetric(60, 8))
            .disturbance(Box.symmetric(0.002, 0.002))
            .measurement(new double[][] {{1, 0}}, Box.symmetric(0.002))
            .horizon(30)
            .iterationLimit(2)
            .shape(shape)
            .design();
    Network network = withUnpluggedSource(observed);
    Subsystem cart = network.subsystem("cart");
    double[] x = {-50, 0};
    double[] u = new double[1];
    cart.setEstimate(x);
    assertThat(cart.prepare(x)).isTrue();

    Map<String, double[]> states = Map.of("source", new double[1]);
    for (int k = 0; k < 30; k++) {
      if (k == 2) {
        assertThat(network.plug("source", states).accepted()).isTrue();
      } else if (k == 5) {
        assertThat(network.unplug("source", states).accepted()).isTrue();
      }
      cart.step(new double[] {x[0]}, u);
      assertThat(cart.guaranteed()).as("step %d", k).isTrue();
      Plants.DOUBLE_INTEGRATOR.predict(x.clone(), u, x);
    }
  }
}
