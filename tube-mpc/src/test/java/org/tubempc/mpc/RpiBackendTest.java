package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.BiFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiBackend;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.RpiSolver;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

class RpiBackendTest {
  private record Scripted(BiFunction<double[][], ConvexSet, Polytope> answer)
      implements RpiBackend {
    @Override
    public String name() {
      return "scripted";
    }

    @Override
    public Polytope invariantSet(double[][] a, ConvexSet disturbance) {
      return answer.apply(a, disturbance);
    }
  }

  private static Polytope scaledSet(double[][] a, ConvexSet w, double factor) {
    RpiSet set = RpiSolver.of(a, Normals.polygon(48)).solve(w).set();
    return Polytope.of(set.normals(), Vectors.scaled(factor, set.offsets()));
  }

  private static TubeMpcBuilder with(BiFunction<double[][], ConvexSet, Polytope> answer) {
    return Plants.paper().normals(Normals.automatic()).rpiBackend(new Scripted(answer));
  }

  @Test
  void theSuppliedSetIsTheTubeAsItIsEvenWithRedundantRows() {
    TubeDesign design =
        with((a, w) -> scaledSet(a, w, 1.5).intersect(Box.symmetric(50, 50))).design();

    assertThat(design.margins().get(0).amount())
        .isCloseTo(1.5 * Plants.paper().design().margins().get(0).amount(), within(1e-12));
    assertThat(design.invariantSet().certificate().verify()).isTrue();
  }

  @Test
  void aSetOnePercentTooSmallIsRefusedWithTheWayOut() {
    assertThatThrownBy(with((a, w) -> scaledSet(a, w, 0.99))::design)
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("'scripted'", "not invariant", "lead to");
  }

  @Test
  void aBadAnswerToAnUpdateIsARejectionThatLeavesTheOldDesign() {
    TubeMpc controller =
        with((a, w) -> scaledSet(a, w, w.support(new double[] {1, 0}) > 0.15 ? 0.99 : 1)).build();
    TubeDesign before = controller.design();

    assertThat(controller.updateDisturbance(Box.symmetric(0.2, 0.2)).reason())
        .contains("not invariant");
    controller.step(new double[2], new double[1]);
    assertThat(controller.design()).isSameAs(before);
    assertThat(controller.guaranteed()).isFalse();
  }

  @Test
  void otherFaultsOfABackEndAreNamed() {
    assertThatThrownBy(with((a, w) -> null)::design).hasMessageContaining("failed: no set");
    assertThatThrownBy(with((a, w) -> Polytope.wholeSpace(2))::design)
        .hasMessageContaining("unbounded");
    assertThatThrownBy(with((a, w) -> Box.symmetric(1).toPolytope())::design)
        .hasMessageContaining("dimensions");
    assertThatThrownBy(with((a, w) -> Box.symmetric(1, 1).toPolytope())::design)
        .hasMessageContaining("not invariant");
    assertThatThrownBy(with((a, w) -> null).normals(Normals.polygon(8))::design)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("given normals");
  }

  @Property(tries = 30, seed = "33")
  void theGuaranteeHoldsWhileTheNormalsChangeWithEveryW(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeDesign design =
        Plants.filling(
            Plants.any(random)
                .rpiBackend(new Scripted((a, w) -> RpiSolver.of(a).solve(w).set().toPolytope())),
            0.2);
    TubeMpc controller = design.newController();
    var loop = new ClosedLoop(controller, Plants.hardStart(random, controller), random);
    for (int update = 0; update < 4; update++) {
      loop.run(4);
      assertThat(
              loop.announce(Plants.scaled(design.disturbance(), random.nextDouble(0.5, 1.5)))
                  .reason())
          .isEmpty();
    }
    loop.run(60);

    assertThat(controller.guaranteed() && !controller.updatePending()).isTrue();
  }
}
