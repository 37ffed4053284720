package org.tubempc.mpc.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Plants;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.sets.Box;

class NetworkTest {
  private static TubeMpcBuilder cart(double mass) {
    return TubeMpc.builder(
            LinearSystem.of(new double[][] {{1, 0.1}, {0, 1}}, new double[][] {{0}, {0.1 / mass}}))
        .stateLimits(Box.symmetric(2, 2))
        .inputLimits(Box.symmetric(8))
        .disturbance(Box.symmetric(0.001, 0.005))
        .cost(new double[] {10, 1}, new double[] {0.1})
        .horizon(20);
  }

  private static double[][] spring(double stiffness) {
    return new double[][] {{0, 0}, {stiffness, 0.004}};
  }

  private static void join(NetworkBuilder builder, String a, String b, double stiffness) {
    builder
        .coupling(a, b, spring(stiffness), Matrices.scale(-1, spring(stiffness)))
        .coupling(b, a, spring(stiffness), Matrices.scale(-1, spring(stiffness)));
  }

  @Property(tries = 30, seed = "24")
  void limitsHoldThroughRandomRequestsAndARefusalChangesNothing(@ForAll long seed) {
    Random random = Plants.random(seed);
    int count = 5;
    NetworkBuilder builder = Network.builder();
    Map<String, double[]> states = new HashMap<>();
    double[][] stiffness = new double[count][count];
    for (int i = 0; i < count; i++) {
      builder.unpluggedSubsystem("c" + i, cart(random.nextDouble(2, 4)).design());
      states.put("c" + i, new double[] {random.nextDouble(-1.5, 1.5), 0});
      for (int j = Math.max(0, i - 2); j < i; j++) {
        stiffness[i][j] = random.nextInt(5) == 0 ? 0.2 : random.nextDouble(0.005, 0.02);
        stiffness[j][i] = stiffness[i][j];
        join(builder, "c" + i, "c" + j, stiffness[i][j]);
      }
    }
    NetworkDesign design = builder.design();
    Network network = design.newNetwork();
    Network undisturbed = design.newNetwork();
    for (int step = 0; step < 60; step++) {
      if (step % 3 == 0) {
        String name = "c" + random.nextInt(count);
        boolean connected = network.subsystem(name).isConnected();
        boolean accepted =
            (connected ? network.unplug(name, states) : network.plug(name, states)).accepted();
        Statistics.collect(accepted);
        if (accepted) {
          assertThat(
                  (connected ? undisturbed.unplug(name, states) : undisturbed.plug(name, states))
                      .accepted())
              .isTrue();
        }
      }
      Map<String, double[]> next = new HashMap<>();
      for (int i = 0; i < count; i++) {
        Subsystem subsystem = network.subsystem("c" + i);
        double[] x = states.get(subsystem.name());
        double[] u = new double[1];
        double[] same = new double[1];
        subsystem.step(x, u);
        undisturbed.subsystem(subsystem.name()).step(x, same);
        assertThat(u).isEqualTo(same);
        assertThat(subsystem.guaranteed() && !subsystem.disturbanceExceeded()).isTrue();
        assertThat(Box.symmetric(2, 2, 8).contains(Vectors.concat(x, u), 1e-8)).isTrue();
        TubeDesign alone = design.design(subsystem.name());
        double[] moved = new double[2];
        alone.system().predict(x, u, moved);
        Vectors.addScaled(1, Plants.vertex(random, alone.disturbance()), moved);
        for (int j = 0; j < count; j++) {
          if (stiffness[i][j] > 0
              && subsystem.isConnected()
              && network.subsystem("c" + j).isConnected()) {
            Matrices.multiplyAdd(spring(stiffness[i][j]), states.get("c" + j), moved);
            Matrices.multiplyAdd(Matrices.scale(-1, spring(stiffness[i][j])), x, moved);
          }
        }
        next.put(subsystem.name(), moved);
      }
      states.putAll(next);
    }
    Statistics.coverage(
        cases -> {
          cases.check(true).percentage(share -> share > 40);
          cases.check(false).percentage(share -> share > 5);
        });
  }

  @Test
  void aRequestTouchesOnlyNeighboursAndReusesTheirNormals() {
    NetworkBuilder builder =
        Network.builder()
            .subsystem("a", cart(2).design())
            .subsystem("b", cart(2).design())
            .unpluggedSubsystem("c", cart(2).design());
    join(builder, "a", "b", 0.01);
    join(builder, "b", "c", 0.01);
    Network network = builder.build();
    TubeDesign a = network.subsystem("a").design();
    TubeDesign b = network.subsystem("b").design();
    TubeDesign alone = network.subsystem("c").design();
    Map<String, double[]> states = Map.of("b", new double[2], "c", new double[2]);

    assertThat(network.plug("c", Map.of("b", new double[] {1.9, 1.9}, "c", new double[2])).reason())
        .startsWith("b: no feasible plan")
        .contains("x1 <= 2");
    assertThatThrownBy(() -> network.plug("c", Map.of("c", new double[2])))
        .hasMessageContaining("the state of b is missing");
    assertThat(network.subsystem("b").design()).isSameAs(b);
    assertThat(network.plug("c", states).accepted()).isTrue();
    assertThat(network.plug("c", states).reason()).isEqualTo("c is already connected");

    TubeDesign crowded = network.subsystem("b").design();
    assertThat(network.subsystem("a").design()).isSameAs(a);
    assertThat(crowded.invariantSet().normals()).isDeepEqualTo(b.invariantSet().normals());
    assertThat(crowded.margins().get(0).amount()).isGreaterThan(1.5 * b.margins().get(0).amount());
    assertThat(network.unplug("c", states).accepted()).isTrue();
    assertThat(network.subsystem("c").design()).isSameAs(alone);
    assertThat(network.subsystem("b").design().margins().get(0).amount())
        .isCloseTo(b.margins().get(0).amount(), within(1e-12));
  }

  @Test
  void aCouplingThroughAStateWithoutALimitNamesThatState() {
    TubeDesign unlimited = cart(2).stateLimits(Box.symmetric(2, Double.POSITIVE_INFINITY)).design();
    NetworkBuilder builder =
        Network.builder().subsystem("a", unlimited).subsystem("b", cart(2).design());
    assertThatThrownBy(() -> builder.coupling("a", "b", spring(0.01)))
        .hasMessageContaining("the state x2 of a");
    assertThat(
            builder
                .coupling("a", "b", new double[][] {{0, 0}, {0.01, 0}})
                .design()
                .design("b")
                .disturbance()
                .support(new double[] {0, 1}))
        .isCloseTo(0.025, within(1e-15));
  }

  @Test
  void newWeightsKeepEveryGuaranteeAndOutlastAChangeOfNeighbours() {
    NetworkBuilder builder =
        Network.builder()
            .subsystem("a", cart(2).design())
            .unpluggedSubsystem("b", cart(3).design());
    join(builder, "a", "b", 0.01);
    Network network = builder.design().newNetwork();
    Subsystem a = network.subsystem("a");
    Map<String, double[]> states = Map.of("a", new double[] {0.5, 0}, "b", new double[] {-0.5, 0});
    double[][] r = {{0.5}};

    assertThat(network.plug("b", states).accepted()).isTrue();
    assertThat(a.updateCost(Matrices.diagonal(new double[] {30, 1}), r).accepted()).isTrue();
    assertThat(a.updateCost(Matrices.identity(2), new double[][] {{1e9}}).accepted()).isFalse();
    for (String leaving : new String[] {"b", "a"}) {
      for (Subsystem each : network.subsystems()) {
        each.step(states.get(each.name()), new double[1]);
        assertThat(each.guaranteed()).isTrue();
      }
      assertThat(a.design().inputWeight()).isDeepEqualTo(r);
      assertThat(network.unplug(leaving, states).accepted()).isTrue();
      assertThat(a.design().inputWeight()).isDeepEqualTo(r);
    }
  }
}
