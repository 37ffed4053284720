package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Ellipsoid;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.Zonotope;

class MonitorTest {
  private final double[] u = new double[1];

  private boolean exceededBy(TubeMpc controller, double... w) {
    double[] x = new double[2];
    controller.estimate(x);
    Plants.DOUBLE_INTEGRATOR.predict(x.clone(), u, x);
    Vectors.addScaled(1, w, x);
    controller.step(x, u);
    return controller.disturbanceExceeded();
  }

  @Test
  void noticesADisturbanceOutsideTheSetItselfAndNotJustItsBox() {
    for (ConvexSet diamond :
        List.of(
            Zonotope.of(new double[2], new double[][] {{0.05, 0.05}, {0.05, -0.05}}),
            Polytope.of(
                new double[][] {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}, Vectors.filled(4, 0.1)))) {
      TubeMpc controller = Plants.paper().disturbance(diamond).build();
      controller.step(new double[] {3, 0}, u);
      assertThat(controller.disturbanceExceeded()).isFalse();
      assertThat(exceededBy(controller, 0.05, 0.05)).isFalse();
      assertThat(exceededBy(controller, 0.05, 0.05001)).isTrue();
      assertThat(exceededBy(controller, -0.1, 0)).isFalse();
    }
  }

  @Test
  void usesTheInputThatWasReallyApplied() {
    TubeMpc controller = Plants.paper().build();
    controller.step(new double[] {3, 0}, u);
    u[0] = 0;
    assertThat(exceededBy(controller, 0, 0)).isTrue();
    u[0] = 0;
    controller.setAppliedInput(u);
    assertThat(exceededBy(controller, 0, 0)).isFalse();
  }

  @Test
  void theAdaptivePolicyWidensOnlyTheSideThatWasCrossed() {
    TubeMpc controller = Plants.paper().adaptive(0.25).build();
    controller.step(new double[2], u);
    assertThat(exceededBy(controller, 0.2, 0)).isTrue();
    Box widened = controller.design().disturbance().boundingBox();
    assertThat(widened.upper()).containsExactly(new double[] {0.25, 0.1}, within(1e-12));
    assertThat(widened.lower()).containsExactly(-0.1, -0.1);
    assertThat(controller.guaranteed()).isTrue();
    assertThat(exceededBy(controller, 0.24, 0)).isFalse();
    assertThat(exceededBy(controller, 0, 1.5)).isTrue();
    assertThat(controller.guaranteed()).isFalse();
  }

  @Test
  void theEndsOfAFlatEllipsoidRaiseNoAlarm() {
    var random = new Random(1);
    for (int k = 0; k < 300; k++) {
      double[] end = {1e-3 * random.nextGaussian(), 1e-3 * random.nextGaussian()};
      double[][] shape = {{end[0] * end[0], end[0] * end[1]}, {end[0] * end[1], end[1] * end[1]}};
      TubeMpc controller =
          Plants.doubleIntegrator()
              .shape(Shape.GROWING)
              .disturbance(Ellipsoid.of(new double[2], shape))
              .build();
      double[] u = new double[1];
      controller.step(new double[2], u);
      controller.step(end, u);
      assertThat(controller.disturbanceExceeded()).as("%s", shape[0][1]).isFalse();
    }
  }
}
