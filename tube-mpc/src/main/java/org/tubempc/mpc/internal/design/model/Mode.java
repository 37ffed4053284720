package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;

/**
 * An eigenvalue of A, and how well some rows C see it. By the test of Popov, Belevitch and Hautus
 * they miss it if [A - lambda I; C] has a null vector.
 *
 * @param visibility the least singular value of that matrix, in balanced units
 * @param states those that have a part in its singular vector
 */
record Mode(double real, double imaginary, double visibility, List<Integer> states) {
  /** A repeated eigenvalue is only this accurate. */
  private static final double ACCURACY = 1e-5;

  private static final double LEAST_PART = 1e-4;
  private static final int MOST_STATES_NAMED = 8;

  /** Returns the mode on or outside the unit circle that the rows see least. */
  static Optional<Mode> leastSeenUnstable(double[][] a, double[][] rows) {
    return leastSeen(a, rows, magnitude -> magnitude >= 1 - ACCURACY);
  }

  /** Returns the mode on the unit circle that the rows see least. */
  static Optional<Mode> leastSeenOnCircle(double[][] a, double[][] rows) {
    return leastSeen(a, rows, magnitude -> Math.abs(magnitude - 1) <= ACCURACY);
  }

  private static Optional<Mode> leastSeen(double[][] a, double[][] rows, DoublePredicate counts) {
    double[] scale = Decompositions.balance(a);
    double[][] balanced = Matrices.scale(Vectors.reciprocal(scale), a, scale);
    double[][] unitRows =
        Arrays.stream(rows)
            .map(row -> Vectors.unit(Vectors.times(row, scale)))
            .toArray(double[][]::new);
    var eigen = DecompositionFactory_DDRM.eig(a.length, false, false);
    if (!eigen.decompose(new DMatrixRMaj(balanced))) {
      return Optional.empty();
    }
    return IntStream.range(0, a.length)
        .mapToObj(eigen::getEigenvalue)
        .filter(value -> value.imaginary >= 0 && counts.test(value.getMagnitude()))
        .flatMap(value -> of(value, balanced, unitRows).stream())
        .min(Comparator.comparingDouble(Mode::visibility));
  }

  // The complex matrix X + iY acts on p + iq as the real one [X -Y; Y X] does on (p, q).
  private static Optional<Mode> of(Complex_F64 value, double[][] a, double[][] rows) {
    int n = a.length;
    double[][] x = Matrices.above(Matrices.plusScaled(a, -value.real, Matrices.identity(n)), rows);
    double[][] y =
        Matrices.block(Matrices.scale(-value.imaginary, Matrices.identity(n)), 0, 0, x.length, n);
    double[][] whole =
        Matrices.above(Matrices.beside(x, Matrices.scale(-1, y)), Matrices.beside(y, x));
    var svd = DecompositionFactory_DDRM.svd(false, true, true);
    if (!svd.decompose(new DMatrixRMaj(whole))) {
      return Optional.empty();
    }
    double[] singular = Arrays.copyOf(svd.getSingularValues(), 2 * n);
    int least = Vectors.ascendingOrder(singular)[0];
    double[] vector = Matrices.rows(svd.getV(null, true))[least];
    List<Integer> states =
        IntStream.range(0, n)
            .filter(j -> Math.hypot(vector[j], vector[n + j]) > LEAST_PART)
            .boxed()
            .toList();
    return Optional.of(new Mode(value.real, value.imaginary, singular[least], states));
  }

  /** Returns whether the rows miss it, as far as rounding lets one tell. */
  boolean isHidden() {
    return visibility <= ACCURACY;
  }

  /** Returns words such as "the mode 0.6 +- 0.8i, of the states a and b". */
  String inWords(List<String> labels) {
    List<String> names = states.stream().limit(MOST_STATES_NAMED).map(labels::get).toList();
    int more = states.size() - names.size();
    int last = more > 0 ? names.size() : names.size() - 1;
    return Text.format(
        "the mode %s%s, of the %s",
        Text.number(Math.abs(real) <= ACCURACY ? 0 : real),
        imaginary <= ACCURACY ? "" : " +- " + Text.number(imaginary) + "i",
        last == 0
            ? "state " + names.get(0)
            : "states "
                + String.join(", ", names.subList(0, last))
                + " and "
                + (more > 0 ? more + " more" : names.get(last)));
  }
}
