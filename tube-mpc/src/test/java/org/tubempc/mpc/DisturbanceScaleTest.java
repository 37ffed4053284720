package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Ellipsoid;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.VertexHull;

/** The least t with w in tW, against values worked out by hand. */
class DisturbanceScaleTest {
  private static final LinearSystem PLANT =
      LinearSystem.of(new double[][] {{0.5, 0.1}, {0, 0.5}}, new double[][] {{0}, {1}});

  private final double[] x = {1, -2};
  private final double[] u = new double[1];
  private TubeMpc controller;

  private void start(ConvexSet disturbance) {
    controller = TubeMpc.builder(PLANT).disturbance(disturbance).cost(1, 1).horizon(3).build();
    controller.step(x, u);
  }

  private OptionalDouble after(double... w) {
    PLANT.predict(x.clone(), u, x);
    Vectors.addScaled(1, w, x);
    controller.step(x, u);
    double[] seen = new double[2];
    assertThat(controller.lastDisturbance(seen)).isTrue();
    assertThat(seen).containsExactly(w, within(1e-14));
    return controller.disturbanceScale();
  }

  private void assertScale(double expected, double... w) {
    assertThat(after(w)).hasValueCloseTo(expected, within(1e-7));
  }

  @Test
  void ofABoxItIsTheLargestShareOfASide() {
    start(Box.of(new double[] {-0.1, -0.4}, new double[] {0.2, 0.1}));

    assertScale(0.5, 0.1, -0.1);
    assertThat(controller.disturbanceExceeded()).isFalse();
    assertScale(3, -0.3, 0.2);
    assertThat(controller.disturbanceExceeded()).isTrue();
    assertScale(0, 0, 0);
  }

  /** The multiples of [1, 2] x [-1, 1] fill the cone |w2| <= w1. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSetThatMissesTheOriginHasOnlyAConeOfMultiples(boolean asHull) {
    start(
        asHull
            ? VertexHull.of(new double[][] {{1, -1}, {1, 1}, {2, -1}, {2, 1}})
            : Box.of(new double[] {1, -1}, new double[] {2, 1}));

    assertScale(3, 6, 1);
    assertScale(5, 6, -5);
    assertScale(0.25, 0.5, 0);
    assertThat(controller.disturbanceExceeded()).as("too small to be in W").isTrue();
    assertThat(after(1, 1.5)).isEmpty();
    assertThat(after(-1, 0)).isEmpty();
  }

  @Test
  void aFlatBoxHoldsOnlyWhatIsInItsPlane() {
    start(Box.symmetric(0.1, 0));

    assertScale(4, -0.4, 0);
    assertThat(after(0.05, 1e-6)).isEmpty();
  }

  @Test
  void soDoesASegment() {
    start(LinearImage.of(new double[][] {{0.5}, {1}}, Box.symmetric(0.1)));

    assertScale(3, -0.15, -0.3);
    assertThat(after(0.05, 0.05)).isEmpty();
  }

  /** The inverse of [[5, 2], [2, 1]] is [[1, -2], [-2, 5]], and t^2 is w'(that)w. */
  @Test
  void ofAnEllipsoidItIsItsNorm() {
    start(Ellipsoid.of(new double[2], new double[][] {{5, 2}, {2, 1}}));

    assertScale(Math.sqrt(2), 1, 1);
    assertScale(Math.sqrt(0.1), 0.1, -0.1);
  }

  /** On the circle of radius 2t about (t, 0), the point (0, 3) has t^2 + 9 = 4 t^2. */
  @Test
  void anEllipsoidIsScaledAboutTheOriginAndNotAboutItsCentre() {
    start(Ellipsoid.of(new double[] {1, 0}, new double[][] {{4, 0}, {0, 4}}));

    assertScale(Math.sqrt(3), 0, 3);
    assertScale(2, 6, 0);
    assertScale(6, -6, 0);
  }

  /** The triangle's sides are w1 + w2 <= 1, -w1 <= 1 and -w2 <= 1. */
  @Test
  void ofAHullItIsTheLargestShareOfAFace() {
    start(VertexHull.of(new double[][] {{-1, -1}, {2, -1}, {-1, 2}}));

    assertScale(3.5, 1.5, 2);
    assertScale(0.7, 0.2, -0.7);
  }

  @Test
  void anUpdateCountsOnlyForTheDisturbancesThatComeAfterTheNextStep() {
    start(Box.symmetric(0.1, 0.1));
    assertScale(2, 0.2, 0);

    assertThat(controller.updateDisturbance(Box.symmetric(0.4, 0.4)).accepted()).isTrue();
    assertThat(controller.disturbanceScale()).hasValueCloseTo(2.0, within(1e-7));
    assertScale(3, 0.3, 0);
    assertThat(controller.disturbanceExceeded()).isTrue();

    controller.updateDisturbance(Ellipsoid.of(new double[2], Matrices.identity(2)));
    assertScale(0.75, 0.3, 0);
    assertThat(controller.disturbanceExceeded()).isFalse();
    assertScale(0.5, 0.3, 0.4);
  }

  @Test
  void thereIsNoneWithoutTwoMeasuredStates() {
    start(Box.symmetric(0.1, 0.1));
    assertThat(controller.disturbanceScale()).isEmpty();
    after(0.1, 0);
    controller.reset();
    assertThat(controller.disturbanceScale()).isEmpty();

    TubeMpc observing =
        controller.design().toBuilder().measurement(Plants.POSITION, Box.symmetric(0.1)).build();
    observing.setEstimate(new double[2]);
    observing.step(new double[1], u);
    observing.step(new double[1], u);
    assertThat(observing.disturbanceScale()).isEmpty();
    assertThat(observing.lastDisturbance(new double[2])).isFalse();
  }
}
