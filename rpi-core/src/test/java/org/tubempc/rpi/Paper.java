package org.tubempc.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.VertexHull;

/** The example of Trodden's paper, and its reference numbers. */
final class Paper {
  static final Box FIRST_W = Box.symmetric(0.1, 0.1);
  static final Box SECOND_W = Box.of(new double[] {-0.3, -0.4}, new double[] {0.1, 0.2});

  private Paper() {}

  /** Returns A + BK, with SciPy's LQR gain for Q = I and R = 1 or 100. */
  static double[][] loop(int inputWeight) {
    double k1 = inputWeight == 1 ? -0.4344832432759556 : -0.07956251511930444;
    double k2 = inputWeight == 1 ? -1.0284659329503845 : -0.40676187634870453;
    return new double[][] {{1 + k1 / 2, 1 + k2 / 2}, {k1, 1 + k2}};
  }

  static double[] offsets(int inputWeight, int sides) {
    return line("polygon-offsets.txt", "R" + inputWeight + "-r" + sides);
  }

  /** Asserts that the set has the printed vertices, and no others. */
  static void assertMatches(ConvexSet set, String figure, double tolerance) {
    double[] flat = line("paper-figures.txt", figure);
    double[][] printed = new double[flat.length / 2][];
    Arrays.setAll(printed, i -> Arrays.copyOfRange(flat, 2 * i, 2 * i + 2));
    double[][] ours = set.project(0, 1).vertices();
    assertThat(ours.length).isEqualTo(printed.length);
    for (double[] vertex : printed) {
      assertThat(
              Arrays.stream(ours)
                  .mapToDouble(p -> Math.hypot(p[0] - vertex[0], p[1] - vertex[1]))
                  .min()
                  .orElseThrow())
          .isLessThan(tolerance);
    }
  }

  /** Asserts that the set and the printed polygon are this close in the Hausdorff distance. */
  static void assertCloseTo(ConvexSet set, String figure, double tolerance) {
    double[] flat = line("paper-figures.txt", figure);
    double[][] printed = new double[flat.length / 2][];
    Arrays.setAll(printed, i -> Arrays.copyOfRange(flat, 2 * i, 2 * i + 2));
    for (double[] direction : Normals.polygon(3600).rows().orElseThrow()) {
      assertThat(set.support(direction))
          .isCloseTo(VertexHull.of(printed).support(direction), within(tolerance));
    }
  }

  private static double[] line(String file, String name) {
    try (InputStream in = Paper.class.getResourceAsStream("/reference/" + file)) {
      String[] words =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .map(text -> text.split(" ", -1))
              .filter(fields -> fields[0].equals(name))
              .findFirst()
              .orElseThrow();
      return Arrays.stream(words).skip(1).mapToDouble(Double::parseDouble).toArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
