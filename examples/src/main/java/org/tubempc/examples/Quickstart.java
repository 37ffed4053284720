package org.tubempc.examples;

import java.util.Arrays;
import java.util.Random;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;

public class Quickstart {
  public static void main(String[] args) {
    var plant = LinearSystem.of(new double[][] {{1, 1}, {0, 1}}, new double[][] {{0.5}, {1}});
    TubeMpc controller =
        TubeMpc.builder(plant)
            .stateLimits(Box.symmetric(10, 2))
            .inputLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.1, 0.1))
            .cost(1, 1)
            .horizon(12)
            .build();

    double[] x = {-5, -2};
    double[] u = new double[1];
    var random = new Random(1);
    for (int k = 0; k < 40; k++) {
      if (k == 25) {
        System.out.println("wider W: " + controller.updateDisturbance(Box.symmetric(0.2, 0.2)));
      }
      ControlStatus status = controller.step(x, u);
      System.out.printf("%2d  u = %6.3f  %s  %b%n", k, u[0], status, controller.guaranteed());

      double[] next = new double[2]; // Your plant goes here.
      plant.predict(x, u, next);
      Arrays.setAll(x, i -> next[i] + random.nextDouble(-0.1, 0.1));
    }
  }
}
