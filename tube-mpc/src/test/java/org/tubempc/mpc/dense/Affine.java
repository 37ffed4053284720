package org.tubempc.mpc.dense;

import java.util.HashMap;
import java.util.Map;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/** A vector that is an affine function of the variables of a {@link DenseQp}. Immutable. */
final class Affine {
  /** For each block of variables, by its first index, the matrix that it is multiplied by. */
  final Map<Integer, double[][]> terms;

  final double[] constant;

  Affine(Map<Integer, double[][]> terms, double[] constant) {
    this.terms = terms;
    this.constant = constant;
  }

  static Affine of(double[] constant) {
    return new Affine(Map.of(), constant);
  }

  int length() {
    return constant.length;
  }

  /** Returns a matrix times this. */
  Affine through(double[][] matrix) {
    Map<Integer, double[][]> mapped = new HashMap<>();
    terms.forEach((first, term) -> mapped.put(first, Matrices.times(matrix, term)));
    return new Affine(mapped, Matrices.times(matrix, constant));
  }

  Affine plus(Affine other) {
    return plus(1, other);
  }

  private Affine plus(double factor, Affine other) {
    Map<Integer, double[][]> sum = new HashMap<>(terms);
    other.terms.forEach(
        (first, term) -> sum.merge(first, Matrices.scale(factor, term), Matrices::plus));
    return new Affine(sum, Vectors.plus(constant, Vectors.scaled(factor, other.constant)));
  }

  Affine plus(double[] shift) {
    return new Affine(terms, Vectors.plus(constant, shift));
  }

  Affine minus(Affine other) {
    return plus(-1, other);
  }

  Affine minus(double[] shift) {
    return plus(Vectors.negated(shift));
  }

  Affine entries(int from, int count) {
    return through(Matrices.block(Matrices.identity(length()), from, 0, count, length()));
  }

  Affine above(Affine other) {
    double[][] identity = Matrices.identity(length() + other.length());
    return through(Matrices.block(identity, 0, 0, identity.length, length()))
        .plus(
            other.through(Matrices.block(identity, 0, length(), identity.length, other.length())));
  }

  double[] at(double[] variables) {
    double[] value = constant.clone();
    terms.forEach(
        (first, term) -> {
          for (int i = 0; i < value.length; i++) {
            value[i] += Vectors.dot(term[i], 0, variables, first, term[i].length);
          }
        });
    return value;
  }

  /** Returns the coefficients of one entry on all of so many variables. */
  double[] row(int entry, int variables) {
    double[] row = new double[variables];
    terms.forEach(
        (first, term) -> System.arraycopy(term[entry], 0, row, first, term[entry].length));
    return row;
  }
}
