package org.tubempc.mpc.loop;

import java.util.Arrays;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Plants;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Ellipsoid;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.VertexHull;
import org.tubempc.sets.Zonotope;

/** A bounded set of any class, which holds its centre, and keeps its class when it is scaled. */
final class RandomSet {
  final double[] center;
  final ConvexSet set;

  private final double[][] spokes;
  private final BiFunction<double[], double[][], ConvexSet> form;

  private RandomSet(
      double[] center, double[][] spokes, BiFunction<double[], double[][], ConvexSet> form) {
    this.center = center;
    this.spokes = spokes;
    this.form = form;
    set = form.apply(center, spokes);
  }

  static RandomSet of(Box box) {
    return new RandomSet(
        Vectors.scaled(0.5, Vectors.plus(box.lower(), box.upper())),
        new double[][] {Vectors.scaled(0.5, Vectors.minus(box.upper(), box.lower()))},
        RandomSet::box);
  }

  /** Draws a box, which may be flat or off centre. */
  static RandomSet box(Random random, int n, double size) {
    double[] halfWidths = new double[n];
    Arrays.setAll(halfWidths, j -> random.nextInt(8) == 0 ? 0 : size * random.nextDouble(0.1, 1));
    return new RandomSet(drawCenter(random, n, size), new double[][] {halfWidths}, RandomSet::box);
  }

  private static ConvexSet box(double[] center, double[][] halfWidths) {
    return Box.of(Vectors.minus(center, halfWidths[0]), Vectors.plus(center, halfWidths[0]));
  }

  /** Draws a set of any class, which is flat if it gets fewer spokes than dimensions. */
  static RandomSet any(Random random, int n, double size) {
    double[] center = drawCenter(random, n, size);
    double[][] spokes = Matrices.scale(size, Plants.gaussian(random, random.nextInt(1, n + 3), n));
    return switch (random.nextInt(8)) {
      case 0 -> new RandomSet(center, spokes, Zonotope::of);
      case 1 -> new RandomSet(center, spokes, RandomSet::ellipsoid);
      case 2 -> new RandomSet(center, spokes, RandomSet::hull);
      case 3 -> new RandomSet(center, spokes, RandomSet::shiftedImage);
      case 4 -> new RandomSet(center, spokes, RandomSet::cutBox);
      default -> box(random, n, size);
    };
  }

  private static double[] drawCenter(Random random, int n, double size) {
    return random.nextInt(3) == 0
        ? Vectors.scaled(size, Plants.gaussian(random, n))
        : new double[n];
  }

  private static ConvexSet ellipsoid(double[] center, double[][] spokes) {
    return Ellipsoid.of(center, Matrices.times(Matrices.transpose(spokes), spokes));
  }

  /** One more vertex makes the centre the mean of all. */
  private static ConvexSet hull(double[] center, double[][] spokes) {
    double[] opposite = Matrices.times(Vectors.filled(spokes.length, -1), spokes);
    return VertexHull.of(
        Stream.concat(Stream.of(spokes), Stream.of(opposite))
            .map(spoke -> Vectors.plus(center, spoke))
            .toArray(double[][]::new));
  }

  private static ConvexSet shiftedImage(double[] center, double[][] spokes) {
    Box unit = Box.symmetric(Vectors.filled(spokes.length, 1));
    return MinkowskiSum.of(
        LinearImage.of(Matrices.transpose(spokes), unit), Box.of(center, center));
  }

  /** A cube around the centre, cut by a half-space across the tip of each spoke. */
  private static ConvexSet cutBox(double[] center, double[][] spokes) {
    double[][] normals = Stream.of(spokes).map(Vectors::unit).toArray(double[][]::new);
    double[] offsets = new double[spokes.length];
    Arrays.setAll(offsets, i -> Vectors.dot(normals[i], Vectors.plus(center, spokes[i])));
    double[] halfWidths = Vectors.filled(center.length, Matrices.maxAbs(spokes));
    return Polytope.of(normals, offsets)
        .intersect(box(center, new double[][] {halfWidths}).boundingBox());
  }

  RandomSet scaledAboutCenter(double factor) {
    return new RandomSet(center, Matrices.scale(factor, spokes), form);
  }

  RandomSet scaledAboutOrigin(double factor) {
    return new RandomSet(Vectors.scaled(factor, center), Matrices.scale(factor, spokes), form);
  }

  /** Returns about how far the set reaches from its centre. */
  double size() {
    return Matrices.maxAbs(spokes);
  }

  boolean isPoint() {
    return size() == 0;
  }

  double[] farthestAlong(double[] direction) {
    if (set instanceof Ellipsoid) {
      // The shape matrix of a flat ellipsoid gives points that are off its plane by rounding.
      return Vectors.plus(
          center, Matrices.times(Vectors.unit(Matrices.times(spokes, direction)), spokes));
    }
    double[] point = new double[center.length];
    set.supportPoint(direction.clone(), point);
    return point;
  }

  /** Returns a point that is most likely outside, by up to some times the set's size. */
  double[] outlier(Random random, double mostTimes) {
    double[] direction = Plants.gaussian(random, center.length);
    double distance = (size() + 1e-4) * Math.pow(mostTimes, random.nextDouble(-0.5, 1));
    return Vectors.plus(
        farthestAlong(direction), Vectors.scaled(distance, Vectors.unit(direction)));
  }

  @Override
  public String toString() {
    return set.getClass().getSimpleName() + Arrays.toString(center) + Arrays.deepToString(spokes);
  }
}
