package org.tubempc.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;

/** EJML's factorisations, with the scaling and the checks that it leaves to its caller. */
public final class Decompositions {
  private static final double SOLVE_TOLERANCE = 1e-8;
  private static final double RANK_TOLERANCE = 1e-10;
  private static final double STABILITY_MARGIN = 1e-10;
  private static final int BALANCING_SWEEPS = 20;
  private static final double DEFINITENESS = 1e-12;

  private Decompositions() {}

  /** Returns X with AX = B, or null if A is singular to working precision. */
  public static double @Nullable [][] trySolve(double[][] a, double[][] b) {
    double[] scale = balance(a);
    double[] inverse = Vectors.reciprocal(scale);
    double[] ones = Vectors.filled(b[0].length, 1);
    double[][] left = Matrices.scale(inverse, a, scale);
    double[][] right = Matrices.scale(inverse, b, ones);
    var solution = new DMatrixRMaj(a.length, ones.length);
    boolean solved = CommonOps_DDRM.solve(new DMatrixRMaj(left), new DMatrixRMaj(right), solution);
    double[][] x = Matrices.rows(solution);
    double residual = Matrices.maxAbs(Matrices.minus(Matrices.times(left, x), right));
    double size = Matrices.maxAbs(left) * Matrices.maxAbs(x) + Matrices.maxAbs(right);
    boolean accurate = Double.isFinite(size) && residual <= SOLVE_TOLERANCE * size;
    return solved && accurate ? Matrices.scale(scale, x, ones) : null;
  }

  /** Returns X with AX = B, for an A that is regular in exact arithmetic. */
  public static double[][] solve(double[][] a, double[][] b) {
    double[][] x = trySolve(a, b);
    if (x == null) {
      throw illConditioned();
    }
    return x;
  }

  /** Returns the inverse of an A that is regular in exact arithmetic. */
  public static double[][] invert(double[][] a) {
    return solve(a, Matrices.identity(a.length));
  }

  /** Returns the inverse of a regular upper triangular matrix. */
  public static double[][] invertUpper(double[][] upper) {
    var transposed = new DMatrixRMaj(Matrices.transpose(upper));
    TriangularSolver_DDRM.invertLower(transposed.data, upper.length);
    return Matrices.transpose(Matrices.rows(transposed));
  }

  /** Returns the upper triangular U with U'U = A, for a positive definite A. */
  public static double[][] cholesky(double[][] a) {
    var decomposition = DecompositionFactory_DDRM.chol(a.length, false);
    if (!decomposition.decompose(new DMatrixRMaj(a))) {
      throw illConditioned();
    }
    return Matrices.rows(decomposition.getT(null));
  }

  /** Returns the smallest eigenvalue of a symmetric matrix. */
  public static double smallestEigenvalue(double[][] symmetric) {
    return Arrays.stream(eigenvalues(symmetric, true))
        .mapToDouble(Complex_F64::getReal)
        .min()
        .orElseThrow();
  }

  /**
   * Returns whether a symmetric matrix is positive definite by more than rounding, in any units.
   */
  public static boolean isDefinite(double[][] symmetric) {
    double[] scale = Matrices.unitDiagonalScale(symmetric);
    return smallestEigenvalue(Matrices.symmetrize(Matrices.scale(scale, symmetric, scale)))
        > DEFINITENESS;
  }

  /** Returns the largest magnitude of an eigenvalue. */
  public static double spectralRadius(double[][] a) {
    if (a.length == 2) {
      double mean = (a[0][0] + a[1][1]) / 2;
      double halfDifference = (a[0][0] - a[1][1]) / 2;
      double discriminant = halfDifference * halfDifference + a[0][1] * a[1][0];
      return discriminant >= 0
          ? Math.abs(mean) + Math.sqrt(discriminant)
          : Math.sqrt(mean * mean - discriminant);
    }
    double[] scale = balance(a);
    double radius = 0;
    for (Complex_F64 value :
        eigenvalues(Matrices.scale(Vectors.reciprocal(scale), a, scale), false)) {
      radius = Math.max(radius, value.getMagnitude());
    }
    return radius;
  }

  /** Returns the angle, from 0 to pi, of an eigenvalue of the largest magnitude. */
  public static double dominantAngle(double[][] a) {
    double[] scale = balance(a);
    Complex_F64 largest = new Complex_F64();
    for (Complex_F64 value :
        eigenvalues(Matrices.scale(Vectors.reciprocal(scale), a, scale), false)) {
      largest = value.getMagnitude() > largest.getMagnitude() ? value : largest;
    }
    return StrictMath.atan2(Math.abs(largest.imaginary), largest.real);
  }

  /** Returns whether a spectral radius is below 1 by more than rounding. */
  public static boolean isStable(double radius) {
    return radius < 1 - STABILITY_MARGIN;
  }

  private static Complex_F64[] eigenvalues(double[][] a, boolean symmetric) {
    var decomposition = DecompositionFactory_DDRM.eig(a.length, false, symmetric);
    if (!decomposition.decompose(new DMatrixRMaj(a))) {
      throw illConditioned();
    }
    var values = new Complex_F64[a.length];
    Arrays.setAll(values, decomposition::getEigenvalue);
    return values;
  }

  /** Returns an orthonormal basis of {x : Ax = 0}, one vector a row. */
  public static double[][] nullSpace(double[][] a) {
    int width = a[0].length;
    var svd = DecompositionFactory_DDRM.svd(false, true, false);
    // Zero rows make the matrix at least square, so that every column has a singular value.
    if (!svd.decompose(
        new DMatrixRMaj(Matrices.block(a, 0, 0, Math.max(a.length, width), width)))) {
      throw illConditioned();
    }
    double[] singular = svd.getSingularValues();
    double[][] vectors = Matrices.rows(svd.getV(null, true));
    double threshold = RANK_TOLERANCE * Vectors.maxAbs(singular);
    return IntStream.range(0, width)
        .filter(i -> singular[i] <= threshold)
        .mapToObj(i -> vectors[i])
        .toArray(double[][]::new);
  }

  /** Returns s for which diag(s)^-1 A diag(s) has rows and columns of like size (Osborne). */
  public static double[] balance(double[][] a) {
    double[] scale = Vectors.filled(a.length, 1);
    boolean changed = true;
    for (int sweep = 0; changed && sweep < BALANCING_SWEEPS; sweep++) {
      changed = false;
      for (int i = 0; i < a.length; i++) {
        double row = 0;
        double column = 0;
        for (int j = 0; j < a.length; j++) {
          row += Math.abs(a[i][j]) * scale[j] / scale[i];
          column += Math.abs(a[j][i]) * scale[i] / scale[j];
        }
        double ratio = row / column;
        if (ratio > 0 && Double.isFinite(ratio) && (ratio >= 4 || ratio <= 0.25)) {
          scale[i] = Math.scalb(scale[i], Math.getExponent(ratio) / 2);
          changed = true;
        }
      }
    }
    return scale;
  }

  private static NoSolutionException illConditioned() {
    return new NoSolutionException(
        "the problem is too ill-conditioned for double precision;"
            + " choose units that bring the numbers closer together");
  }

  /**
   * Returns an orthonormal basis of the rows of A, less the directions of singular values up to a
   * floor.
   */
  public static double[][] rowSpace(double[][] a, double floor) {
    // A column of zeros is left out, so that it is exactly zero in every vector.
    double[][] columns = Matrices.transpose(a);
    int[] used =
        IntStream.range(0, columns.length).filter(j -> Vectors.maxAbs(columns[j]) > 0).toArray();
    if (used.length == 0) {
      return new double[0][];
    }
    var svd = DecompositionFactory_DDRM.svd(true, false, true);
    if (!svd.decompose(
        new DMatrixRMaj(Arrays.stream(used).mapToObj(j -> columns[j]).toArray(double[][]::new)))) {
      throw illConditioned();
    }
    double[] singular = Arrays.copyOf(svd.getSingularValues(), svd.numberOfSingularValues());
    double[][] vectors = Matrices.rows(svd.getU(null, true));
    return Arrays.stream(Vectors.ascendingOrder(Vectors.negated(singular)))
        .filter(i -> singular[i] > floor)
        .mapToObj(
            i -> {
              double[] vector = new double[columns.length];
              IntStream.range(0, used.length).forEach(k -> vector[used[k]] = vectors[i][k]);
              return vector;
            })
        .toArray(double[][]::new);
  }

  /**
   * Returns rows L with L'L = A, for a symmetric A that is positive semidefinite but for rounding.
   */
  public static double[][] squareRoot(double[][] a) {
    double[] scale = Matrices.unitDiagonalScale(a);
    var decomposition = DecompositionFactory_DDRM.eig(a.length, true, true);
    if (!decomposition.decompose(
        new DMatrixRMaj(Matrices.symmetrize(Matrices.scale(scale, a, scale))))) {
      throw illConditioned();
    }
    double[][] rows = new double[a.length][a.length];
    for (int k = 0; k < a.length; k++) {
      double length = Math.sqrt(Math.max(0, decomposition.getEigenvalue(k).getReal()));
      for (int j = 0; j < a.length; j++) {
        rows[k][j] = a[j][j] > 0 ? length * decomposition.getEigenVector(k).get(j) / scale[j] : 0;
      }
    }
    return rows;
  }
}
