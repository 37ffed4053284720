package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;
import org.tubempc.rpi.InvariantSets;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

class HorizonTest {
  private final double[] u = new double[1];

  /** A double integrator sampled so fast that its plans take over a hundred stages. */
  private static TubeMpcBuilder finelySampled() {
    return TubeMpc.builder(
            LinearSystem.sampled(new double[][] {{0, 1}, {0, 0}}, new double[][] {{0}, {1}}, 0.05))
        .stateLimits(Box.symmetric(10, 1))
        .inputLimits(Box.symmetric(1))
        .disturbance(Box.symmetric(1e-4, 1e-3))
        .cost(10, 1);
  }

  @Property(tries = 40, seed = "31")
  void anAutomaticHorizonGivesTheInputsOfALongOneWrittenOut(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeMpcBuilder builder = Plants.any(random);
    if (random.nextBoolean()) {
      builder.tracking(Plants.gaussian(random, 1, builder.design().system().stateCount()), 10);
    }
    TubeDesign design = Plants.filling(builder.horizon(15), 0.3);
    TubeMpc automatic = design.toBuilder().automaticHorizon().build();
    TubeMpc longest = design.toBuilder().horizon(automatic.design().horizon()).build();
    TubeMpc writtenOut = design.toBuilder().horizon(120).qpBackend(new Dense()).build();
    var loop = new ClosedLoop(automatic, Plants.hardStart(random, design.newController()), random);
    double[] expected = new double[loop.u.length];

    for (int k = 0; k < 8; k++) {
      double[] x = loop.x;
      loop.step();
      for (TubeMpc other : List.of(longest, writtenOut)) {
        assertThat(other.step(x, expected)).isEqualTo(ControlStatus.OPTIMAL);
        assertThat(loop.u).containsExactly(expected, within(1e-6));
      }
      assertThat(writtenOut.iterations()).isZero();
    }
  }

  /** The kernel on a plain matrix, under a name that the controller does not recognise. */
  private record Dense() implements QpBackend {
    @Override
    public String name() {
      return "dense";
    }

    @Override
    public QpSolver newSolver(double[][] rows) {
      return QpBackend.named("active-set").newSolver(rows);
    }
  }

  @Test
  void aPlugInFollowsAnAutomaticHorizonToo() {
    double[] x = {6, 0};
    double[] expected = new double[1];
    TubeMpc plain = finelySampled().automaticHorizon().build();
    TubeMpc plugged = finelySampled().automaticHorizon().qpBackend(new Dense()).build();
    plain.step(x, expected);
    plugged.step(x, u);

    assertThat(plugged.iterations()).isZero();
    assertThat(plugged.cost()).isCloseTo(plain.cost(), withinPercentage(1e-7));
    assertThat(u).containsExactly(expected, within(1e-8));
  }

  @Test
  void aRefusalNamesTheLeastHorizonThatWorks() {
    double[] x = {9, 0};
    TubeMpc tooShort = finelySampled().horizon(10).build();
    String reason = tooShort.findObstacle(x, 1000).orElseThrow();
    int least = Integer.parseInt(reason.replaceAll(".*the least that works is (\\d+).*", "$1"));

    assertThat(reason).contains("auto");
    assertThat(tooShort.findObstacle(x).orElseThrow()).contains("of over 128", "auto");
    assertThat(finelySampled().horizon(least).build().step(x, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(
            new WrittenOutPlan(finelySampled().horizon(least - 1).design()).hasModeratePlanFrom(x))
        .isFalse();
    assertThat(
            new WrittenOutPlan(finelySampled().horizon(least + 1).design()).hasModeratePlanFrom(x))
        .isTrue();
  }

  @Test
  void whereNoHorizonHelpsTheRefusalSaysSo() {
    TubeMpc weak =
        TubeMpc.builder(LinearSystem.of(new double[][] {{2}}, new double[][] {{1}}))
            .inputLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.01))
            .cost(1, 1)
            .horizon(5)
            .build();

    assertThat(weak.findObstacle(new double[] {1.5}).orElseThrow())
        .contains("No longer horizon helps");
  }

  @Property(tries = 100, seed = "32")
  void aHorizonOfOneHasAPlanExactlyWhereThePolytopeSaysSo(@ForAll long seed) {
    Random random = Plants.random(seed);
    int n = random.nextInt(2, 4);
    double[][] a = Plants.gaussian(random, n, n);
    a = Matrices.scale(random.nextDouble(0.8, 0.995) / Decompositions.spectralRadius(a), a);
    // An input that does nothing leaves the terminal set to decide alone.
    TubeMpc controller =
        TubeMpc.builder(LinearSystem.of(a, new double[n][1]))
            .stateLimits(Plants.box(random, n, 10))
            .disturbance(Box.symmetric(new double[n]))
            .cost(1, 1)
            .horizon(1)
            .build();
    Polytope terminal =
        InvariantSets.maximal(a, controller.design().limits().get(LimitKind.STATE).orElseThrow());
    double[] corner = Plants.vertex(random, terminal);

    assertThat(controller.findObstacle(Vectors.scaled(1 - 1e-7, corner), 0)).isEmpty();
    assertThat(controller.findObstacle(Vectors.scaled(1 + 1e-7, corner), 0)).isPresent();
  }

  @Test
  void modesThatTakeMillionsOfStepsAreFollowedToTheEnd() {
    // x1 = (x1(0) + 1e-6 k x2(0)) r^k peaks, for x1(0) = 0, at x2(0) / e after a million steps.
    double r = 1 - 1e-6;
    TubeMpc controller =
        TubeMpc.builder(LinearSystem.of(new double[][] {{r, 1e-6 * r}, {0, r}}, new double[2][1]))
            .stateLimits(Box.symmetric(1, 3))
            .disturbance(Box.symmetric(0, 0))
            .normals(Normals.polygon(8))
            .cost(1, 1)
            .horizon(3)
            .build();

    assertThat(controller.step(new double[] {0, 0.99 * Math.E}, u))
        .isEqualTo(ControlStatus.OPTIMAL);
    assertThat(controller.step(new double[] {0.9, 0.9}, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(controller.step(new double[] {0, 1.01 * Math.E}, u))
        .isEqualTo(ControlStatus.RECOVERING);
  }
}
