package org.tubempc.mpc.internal.design.tube;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Riccati;

/** How fast the powers of a stable matrix decay, with each coordinate scaled by its size. */
final class Decay {
  private static final int MOST_DOUBLINGS = 24;
  private static final double FASTEST_RATE = 0.5;

  private final double[][] scaled;
  private final double[] sizes;

  /** Takes a typical size for each coordinate. Any further sizes are ignored. */
  Decay(double[][] loop, double[] sizes) {
    this.sizes = Arrays.copyOf(sizes, loop.length);
    scaled = Matrices.scale(Vectors.reciprocal(this.sizes), loop, this.sizes);
  }

  /** Returns about how many stages it takes until no entry of the loop's power is above a share. */
  int stagesUntil(double share) {
    List<double[][]> powers = new ArrayList<>();
    powers.add(scaled);
    for (int p = 0; p < MOST_DOUBLINGS && Matrices.maxAbs(powers.get(p)) > share; p++) {
      powers.add(Matrices.times(powers.get(p), powers.get(p)));
    }
    int stages = 0;
    double[][] reached = Matrices.identity(scaled.length);
    for (int p = powers.size() - 2; p >= 0; p--) {
      double[][] further = Matrices.times(reached, powers.get(p));
      if (Matrices.maxAbs(further) > share) {
        reached = further;
        stages += 1 << p;
      }
    }
    return stages + 1;
  }

  /** Returns a factor between the spectral radius and 1. */
  double rate() {
    return Math.max(FASTEST_RATE, StrictMath.pow(Decompositions.spectralRadius(scaled), 0.75));
  }

  /**
   * Returns X such that sqrt(r X r') shrinks by the rate whenever a row r is multiplied by the
   * loop. That norm is at least the length of the row in units of the sizes.
   */
  double[][] rowMetric(double rate) {
    return Matrices.scale(sizes, scaledMetric(rate), sizes);
  }

  private double[][] scaledMetric(double rate) {
    double[][] faster = Matrices.scale(1 / rate, Matrices.transpose(scaled));
    return Riccati.lyapunov(faster, Matrices.identity(sizes.length));
  }

  /**
   * Returns sqrt(c' X^-1 c) for each column c, which is the most that r c can be for a row of norm
   * 1 under the {@link #rowMetric} of the {@link #rate}. If X is too ill-conditioned for that, it
   * returns the {@link #columnLengths}, which are never less.
   */
  double[] dualLengths(double[][] matrix) {
    double[][] metric = scaledMetric(rate());
    double[][] shrunk =
        Matrices.congruence(Matrices.scale(1 / rate(), Matrices.transpose(scaled)), metric);
    double[][] columns =
        Matrices.scale(Vectors.reciprocal(sizes), matrix, Vectors.filled(matrix[0].length, 1));
    double[][] solved = Decompositions.trySolve(metric, columns);
    if (solved == null
        || !Decompositions.isDefinite(Matrices.symmetrize(Matrices.minus(metric, shrunk)))) {
      return columnLengths(matrix);
    }
    double[][] squares = Matrices.times(Matrices.transpose(columns), solved);
    double[] lengths = new double[squares.length];
    Arrays.setAll(lengths, j -> Math.sqrt(Math.abs(squares[j][j])));
    return lengths;
  }

  /** Returns the length of each column in units of the sizes. */
  double[] columnLengths(double[][] matrix) {
    double[] back = Vectors.reciprocal(sizes);
    return Arrays.stream(Matrices.transpose(matrix))
        .mapToDouble(column -> Vectors.norm(Vectors.times(column, back)))
        .toArray();
  }
}
