package org.tubempc.internal.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.tubempc.sets.Polytope;

class PlanarSupportTest {
  @Test
  void itIsTheValueOfTheLpOrLeavesThatToTheLp() {
    var random = new Random(1);
    int answered = 0;
    for (int trial = 0; trial < 1000; trial++) {
      double unit = Math.pow(10, random.nextDouble(-6, 6));
      boolean touching = trial % 2 == 0;
      double[][] normals = new double[random.nextInt(5, 30)][];
      double[] offsets = new double[normals.length];
      for (int i = 0; i < normals.length; i++) {
        double angle = 2 * Math.PI * (i + random.nextDouble()) / normals.length;
        normals[i] = new double[] {unit * Math.cos(angle), Math.sin(angle)};
        offsets[i] = touching ? 1 : random.nextDouble(1, 2);
      }
      double[] direction =
          trial % 3 == 0
              ? normals[0]
              : new double[] {unit * random.nextGaussian(), random.nextGaussian()};
      double corner = PlanarSupport.along(normals, offsets, direction);

      if (!Double.isNaN(corner)) {
        answered++;
        assertThat(corner)
            .isCloseTo(Polytope.of(normals, offsets).support(direction), within(1e-9));
      }
    }
    assertThat(answered).isBetween(490, 900);
  }
}
