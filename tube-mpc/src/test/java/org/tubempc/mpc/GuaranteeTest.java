package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.Zonotope;

/** {@link ClosedLoop} asserts the guarantee itself at every step. */
class GuaranteeTest {
  private static ClosedLoop runWithUpdates(TubeDesign design, Random random) {
    TubeMpc controller = design.newController();
    var loop = new ClosedLoop(controller, Plants.hardStart(random, controller), random);
    int n = design.system().stateCount();
    double size = Vectors.maxAbs(design.disturbance().boundingBox().upper());
    loop.run(5);
    assertThat(loop.guaranteedSteps).isEqualTo(5);
    for (int update = 0; update < 8; update++) {
      ConvexSet w =
          switch (random.nextInt(5)) {
            case 0 -> Plants.scaled(design.disturbance(), 3.5);
            case 1 ->
                Zonotope.of(new double[n], Matrices.scale(size / 3, Plants.gaussian(random, 2, n)));
            default -> Plants.box(random, n, size * random.nextDouble(0.1, 2));
          };
      boolean accepted = loop.announce(w).accepted();
      loop.step();
      assertThat(!accepted && controller.guaranteed()).isFalse();
      loop.run(accepted ? random.nextInt(8) : 0);
    }
    return loop;
  }

  @Property(tries = 150, seed = "15")
  void holdsThroughGrowingShrinkingAndImpossibleSets(@ForAll long seed) {
    Random random = Plants.random(seed);
    ClosedLoop loop = runWithUpdates(Plants.filling(Plants.any(random), 0.3), random);
    Statistics.collect(loop.fallbacks == 0 && loop.guaranteedSteps > 12);
    Statistics.coverage(cases -> cases.check(true).percentage(share -> share > 80));
  }

  @Property(tries = 100, seed = "16")
  void holdsWithABudgetOfOneIteration(@ForAll long seed) {
    Random random = Plants.random(seed);
    ClosedLoop loop =
        runWithUpdates(Plants.filling(Plants.any(random).iterationBudget(1), 0.3), random);
    Statistics.collect(loop.fallbacks > 0);
    Statistics.coverage(cases -> cases.check(true).percentage(share -> share > 20));
  }

  @Property(tries = 100, seed = "17")
  void holdsWithABackEndThatFailsThrowsAndLies(@ForAll long seed) {
    Random random = Plants.random(seed);
    QpBackend unreliable =
        new QpBackend() {
          @Override
          public String name() {
            return "unreliable";
          }

          @Override
          public QpSolver newSolver(double[][] rows) {
            QpSolver sound = QpBackend.named("active-set").newSolver(rows);
            return (lower, upper, solution) ->
                switch (random.nextInt(6)) {
                  case 0 -> false;
                  case 1 -> throw new ArithmeticException("broken");
                  case 2 -> true;
                  case 3 -> {
                    Vectors.copy(Plants.gaussian(random, solution.length), solution);
                    yield true;
                  }
                  default -> sound.solve(lower, upper, solution);
                };
          }
        };
    ClosedLoop loop =
        runWithUpdates(Plants.filling(Plants.any(random).qpBackend(unreliable), 0.3), random);
    Statistics.collect(loop.fallbacks > 0);
    Statistics.coverage(cases -> cases.check(true).percentage(share -> share > 90));
  }

  @Test
  void aStepWithAPlanStaysWithinItsBudget() {
    TubeMpc controller = Plants.paper().iterationBudget(2).build();
    var loop = new ClosedLoop(controller, new double[] {-5, -2}, Plants.random(1));
    loop.step();
    loop.announce(Box.symmetric(0.05, 0.05));
    for (int k = 0; k < 30; k++) {
      loop.step();
      assertThat(controller.iterations()).isLessThanOrEqualTo(2);
    }
    assertThat(controller.updatePending()).isFalse();
  }

  @Property(tries = 60, seed = "18")
  void recoversWithinTheInputLimitsAndReturnsToOptimal(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeMpcBuilder builder =
        random.nextBoolean() ? Plants.paper() : Plants.paper().inputRateLimits(Box.symmetric(0.8));
    var loop =
        new ClosedLoop(
            builder.build(),
            new double[] {random.nextDouble(11, 40), random.nextDouble(-5, 5)},
            random);
    loop.step();
    assertThat(loop.status).isEqualTo(ControlStatus.RECOVERING);
    loop.run(80);
    assertThat(loop.status).isEqualTo(ControlStatus.OPTIMAL);
  }

  @Property(tries = 100, seed = "19")
  void anyFiniteStateGetsAnInputInsideItsLimits(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeMpcBuilder builder = Plants.any(random);
    int m = builder.design().system().inputCount();
    if (m == 2) {
      builder.inputLimits(
          Polytope.of(new double[][] {{1, 1}, {1, -1}, {-1, 0.2}}, new double[] {1, 1, 1}));
    }
    TubeMpc controller = builder.build();
    double[] x = Plants.gaussian(random, controller.design().system().stateCount());
    var loop =
        new ClosedLoop(
            controller,
            Vectors.scaled(Math.pow(10, random.nextInt(2, random.nextBoolean() ? 20 : 95)), x),
            random);
    loop.run(2);
    assertThat(Vectors.maxAbs(loop.u)).isLessThan(10);
  }

  @Test
  void aRefusedStepChangesNothing() {
    TubeMpc plain = Plants.paper().anchor(Anchor.PROPAGATED).build();
    TubeMpc bothered = plain.design().newController();
    var loop = new ClosedLoop(plain, new double[] {-5, -2}, Plants.random(2));
    double[] u = {7};
    for (int k = 0; k < 10; k++) {
      double before = u[0];
      for (double[] bad :
          new double[][] {{Double.NaN, 0}, {0, Double.POSITIVE_INFINITY}, {1}, {1e200, 0}}) {
        assertThatThrownBy(() -> bothered.step(bad, u)).isInstanceOf(InvalidInputException.class);
      }
      assertThatThrownBy(() -> bothered.step(new double[2], new double[2]))
          .hasMessageContaining("input");
      assertThatThrownBy(() -> bothered.updateDisturbance(Box.symmetric(1)))
          .isInstanceOf(InvalidInputException.class);
      assertThat(u[0]).isEqualTo(before);
      bothered.findObstacle(new double[] {9, 2});
      bothered.step(loop.x, u);
      loop.step();
      assertThat(u).isEqualTo(loop.u);
      assertThat(bothered.guaranteed()).isTrue();
    }
  }
}
