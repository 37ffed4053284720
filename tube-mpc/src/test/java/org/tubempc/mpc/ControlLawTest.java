package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

class ControlLawTest {
  private final double[] u = new double[1];

  // Inputs and costs computed with SciPy.
  @ParameterizedTest
  @CsvSource({
    "-5, -2, 0.9865991561445139, 245.08260144359474",
        "-7, 0, 0.9356182009503151, 137.73118627987944",
    "3, 1, -0.9676195631988685, 39.60740529490608",
        "9, -1.5, -0.39984637770800335, 184.68288402172382",
    "0.5, 0.3, -0.525781401523093, 0.42350988850060456", "0.1, -0.1, 0.059398268967442894, 0"
  })
  void inputsAndCostsEqualTheReference(double x1, double x2, double input, double cost) {
    for (String backend : List.of("active-set", "ojalgo")) {
      TubeMpc controller = Plants.paper().qpBackend(backend).build();
      assertThat(controller.step(new double[] {x1, x2}, u)).isEqualTo(ControlStatus.OPTIMAL);
      assertThat(u[0]).isCloseTo(input, within(1e-8));
      assertThat(controller.cost()).isCloseTo(cost, within(1e-7));
      assertThat(controller.guaranteed()).isTrue();
      assertThat(controller.iterations() == 0)
          .as("the back end did the work")
          .isEqualTo(cost == 0 || backend.equals("ojalgo"));
    }
  }

  @Test
  void theReferenceStateWithoutAnAnswerHasNoneHere() {
    TubeMpc controller = Plants.paper().build();
    assertThat(controller.step(new double[] {9.9, 2}, u)).isEqualTo(ControlStatus.RECOVERING);
    assertThat(controller.guaranteed()).isFalse();
    assertThat(u[0]).isCloseTo(-1, within(1e-9));
    assertThat(controller.findObstacle(new double[] {9.9, 2}).orElseThrow()).contains("x1 <= 10");
  }

  @Test
  void anInfeasibleStartNamesTheLimitInTheWay() {
    TubeMpc controller =
        TubeMpc.builder(Plants.DOUBLE_INTEGRATOR)
            .stateLimits(Box.of(new double[] {-10, -2}, new double[] {2, 2}))
            .inputLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.2, 0.2))
            .cost(1, 0.1)
            .horizon(10)
            .build();
    assertThat(controller.step(new double[] {-7, -2}, u)).isEqualTo(ControlStatus.RECOVERING);
    assertThat(controller.findObstacle(new double[] {-7, -2}).orElseThrow())
        .contains("the limit x1 >= -10 cannot be kept", "u1 <= 1");
    assertThat(controller.findObstacle(new double[] {3, 0}).orElseThrow())
        .contains("outside the limit x1 <= 2");
    assertThat(Plants.paper().horizon(1).build().findObstacle(new double[] {9, 0}).orElseThrow())
        .contains("terminal set", "longer horizon");
  }

  @Property(tries = 60, seed = "12")
  void ourSolverEqualsOjAlgosInClosedLoop(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeDesign design = Plants.filling(Plants.any(random).normals(Normals.automatic(0.05)), 0.4);
    var judge = new JudgedBackend();
    TubeMpc reference = design.toBuilder().qpBackend(judge).build();
    TubeMpc ours = design.newController();
    var loop = new ClosedLoop(ours, Plants.hardStart(random, ours), random);
    double[] expected = new double[loop.u.length];
    for (int k = 0; k < 6; k++) {
      boolean solved = reference.step(loop.x, expected) == ControlStatus.OPTIMAL;
      loop.step();
      Statistics.collect(solved && reference.iterations() == 0 && !judge.overruledOjAlgo);
      if (!solved) {
        break;
      }
      assertThat(loop.u).containsExactly(expected, within(1e-6));
    }
    Statistics.coverage(cases -> cases.check(true).percentage(share -> share > 90));
  }

  @Property(tries = 100, seed = "13")
  void theKernelEqualsOjAlgoOnPlainMatrices(@ForAll long seed) {
    Random random = Plants.random(seed);
    int n = random.nextInt(1, 9);
    double[][] rows =
        Arrays.stream(Plants.gaussian(random, random.nextInt(1, 4 * n), n))
            .map(row -> Vectors.scaled(1 / Vectors.norm(row), row))
            .toArray(double[][]::new);
    double[] lower = Plants.gaussian(random, rows.length);
    Arrays.setAll(lower, i -> lower[i] - 1);
    double[] upper = Arrays.stream(lower).map(bound -> bound + 2.5).toArray();
    double[] ours = new double[n];
    double[] theirs = new double[n];

    boolean solved = QpBackend.named("active-set").newSolver(rows).solve(lower, upper, ours);

    assertThat(solved)
        .isEqualTo(QpBackend.named("ojalgo").newSolver(rows).solve(lower, upper, theirs));
    if (solved) {
      assertThat(ours).containsExactly(theirs, within(1e-7 * (1 + Vectors.maxAbs(ours))));
    }
  }

  @Property(tries = 60, seed = "14")
  void thePlanObeysTheModelAndItsReportedCost(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeMpcBuilder builder = Plants.any(random);
    TubeDesign any = builder.design();
    Assume.that(any.limits().get(LimitKind.INPUT_RATE).isEmpty());
    TubeDesign design = Plants.filling(builder, 0.4);
    TubeMpc controller = design.newController();
    double[] v = new double[design.system().inputCount()];
    double[] z = Plants.hardStart(random, controller);
    controller.step(z, v);
    double[] predicted = new double[z.length];
    double cost = 0;
    controller.plannedState(0, z);
    for (int stage = 0; stage < design.horizon(); stage++) {
      controller.plannedInput(stage, v);
      assertThat(
              design.tightened(LimitKind.STATE).contains(z, 1e-8)
                  && design.tightened(LimitKind.INPUT).contains(v, 1e-8))
          .isTrue();
      cost +=
          Vectors.dot(z, Matrices.times(design.stateWeight(), z))
              + Vectors.dot(v, Matrices.times(design.inputWeight(), v));
      design.system().predict(z, v, predicted);
      controller.plannedState(stage + 1, z);
      assertThat(z).containsExactly(predicted, within(1e-9));
    }
    assertThat(design.terminalSet().contains(z, 1e-8)).isTrue();
    assertThat(controller.cost())
        .isCloseTo(
            cost + Vectors.dot(z, Matrices.times(design.terminalCost(), z)),
            within(1e-8 * (1 + cost)));
  }

  @Test
  void thePropagatedAnchorFollowsTheLastPlanUntilTheStateLeavesTheTube() {
    TubeMpc controller = Plants.paper().anchor(Anchor.PROPAGATED).build();
    var loop = new ClosedLoop(controller, new double[] {-5, -2}, Plants.random(0));
    double[] expected = new double[2];
    double[] z = new double[2];
    loop.step();
    for (int k = 0; k < 10; k++) {
      controller.plannedState(1, expected);
      loop.step();
      controller.nominalState(z);
      assertThat(z).containsExactly(expected, within(1e-10));
    }
    assertThat(controller.step(new double[] {4, 0}, u)).isEqualTo(ControlStatus.OPTIMAL);
    controller.nominalState(z);
    assertThat(z[0]).isGreaterThan(3.5);
  }

  @Test
  void absentAndOneSidedLimitsWork() {
    TubeMpc free = Plants.paper().limits(Limits.none()).build();
    assertThat(free.step(new double[] {1000, 0}, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(u[0]).isCloseTo(-434.4832432759556, within(1e-8));
    assertThat(free.design().terminalSet().rowCount()).isZero();

    LinearSystem slow =
        LinearSystem.of(new double[][] {{0.9, 0}, {0, 0.5}}, new double[][] {{0.01}, {0.01}});
    TubeMpc oneSided =
        TubeMpc.builder(slow)
            .stateLimits(Polytope.of(new double[][] {{1, 1}}, new double[] {5}))
            .disturbance(Box.symmetric(0.1, 0.1))
            .cost(1, 1)
            .horizon(5)
            .build();
    var loop = new ClosedLoop(oneSided, new double[] {20, -20}, Plants.random(0));
    loop.run(30);
    assertThat(loop.guaranteedSteps).isEqualTo(30);
  }

  @Test
  void aChangeOfUnitsGivesTheSameInput() {
    LinearSystem scaled =
        LinearSystem.of(new double[][] {{1, 1e8}, {0, 1}}, new double[][] {{0.5e4}, {1e-4}});
    TubeMpc other =
        TubeMpc.builder(scaled)
            .stateLimits(Box.symmetric(10e4, 2e-4))
            .inputLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.1e4, 0.1e-4))
            .cost(new double[] {1e-8, 1e8}, new double[] {1})
            .horizon(12)
            .build();
    double[] expected = new double[1];
    Plants.paper().normals(Normals.automatic()).build().step(new double[] {-5, -2}, expected);
    other.step(new double[] {-5e4, -2e-4}, u);
    assertThat(u).containsExactly(expected, within(1e-9));
  }

  @Test
  void noDisturbanceAtAllGivesNominalMpc() {
    var loop =
        new ClosedLoop(
            Plants.paper().disturbance(Box.symmetric(0, 0)).build(),
            new double[] {-5, -2},
            Plants.random(0));
    loop.run(60);
    assertThat(loop.guaranteedSteps).isEqualTo(60);
    assertThat(loop.fallbacks).isZero();
    assertThat(Vectors.maxAbs(loop.x)).isLessThan(1e-9);
  }

  @Test
  void theOneStepLpCanDriveTheController() {
    TubeMpc controller = Plants.paper().lpBackend("ojalgo").build();
    controller.step(new double[] {-5, -2}, u);
    assertThat(u[0]).isCloseTo(0.9865991561445139, within(1e-8));
  }

  @Test
  void theBuilderNamesWhatIsWrong() {
    assertThatThrownBy(() -> TubeMpc.builder(Plants.DOUBLE_INTEGRATOR).horizon(3).build())
        .hasMessageStartingWith("disturbance: is required, but was not given. Give the set W");
    assertThatThrownBy(() -> Plants.paper().cost(1, -1))
        .hasMessageContaining("R: must be positive semidefinite");
    assertThatThrownBy(() -> Plants.paper().inputLimits(Box.symmetric(1, 1)))
        .hasMessageContaining("inputLimits: has the wrong number of dimensions");
    assertThatThrownBy(() -> Plants.paper().gain(new double[][] {{0.4, 1}}).build())
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("u = Kx");
    assertThatThrownBy(() -> Plants.paper().normals(Normals.polygon(4)).build())
        .hasMessageContaining("no invariant set has these 4 normals");
    assertThatThrownBy(() -> Plants.paper().disturbance(Box.symmetric(1, 1)).build())
        .hasMessageContaining("no room left");
    assertThatThrownBy(() -> Plants.paper().qpBackend("osqp"))
        .hasMessageContaining("active-set, ojalgo");
  }
}
