package org.tubempc.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.Randoms;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

class AutomaticNormalsTest {
  /** Checks invariance by LPs and the gap by the plain series, without the solver's own figures. */
  private static RpiSet assertNearMinimal(double[][] a, ConvexSet w, double tolerance) {
    RpiSet set = RpiSolver.of(a, Normals.automatic(tolerance)).solve(w).set();
    assertThat(set.certificate().verify()).isTrue();
    assertThat(set.gap()).isLessThanOrEqualTo(tolerance);
    if (set.rowCount() < 400) {
      assertThat(InvariantSets.findEscape(a, set.toPolytope(), w)).isEmpty();
    }
    for (double[] axis : Directions.axes(a.length).rows()) {
      double exact = series(a, w, axis);
      double halfWidth = (exact + series(a, w, Vectors.negated(axis))) / 2;
      double rounding = 1e-9 * (Math.abs(exact) + halfWidth) + 1e-12;
      assertThat(set.support(axis))
          .isBetween(exact - rounding, exact + tolerance * halfWidth + rounding);
    }
    return set;
  }

  private static double series(double[][] a, ConvexSet w, double[] direction) {
    double sum = 0;
    for (double[] row = direction; Vectors.maxAbs(row) > 1e-22; row = Matrices.times(row, a)) {
      sum += w.support(row);
    }
    return sum;
  }

  @Property(tries = 150, seed = "4")
  void everyPlantAndKindOfSetMeetsTheGap(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 12);
    double[][] a = random.stable(n, random.between(0.1, 0.97));
    assertNearMinimal(a, random.set(random.between(0, Randoms.SET_KINDS - 1), n), 0.01);
  }

  @Property(tries = 100, seed = "5")
  void aChangeOfUnitsGivesTheSameSet(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 12);
    double[][] a = random.stable(n, random.between(0.1, 0.95));
    ConvexSet w = random.set(random.between(0, Randoms.SET_KINDS - 1), n);
    double[] units = random.units(n);

    RpiSet plain = RpiSolver.of(a).solve(w).set();
    RpiSet scaled =
        RpiSolver.of(Matrices.scale(units, a, Vectors.reciprocal(units)))
            .solve(LinearImage.of(Matrices.diagonal(units), w))
            .set();

    assertThat(scaled.certificate().verify()).isTrue();
    assertThat(scaled.rowCount()).isEqualTo(plain.rowCount());
    for (double[] direction : random.matrix(5, n)) {
      double expected = plain.support(Vectors.times(direction, units));
      double size =
          Math.abs(expected)
              + Math.abs(plain.support(Vectors.negated(Vectors.times(direction, units))));
      assertThat(scaled.support(direction)).isCloseTo(expected, within(1e-8 * size));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 6})
  void slowLoops(int n) {
    for (int seed = 0; seed < 3; seed++) {
      var random = new Randoms(seed);
      assertNearMinimal(random.stable(n, 0.999), random.box(n), 0.01);
    }
  }

  @Test
  void aSlowRotationNeedsFarFewerRowsThanItsTimeConstant() {
    double c = 0.999 * Math.cos(0.3);
    double s = 0.999 * Math.sin(0.3);
    assertThat(assertNearMinimal(new double[][] {{c, s}, {-s, c}}, Paper.FIRST_W, 0.01).rowCount())
        .isLessThan(1000);
  }

  @ParameterizedTest
  @CsvSource({"2,0", "3,0", "6,0", "2,0.9", "3,0.99", "5,0.8", "4,-0.9"})
  void jordanBlocksPlainAndRotated(int n, double eigenvalue) {
    double[][] block = Matrices.scale(eigenvalue, Matrices.identity(n));
    for (int i = 1; i < n; i++) {
      block[i - 1][i] = 1;
    }
    var random = new Randoms(n);
    double[][] basis = Matrices.plusScaled(Matrices.identity(n), 0.3, random.matrix(n, n));
    assertNearMinimal(block, random.box(n), 0.01);
    assertNearMinimal(
        Matrices.times(basis, Matrices.times(block, Decompositions.invert(basis))),
        random.box(n),
        0.01);
  }

  @Test
  void oneStateIsExact() {
    RpiSet set =
        RpiSolver.of(new double[][] {{-0.5}})
            .solve(Box.of(new double[] {3}, new double[] {6}))
            .set();
    assertThat(set.offsets()).containsExactly(new double[] {6, 0}, within(1e-12));
  }

  @Test
  void statesThatTheDisturbanceNeverReachesStayAtZero() {
    double[][] a = {{0.5, 1, 0}, {0, 0.6, 0.3}, {0, -0.3, 0.6}};
    assertThat(assertNearMinimal(a, Box.symmetric(1, 0, 0), 0.01).boundingBox().upper())
        .containsExactly(new double[] {2, 0, 0}, within(1e-12));
    assertThat(assertNearMinimal(a, Box.symmetric(0, 0, 0), 0.01).offsets())
        .containsOnly(new double[] {0}, within(1e-12));
    assertNearMinimal(new double[3][3], Box.symmetric(1, 2, 0), 0.01);
  }

  @Test
  void aTightToleranceIsMet() {
    var random = new Randoms(7);
    assertNearMinimal(random.stable(4, 0.9), random.box(4), 1e-7);
  }

  @Test
  void aRowLimitLeavesAValidSetWithALargerGap() {
    RpiSet set =
        RpiSolver.of(Paper.loop(100), Normals.automatic(1e-6, 30)).solve(Paper.FIRST_W).set();
    assertThat(set.rowCount()).isLessThanOrEqualTo(30);
    assertThat(set.gap()).isGreaterThan(1e-6);
    assertThat(set.certificate().verify()).isTrue();
    assertThat(
            RpiSolver.of(Paper.loop(100), Normals.automatic(0.01, 4)).solve(Paper.FIRST_W).reason())
        .contains("limit of 4 rows");
  }
}
