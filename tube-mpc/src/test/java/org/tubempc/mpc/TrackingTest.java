package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

class TrackingTest {
  private static TubeMpcBuilder limon() {
    return TubeMpc.builder(
            LinearSystem.of(new double[][] {{1, 1}, {0, 1}}, new double[][] {{0, 0.5}, {1, 0.5}}))
        .stateLimits(Box.symmetric(5, 5))
        .inputLimits(Box.symmetric(0.3, 0.3))
        .disturbance(Box.symmetric(0.1, 0.1))
        .cost(1, 10)
        .horizon(10)
        .tracking(Plants.POSITION, 1000);
  }

  @Property(tries = 60, seed = "22")
  void jumpsOfTheReferenceStayFeasibleAndEndAtTheNearestSteadyState(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeMpcBuilder builder = Plants.any(random);
    LinearSystem system = builder.design().system();
    int n = system.stateCount();
    double[] c = Plants.gaussian(random, n);
    TubeDesign design =
        Plants.filling(
            builder.stateLimits(Plants.box(random, n, 10)).tracking(new double[][] {c}, 1000), 0.3);
    TubeMpc controller = design.newController();
    var loop = new ClosedLoop(controller, new double[n], random);
    double[] reference = new double[1];
    for (int jump = 0; jump < 5; jump++) {
      reference[0] = random.nextGaussian() * (random.nextBoolean() ? 1 : 30);
      controller.setReference(reference);
      loop.run(random.nextInt(1, 8));
    }
    loop.run(100);
    assertThat(loop.guaranteedSteps).isGreaterThan(100);
    // Where the output hardly moves with the steady state, the offset weight is small beside the
    // cost
    // of getting there, and each step closes only a little of the distance. The cost falls all the
    // same.
    for (int k = 0; k < 100_000 && controller.cost() > 1e-10; k++) {
      double before = controller.cost();
      loop.step();
      assertThat(controller.cost()).isLessThan(before);
    }
    double[] z = new double[n];
    double[] target = new double[1];
    controller.nominalState(z);
    controller.targetOutput(target);
    double center = Vectors.dot(c, tubeCenter(design));
    assertThat(Vectors.dot(c, z) + center).isCloseTo(target[0], within(1e-5));
    // Independently: the outputs of admissible steady states form an interval, which two LPs find.
    Polytope steady = admissibleSteadyStates(design);
    double[] along = Arrays.copyOf(c, steady.dimension());
    double nearest =
        Math.max(
            -steady.support(Vectors.negated(along)),
            Math.min(steady.support(along), reference[0] - center));
    assertThat(target[0] - center).isCloseTo(nearest, within(1e-6 * (1 + Math.abs(nearest))));
  }

  private static double[] tubeCenter(TubeDesign design) {
    LinearSystem system = design.system();
    Box w = design.disturbance().boundingBox();
    double[][] loop = Matrices.plus(system.a(), Matrices.times(system.b(), design.gain()));
    return Matrices.times(
        Decompositions.invert(Matrices.minus(Matrices.identity(loop.length), loop)),
        Vectors.scaled(0.5, Vectors.plus(w.lower(), w.upper())));
  }

  private static Polytope admissibleSteadyStates(TubeDesign design) {
    int n = design.system().stateCount();
    int m = design.system().inputCount();
    double[][] rest =
        Matrices.beside(
            Matrices.minus(design.system().a(), Matrices.identity(n)), design.system().b());
    Polytope set = Polytope.of(Matrices.above(rest, Matrices.scale(-1, rest)), new double[2 * n]);
    for (LimitKind kind : List.of(LimitKind.STATE, LimitKind.INPUT, LimitKind.MIXED)) {
      Polytope tight = design.tightened(kind);
      int count = tight.rowCount();
      for (int i = 0; i < count; i++) {
        double[] row = new double[n + m];
        System.arraycopy(
            tight.normals()[i], 0, row, kind == LimitKind.INPUT ? n : 0, tight.dimension());
        double room =
            kind == LimitKind.MIXED
                ? design.limits().get(kind).orElseThrow().toPolytope().offset(i)
                : (tight.offset(i) + tight.offset((i + count / 2) % count)) / 2;
        set =
            set.intersect(
                Polytope.of(new double[][] {row}, new double[] {tight.offset(i) - 0.01 * room}));
      }
    }
    return set;
  }

  @Test
  void anUnreachableReferenceEndsJustInsideTheTightenedLimit() {
    TubeMpc controller = limon().build();
    var loop = new ClosedLoop(controller, new double[2], Plants.random(0));
    controller.setReference(new double[] {9});
    loop.run(80);
    double[] z = new double[2];
    controller.nominalState(z);
    assertThat(z[0])
        .isCloseTo(0.99 * controller.design().tightened(LimitKind.STATE).offset(0), within(1e-6))
        .isCloseTo(4.25, within(0.06));

    double[] rest = new double[2];
    double[] v = new double[2];
    controller.targetState(rest);
    controller.targetInput(v);
    assertThat(
            controller
                .design()
                .terminalSet()
                .contains(Vectors.concat(rest, Vectors.concat(rest, v)), 1e-8))
        .isTrue();
    assertThat(
            controller
                .design()
                .terminalSet()
                .contains(new double[] {-4, 0, rest[0], rest[1], v[0], v[1]}))
        .isFalse();
  }

  @Test
  void aLargerSetTakesOverEvenWhenTheStateIsPressedAgainstALimit() {
    TubeMpc controller = limon().disturbance(Box.symmetric(0.02, 0.02)).build();
    var loop = new ClosedLoop(controller, new double[2], Plants.random(0));
    controller.setReference(new double[] {9});
    loop.run(60);
    assertThat(controller.updateDisturbance(Box.symmetric(0.1, 0.1)).accepted()).isTrue();
    loop.run(20);
    assertThat(controller.guaranteed()).isTrue();
  }

  @Test
  void theLimitsNeedNotHoldTheOrigin() {
    TubeMpcBuilder builder =
        Plants.paper().stateLimits(Box.of(new double[] {2, -2}, new double[] {6, 2}));
    assertThatThrownBy(builder::build)
        .hasMessageContaining("x1 >= 2")
        .hasMessageContaining("No scale of W");
    TubeMpc controller = builder.tracking(Plants.POSITION, 100).build();
    var loop = new ClosedLoop(controller, new double[] {5, 0}, Plants.random(0));
    loop.run(40);
    assertThat(loop.guaranteedSteps).isEqualTo(40);
    assertThat(loop.x[0]).isBetween(2.0, 2.8);
    assertThat(controller.updateDisturbance(Box.symmetric(1.2, 0)).limit()).isPresent();
  }

  @Test
  void misuseGetsAPlainMessage() {
    assertThatThrownBy(() -> Plants.paper().tracking(new double[][] {{0, 1}}, 1).build())
        .hasMessageContaining("zero in every steady state");
    assertThatThrownBy(() -> Plants.paper().build().setReference(new double[1]))
        .hasMessageContaining("without tracking");
    assertThatThrownBy(() -> limon().build().setReference(new double[2]))
        .hasMessageContaining("2 instead of 1");
  }
}
