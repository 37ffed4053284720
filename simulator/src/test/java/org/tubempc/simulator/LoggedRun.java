package org.tubempc.simulator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.log.Log;

/** A random stable plant with known boxes, written out by hand, and a log of it. */
final class LoggedRun {
  final int n;
  final int m;
  final int p;
  final double[][] a;
  final double[][] b;
  final double[][] c;
  final double[] w;
  final double[] v;
  final Random random;

  /** Whether w and v are drawn from the corners of their boxes. */
  boolean corners;

  double[] x;

  LoggedRun(long seed, int n, int m, int p) {
    this.n = n;
    this.m = m;
    this.p = p;
    random = new Random(seed * 7919);
    double[][] raw = gaussian(n, n);
    a = Matrices.scale(random.nextDouble(0.5, 0.97) / Decompositions.spectralRadius(raw), raw);
    b = gaussian(n, m);
    c = gaussian(p, n);
    double size = Math.pow(10, random.nextDouble(-2.5, -1.5));
    w = random.doubles(n, 0.3 * size, size).toArray();
    v =
        Vectors.scaled(
            size * Math.pow(10, random.nextDouble(-0.7, 0.7)), random.doubles(p, 0.5, 1).toArray());
    x = new double[n];
  }

  private double[][] gaussian(int rows, int columns) {
    return Stream.generate(
            () -> DoubleStream.generate(random::nextGaussian).limit(columns).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  private double[] drawn(double[] halfWidths) {
    return Arrays.stream(halfWidths)
        .map(half -> half * (corners ? (random.nextBoolean() ? 1 : -1) : random.nextDouble(-1, 1)))
        .toArray();
  }

  double[] measure() {
    return Vectors.plus(Matrices.times(c, x), drawn(v));
  }

  void move(double[] u) {
    x = Vectors.plus(Vectors.plus(Matrices.times(a, x), Matrices.times(b, u)), drawn(w));
  }

  /**
   * Returns rows of the time, u and y, under inputs that jump now and then within +-1. The plant
   * stays at the last.
   */
  double[][] rows(int count) {
    double[][] rows = new double[count][];
    double[] u = new double[m];
    for (int k = 0; k < count; k++) {
      if (k > 0) {
        move(u);
      }
      Arrays.setAll(u, j -> random.nextInt(10) == 0 ? random.nextDouble(-1, 1) : u[j]);
      rows[k] = Vectors.concat(new double[] {k}, Vectors.concat(u, measure()));
    }
    return rows;
  }

  List<String> headings() {
    return Stream.of(List.of("time"), Text.numbered("u", m), Text.numbered("y", p))
        .flatMap(List::stream)
        .toList();
  }

  Log log(double[][] rows) {
    return Log.of(headings(), rows)
        .withInputs(Text.numbered("u", m).toArray(String[]::new))
        .withOutputs(Text.numbered("y", p).toArray(String[]::new));
  }

  static Path write(Path file, List<String> headings, double[][] rows) throws IOException {
    return Files.write(
        file,
        Stream.concat(
                Stream.of(String.join(",", headings)),
                Stream.of(rows).map(row -> Arrays.toString(row).replaceAll("[\\[\\]]", "")))
            .toList());
  }

  static String box(double[] halfWidths) {
    return "{lower: "
        + Arrays.toString(Vectors.negated(halfWidths))
        + ", upper: "
        + Arrays.toString(halfWidths)
        + "}";
  }

  /** Returns a problem file with this plant, and any W. */
  String problem(String disturbance) {
    return Text.format(
        "system: {A: %s, B: %s}%nmeasurement: {C: %s, noise: %s}%ndisturbance: %s%n",
        Arrays.deepToString(a),
        Arrays.deepToString(b),
        Arrays.deepToString(c),
        box(v),
        disturbance);
  }
}
