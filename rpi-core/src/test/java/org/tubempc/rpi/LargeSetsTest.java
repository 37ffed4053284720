package org.tubempc.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.tubempc.Randoms;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.VertexHull;

/** Automatic normals in more dimensions than get the smallest set. */
class LargeSetsTest {
  private static final int STATES = 34;

  static Stream<Arguments> disturbances() {
    double[] widths = Vectors.filled(STATES, 0.1);
    double[] flat = Vectors.axis(STATES, 0, 0.1);
    double[][] corners = new double[3][STATES];
    Arrays.setAll(corners[1], Math::sin);
    Arrays.setAll(corners[2], Math::cos);
    return Stream.of(
        Arguments.of(Box.symmetric(widths), null),
        Arguments.of(Box.of(widths, Vectors.scaled(3, widths)), null),
        Arguments.of(Box.symmetric(flat), null),
        Arguments.of(Box.symmetric(new double[STATES]), null),
        Arguments.of(VertexHull.of(corners), null),
        Arguments.of(Box.symmetric(widths), Box.symmetric(Vectors.scaled(30, flat))));
  }

  @ParameterizedTest
  @MethodSource("disturbances")
  void theSetIsInvariantWithinItsGapAndSaysThatItIsNotTheSmallest(ConvexSet w, ConvexSet floor) {
    double[][] a = new Randoms(5).stable(STATES, 0.8);
    RpiDesign.Builder builder = RpiDesign.builder(a);
    RpiWorkspace workspace =
        (floor == null ? builder : builder.floor(floor)).design(w).newWorkspace();
    workspace.update(w);
    RpiSet set = workspace.toSet(w, new double[0][]);

    assertThat(set.isApproximate()).isTrue();
    assertThat(set.gap()).isLessThanOrEqualTo(0.01);
    // The error that the worst pushes along an axis build up is inside, and close to the face.
    double[] direction = Vectors.axis(STATES, 3, 1);
    double[] error = new double[STATES];
    double[] push = new double[STATES];
    for (int age = 120; age >= 0; age--) {
      w.supportPoint(Matrices.times(direction, Matrices.power(a, age)), push);
      error = Vectors.plus(Matrices.times(a, error), push);
      assertThat(age > 0 || set.contains(error)).isTrue();
    }
    double width = set.support(direction) + set.support(Vectors.negated(direction));
    assertThat(set.support(direction) - error[3]).isLessThanOrEqualTo(0.005 * width + 1e-9);
  }

  @Test
  void aSmallSystemGetsTheSmallestSet() {
    RpiSet set =
        RpiSolver.of(new Randoms(5).stable(5, 0.8))
            .solve(Box.of(Vectors.filled(5, -1), Vectors.filled(5, 1)))
            .set();
    RpiSet onTheSameNormals =
        RpiSolver.of(new Randoms(5).stable(5, 0.8), Normals.of(set.normals()))
            .solve(Box.of(Vectors.filled(5, -1), Vectors.filled(5, 1)))
            .set();

    assertThat(set.isApproximate()).isFalse();
    assertThat(set.offsets()).containsExactly(onTheSameNormals.offsets(), within(1e-10));
  }
}
