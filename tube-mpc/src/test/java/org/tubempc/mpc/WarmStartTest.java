package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.tubempc.sets.Box;

class WarmStartTest {
  @Test
  void theRowsOfAnInfeasibleSearchDoNotHideALaterPlan() {
    double none = Double.POSITIVE_INFINITY;
    LinearSystem plant =
        LinearSystem.of(
                new double[][] {
                  {-0.37752646673845053, -0.9822928295555607, -2.6357261631717264},
                  {1.5798350124780474, 2.4259229322507094, 0.4504870416038833},
                  {0.23731410012776866, 0.6338855727463415, -0.5117813532376221}
                },
                new double[][] {{0.1391225842621042}, {0.5036973359558777}, {0.22311423741579325}})
            .withInputDelay(2)
            .withMeasuredDisturbance(
                new double[][] {
                  {-1.1880520867968238}, {-0.2743611698294918}, {-0.2726786521929745}
                },
                Box.of(new double[] {0.1002625730129357}, new double[] {0.11488831834895383}));
    TubeDesign design =
        TubeMpc.builder(plant)
            .stateLimits(
                Box.of(
                    new double[] {-7.283569902582415, -1e20, -7.12916270230971},
                    new double[] {0, 7.2397882358967784, none}))
            .inputLimits(
                Box.of(new double[] {-9.737421790312863}, new double[] {7.868782412361463}))
            .cost(new double[] {0, 0.2996025330453116, 1.1905415684435001}, new double[] {0})
            .inputRateCost(3.5344614974814816)
            .disturbance(
                Box.of(
                    new double[] {
                      -0.0016912661726597067, -0.0035530343856223475, -0.0016773173588515585
                    },
                    new double[] {
                      0.0013321669649999086, 0.003816522688587975, 0.002680236663205746
                    }))
            .tracking(
                new double[][] {{-0.17087308742333432, 1.2303029952865983, -0.6042336449718708}},
                88.60670738114008)
            .horizon(58)
            .automaticGain()
            .shape(Shape.GROWING)
            .design();
    double[][] x = {
      {-0.16869966702574102, 0.062187652965511916, 0.036430339929234695},
      {-0.22291479534945888, -0.13231135057700036, -0.04591261319629682},
      {0.19695322929795628, -0.7289027031529497, -0.1419212161294945},
      {1.1409092477834752, -0.66498863745629, 0.018000323777304202}
    };
    double[] d = {0.10757544568094476, 0.11488831834895383, 0.1002625730129357, 0.1002625730129357};
    double[] u = new double[1];
    TubeMpc warm = design.newController();
    warm.setReference(new double[] {3.891332184095575});

    for (int k = 0; k < x.length; k++) {
      warm.setMeasuredDisturbance(new double[] {d[k]});
      TubeMpc cold = design.newController();
      cold.continueFrom(warm);
      assertThat(warm.step(x[k], u))
          .isEqualTo(cold.step(x[k], u))
          .isEqualTo(k < 3 ? ControlStatus.RECOVERING : ControlStatus.OPTIMAL);
    }
  }
}
