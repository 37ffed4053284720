package org.tubempc.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.NoSolutionException;
import org.tubempc.sets.Polytope;

class PaperTest {
  private static RpiResult solve(int inputWeight, int sides, RpiMethod method) {
    return RpiSolver.builder(Paper.loop(inputWeight))
        .normals(Normals.polygon(sides))
        .method(method)
        .build()
        .solve(Paper.FIRST_W);
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 20, 48})
  void bothMethodsGiveFigureOne(int sides) {
    Paper.assertMatches(solve(1, sides, RpiMethod.AUTO).set(), "figure1-r" + sides, 1e-9);
    Paper.assertMatches(solve(1, sides, RpiMethod.ONE_STEP_LP).set(), "figure1-r" + sides, 1e-9);
  }

  @ParameterizedTest
  @CsvSource({"1,5", "1,6", "1,20", "1,48", "100,8", "100,20", "100,60", "100,172"})
  void bothMethodsAgreeWithSciPy(int inputWeight, int sides) {
    for (RpiMethod method : List.of(RpiMethod.AUTO, RpiMethod.ONE_STEP_LP)) {
      RpiSet set = solve(inputWeight, sides, method).set();
      assertThat(set.offsets()).containsExactly(Paper.offsets(inputWeight, sides), within(1e-9));
      assertThat(set.certificate().verify()).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"1,3", "1,4", "100,4", "100,6"})
  void tooFewNormalsGiveAdvice(int inputWeight, int sides) {
    assertThat(Paper.offsets(inputWeight, sides)).isEmpty();
    for (RpiMethod method : RpiMethod.values()) {
      RpiResult result = solve(inputWeight, sides, method);
      assertThat(result.exists()).isFalse();
      assertThat(result.reason()).contains("no invariant set has these", "Use more normals");
      assertThatThrownBy(result::set).isInstanceOf(NoSolutionException.class);
    }
  }

  @ParameterizedTest
  @CsvSource({"1,6,33", "100,172,69"})
  void theIterationApproachesFromInside(int inputWeight, int sides, int iterations) {
    RpiSet set = solve(inputWeight, sides, RpiMethod.ITERATIVE).set();
    double[] exact = Paper.offsets(inputWeight, sides);
    assertThat(set.iterations()).isEqualTo(iterations);
    for (int i = 0; i < sides; i++) {
      assertThat(set.offsets()[i]).isBetween(exact[i] - 1e-5, exact[i]);
    }
    assertThat(set.certificate().verify()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"1,12,48", "100,43,172"})
  void epsilonSetsHaveThePapersSize(int inputWeight, int terms, int rows) {
    EpsilonSet set = EpsilonSet.of(Paper.loop(inputWeight), Paper.FIRST_W, 1e-4);
    assertThat(set.terms()).isEqualTo(terms);
    assertThat(set.halfSpaces().orElseThrow().rowCount()).isEqualTo(rows);
  }

  @Test
  void epsilonSetsMatchBothFigures() {
    EpsilonSet first = EpsilonSet.of(Paper.loop(1), Paper.FIRST_W, 1e-4);
    Paper.assertMatches(first, "figure1-epsilon", 1e-9);
    Paper.assertMatches(first.halfSpaces().orElseThrow(), "figure1-epsilon", 1e-9);
    Paper.assertMatches(
        EpsilonSet.of(Paper.loop(1), Paper.SECOND_W, 1e-4), "figure2-epsilon", 1e-9);
  }

  @Test
  void epsilonNormalsSeedFigureTwo() {
    Polytope seed = EpsilonSet.of(Paper.loop(1), Paper.FIRST_W, 1e-4).halfSpaces().orElseThrow();
    for (RpiMethod method : List.of(RpiMethod.AUTO, RpiMethod.ONE_STEP_LP)) {
      RpiSolver solver =
          RpiSolver.builder(Paper.loop(1))
              .normals(Normals.of(seed.normals()))
              .method(method)
              .build();
      Paper.assertCloseTo(solver.solve(Paper.SECOND_W).set(), "figure2-recomputed", 1e-6);
    }
  }
}
