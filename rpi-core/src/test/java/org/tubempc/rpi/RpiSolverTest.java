package org.tubempc.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.tubempc.InvalidInputException;
import org.tubempc.Randoms;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.check.CertificateChecker;
import org.tubempc.lp.LinearProgram;
import org.tubempc.lp.LpBackend;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

class RpiSolverTest {
  @Test
  void aPolygonOfManySidesComesCloseToTheExactSet() {
    RpiSet set = RpiSolver.of(Paper.loop(100), Normals.polygon(30_000)).solve(Paper.FIRST_W).set();

    assertThat(set.certificate().verify()).isTrue();
    assertThat(set.gap()).isLessThan(1e-3);
  }

  private static final double[][] HALF = {{0.5, 0}, {0, 0.5}};

  @Property(tries = 80, seed = "1")
  void autoEqualsTheLpExistenceIncluded(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(2, 5);
    double[][] a = random.stable(n, random.between(0.3, n == 2 ? 0.98 : 0.8));
    Normals normals = Normals.of(random.boundingNormals(n, random.between(0, 10)));
    ConvexSet w = random.set(random.between(0, 5), n);

    RpiResult auto = RpiSolver.of(a, normals).solve(w);
    RpiResult lp =
        RpiSolver.builder(a).normals(normals).method(RpiMethod.ONE_STEP_LP).build().solve(w);

    assertThat(auto.reason()).isEqualTo(lp.reason());
    Statistics.collect(auto.exists());
    Statistics.coverage(
        cases -> {
          cases.check(true).count(count -> count >= 20);
          cases.check(false).count(count -> count >= 10);
        });
    if (auto.exists()) {
      double[] q = lp.set().offsets();
      assertThat(auto.set().offsets()).containsExactly(q, within(1e-9 * Vectors.maxAbs(q)));
    }
  }

  @Property(tries = 100, seed = "2")
  void orderLengthAndRepeatsOfNormalsDoNotMatter(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 4);
    double[][] a = random.stable(n, 0.6);
    ConvexSet w = random.box(n);
    RpiSet plain = RpiSolver.of(a).solve(w).set();
    int r = plain.rowCount();
    List<Integer> order =
        IntStream.range(0, r + 5)
            .map(i -> i % r)
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(order, new Random(seed));
    double[] lengths = random.units(order.size());
    double[][] rows = new double[order.size()][];
    Arrays.setAll(rows, i -> Vectors.scaled(lengths[i], plain.normals()[order.get(i)]));

    RpiSet messy = RpiSolver.of(a, Normals.of(rows)).solve(w).set();

    assertThat(messy.normals()).isDeepEqualTo(rows);
    for (int i = 0; i < rows.length; i++) {
      assertThat(messy.offsets()[i] / lengths[i])
          .isCloseTo(plain.offsets()[order.get(i)], withinPercentage(1e-7));
    }
  }

  @Property(tries = 100, seed = "3")
  void recomputingEqualsSolvingAfresh(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 7);
    double[][] a = random.stable(n, random.between(0.3, 0.95));
    RpiSolver solver = RpiSolver.of(a);
    RpiSet first = solver.solve(random.box(n)).set();
    double[] q = new double[first.rowCount()];
    for (int update = 0; update < 3; update++) {
      ConvexSet w = random.set(random.between(0, 5), n);
      solver.recompute(w, q);
      double[] fresh = RpiSolver.of(a, Normals.of(first.normals())).solve(w).set().offsets();
      assertThat(q).containsExactly(fresh, within(1e-9 * Vectors.maxAbs(fresh)));
    }
  }

  @Test
  void anUnstableLoopIsAResultThatNamesTheRadius() {
    for (double[][] a :
        List.of(new double[][] {{1, 1}, {0, 1}}, Matrices.identity(3), new double[][] {{-1}})) {
      assertThat(RpiSolver.of(a).solve(new Randoms(0).box(a.length)).reason())
          .contains("not stable", "spectral radius 1.");
    }
  }

  @Test
  void normalsThatLeaveTheSetUnboundedAreRefused() {
    for (double[][] rows :
        List.of(
            new double[][] {{1, 0}, {0, 1}},
            new double[][] {{1, 0}, {0, 1}, {-1, 0}},
            new double[][] {{1, 1}, {-1, -1}},
            new double[][] {{0, -1}},
            new double[][] {{1, 1}, {1, -1}, {1, 0}},
            new double[][] {{1}},
            new double[][] {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}})) {
      int n = rows[0].length;
      RpiSolver solver = RpiSolver.of(Matrices.scale(0.5, Matrices.identity(n)), Normals.of(rows));
      assertThatThrownBy(() -> solver.solve(new Randoms(0).box(n)))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("normals: they leave the set unbounded along");
    }
  }

  @Test
  void eachKindOfBadInputHasItsOwnMessage() {
    RpiSolver solver = RpiSolver.of(HALF);
    assertThatThrownBy(
            () -> solver.solve(Polytope.of(new double[][] {{1, 0}, {-1, 0}}, new double[] {-1, 0})))
        .hasMessageContaining("disturbance: the set is empty");
    assertThatThrownBy(() -> solver.solve(Box.symmetric(1, Double.POSITIVE_INFINITY)))
        .hasMessageContaining("unbounded: coordinate 2 has no upper bound");
    assertThatThrownBy(() -> solver.solve(Box.symmetric(1)))
        .hasMessageContaining("dimensions: 1 instead of 2");
    assertThatThrownBy(() -> RpiSolver.of(new double[][] {{0, Double.NaN}, {0, 0}}))
        .hasMessageContaining("A: row 1, column 2 is NaN");
    assertThatThrownBy(() -> RpiSolver.of(new double[][] {{0, 1}}))
        .hasMessageContaining("must be square");
    assertThatThrownBy(() -> RpiSolver.of(new double[][] {{0, 1}, {0}}))
        .hasMessageContaining("row 2 has 1 entries");
    assertThatThrownBy(() -> Normals.of(new double[][] {{0, 0}}))
        .hasMessageContaining("row 1 is zero");
    assertThatThrownBy(() -> RpiSolver.builder(HALF).lpBackend("cplex"))
        .hasMessageContaining("the class path has ojalgo");
    assertThatThrownBy(() -> solver.recompute(Paper.FIRST_W, new double[4]))
        .isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aWrongAnswerFromABackEndIsNotReturned() {
    LpBackend lazy =
        new LpBackend() {
          @Override
          public String name() {
            return "lazy";
          }

          @Override
          public Optional<double[]> solve(LinearProgram program) {
            return Optional.of(new double[program.variableCount()]);
          }
        };
    RpiSolver solver =
        RpiSolver.builder(HALF).method(RpiMethod.ONE_STEP_LP).lpBackend(lazy).build();
    assertThat(solver.solve(Paper.FIRST_W).reason()).contains("failed its certificate check");
  }

  @Test
  void theCertificateMeetsTheoremOneAndCanFail() {
    double[][] a = new Randoms(5).stable(3, 0.8);
    Box w = Box.symmetric(1, 2, 3);
    RpiSet set = RpiSolver.of(a).solve(w).set();
    double[][] p = set.normals();
    double[][] h = Matrices.rows(set.certificate().h());
    double[][] m = Matrices.rows(set.certificate().m().orElseThrow());

    assertThat(
            Stream.of(h, m)
                .flatMap(Arrays::stream)
                .flatMapToDouble(Arrays::stream)
                .min()
                .orElseThrow())
        .isNotNegative();
    assertThat(Matrices.maxAbs(Matrices.minus(Matrices.times(h, p), Matrices.times(p, a))))
        .isLessThan(1e-12);
    assertThat(Matrices.maxAbs(Matrices.minus(Matrices.times(m, w.toPolytope().normals()), p)))
        .isLessThan(1e-12);
    double[] reached = Matrices.times(h, set.offsets());
    Matrices.multiplyAdd(m, w.toPolytope().offsets(), reached);
    assertThat(reached).containsExactly(set.offsets(), within(1e-10));

    assertThat(set.certificate().holdsFor(a, Box.symmetric(1, 1, 1))).isTrue();
    assertThat(set.certificate().holdsFor(a, Box.symmetric(1, 2, 3.000001))).isFalse();
    assertThat(set.certificate().holdsFor(Matrices.scale(1.000001, a), w)).isFalse();
  }

  @Test
  void theCheckerHoldsEachEntryInThePlaneToItsOwnSize() {
    assertThat(combinesInThePlane(0, 0.5, 2e-9)).isTrue();
    assertThat(combinesInThePlane(0, 0.500001, 2e-9)).isFalse();
    assertThat(combinesInThePlane(0, 0.5, 2.00001e-9)).isFalse();
    assertThat(combinesInThePlane(0, Double.NaN, 2e-9)).isFalse();
    assertThat(combinesInThePlane(2, -0.5, 2e-9)).isFalse();
  }

  /** Checks two weights for the image of e_1: one of the given normal, and one of e_2. */
  private static boolean combinesInThePlane(int normal, double weight, double secondWeight) {
    double[][] normals = {{1, 0}, {0, 1}, {-1, 0}};
    double[][] a = {{0.5, 2e-9}, {0, 0.5}};
    return new CertificateChecker(
            new int[] {0, 2}, new int[] {normal, 1}, new double[] {weight, secondWeight})
        .combines(normals, new double[][] {normals[0]}, a, new double[0]);
  }

  @Test
  void theCheckerRefusesNegativeWeightsAndNaN() {
    double[][] p = {{1}, {-1}};
    double[][] a = {{0.5}};
    int[] start = {0, 1, 2};
    assertThat(
            new CertificateChecker(start, new int[] {0, 1}, new double[] {0.5, 0.5})
                .combines(p, p, a, new double[0]))
        .isTrue();
    assertThat(
            new CertificateChecker(start, new int[] {1, 1}, new double[] {-0.5, 0.5})
                .combines(p, p, a, new double[0]))
        .isFalse();
    double[] q = {Double.NaN, 2};
    assertThat(
            new CertificateChecker(start, new int[] {0, 1}, new double[] {0.5, 0.5})
                .bounds(q, new double[] {1, 1}, q))
        .isFalse();
  }

  @Test
  void aFinePolygonGetsTheSameSetFromScratchAsFromItsFactors() {
    double[][] a = {{0.9602, 0.7966}, {-0.0796, 0.5932}};
    Box w = Box.of(new double[] {-0.1, -0.2}, new double[] {0.3, 0.1});
    RpiSolver solver = RpiSolver.of(a, Normals.polygon(2_000));
    double[] first = solver.solve(w).set().offsets();
    double[] again = new double[first.length];
    solver.recompute(w, again);

    assertThat(first).containsExactly(again, within(1e-12));
    assertThat(first).as("found another way").isNotEqualTo(again);
  }
}
