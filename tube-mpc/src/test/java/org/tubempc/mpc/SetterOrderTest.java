package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.tubempc.InvalidInputException;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;

class SetterOrderTest {
  private static final double[][] B = {{1}};
  private static final LinearSystem FIRST = LinearSystem.of(new double[][] {{0.1}}, B);
  private static final LinearSystem PLANT =
      LinearSystem.of(new double[][] {{0.9}}, B).withMeasuredDisturbance(B, Box.symmetric(0.05));
  private static final double[][] ON_PREVIOUS_INPUT = {{-0.4, 0.1}};

  private static final List<Consumer<TubeMpcBuilder>> COMMON =
      List.of(
          b -> b.system(PLANT),
          b -> b.stateLimits(Box.symmetric(5)),
          b -> b.inputLimits(Box.symmetric(1)),
          b -> b.inputRateLimits(Box.symmetric(0.6)),
          b -> b.mixedLimits(Box.symmetric(4, 0.9)),
          b -> b.softLimits(Box.symmetric(1), 10),
          b -> b.disturbance(Box.symmetric(0.01)),
          b -> b.cost(1, 0.1),
          b -> b.inputRateCost(0.5),
          b -> b.feedforward(0.5),
          b -> b.tracking(B, new double[][] {{0.2}}, new double[][] {{100}}),
          b -> b.offsetFree(),
          b -> b.qpBackend("active-set"),
          b -> b.iterationBudget(50));

  @Test
  void underOutputFeedbackWithAGainOnThePreviousInput() {
    assertAnyOrderWillDo(
        List.of(
            b -> b.gain(ON_PREVIOUS_INPUT),
            b -> b.horizon(12),
            b -> b.normals(Normals.automatic(0.05, 500)),
            b -> b.anchor(Anchor.PROPAGATED),
            b -> b.measurement(B, Box.symmetric(0.01)),
            b -> b.observerGain(new double[][] {{0.5}}),
            b -> b.initialError(Box.symmetric(0.01)),
            b -> b.iterationLimit(200)));
  }

  @Test
  void withAnAdaptiveGrowingTube() {
    assertAnyOrderWillDo(
        List.of(
            b -> b.automaticGain(),
            b -> b.automaticHorizon(),
            b -> b.shape(Shape.GROWING),
            b -> b.adaptive(0.1)));
  }

  @Test
  void aGainOnThePreviousInputStillNeedsAWeightOnTheRate() {
    TubeMpcBuilder builder =
        TubeMpc.builder(PLANT)
            .gain(ON_PREVIOUS_INPUT)
            .disturbance(Box.symmetric(0))
            .cost(1, 1)
            .horizon(3);

    assertThatThrownBy(builder::design)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("gain", "weight on the input's rate");
  }

  private static void assertAnyOrderWillDo(List<Consumer<TubeMpcBuilder>> others) {
    List<Consumer<TubeMpcBuilder>> setters = new ArrayList<>(COMMON);
    setters.addAll(others);
    List<Double> expected = inputsAfter(setters);
    var random = new Random(1);
    for (int trial = 0; trial < 8; trial++) {
      // An order and its reverse put each pair of setters both ways round.
      if (trial % 2 == 0) {
        Collections.reverse(setters);
      } else {
        Collections.shuffle(setters, random);
      }
      assertThat(inputsAfter(setters)).isEqualTo(expected);
    }
  }

  private static List<Double> inputsAfter(List<Consumer<TubeMpcBuilder>> setters) {
    TubeMpcBuilder builder = TubeMpc.builder(FIRST);
    setters.forEach(setter -> setter.accept(builder));
    var loop = new ClosedLoop(builder.build(), new double[] {3}, new Random(2));
    loop.measure(0.05);
    List<Double> inputs = new ArrayList<>();
    for (int k = 0; k < 10; k++) {
      loop.step();
      inputs.add(loop.u[0]);
    }
    assertThat(loop.guaranteedSteps).isEqualTo(10);
    return inputs;
  }
}
