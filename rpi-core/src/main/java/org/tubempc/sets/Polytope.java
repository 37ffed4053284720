package org.tubempc.sets;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrix;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.PolyhedronLp;
import org.tubempc.internal.lp.SupportLp;

/**
 * The set Fx &lt;= g. It may be empty, flat or unbounded. Rows keep their order and scale, and
 * nothing is solved until a method needs it.
 */
public final class Polytope implements Polyhedron {
  private static final double REDUNDANCY_TOLERANCE = 1e-12;

  private final double[][] normals;
  private final double[] offsets;
  private final int dimension;
  private volatile @Nullable PolyhedronLp lp;

  Polytope(double[][] normals, double[] offsets, int dimension) {
    this.normals = normals;
    this.offsets = offsets;
    this.dimension = dimension;
  }

  /** Returns the set Fx &lt;= g, for finite F and g. */
  public static Polytope of(double[][] f, double[] g) {
    double[][] normals = Checks.matrix("F", f);
    Checks.finite("g", g, normals.length);
    return new Polytope(normals, g.clone(), normals[0].length);
  }

  /** Returns the set Fx &lt;= g, for finite F and g. */
  public static Polytope of(DMatrix f, double[] g) {
    return of(Matrices.rows(f), g);
  }

  /** Returns the set without any row. */
  public static Polytope wholeSpace(int dimension) {
    return new Polytope(
        new double[0][],
        new double[0],
        Checks.inRange("dimension", dimension, 1, Integer.MAX_VALUE));
  }

  /** Returns F. */
  public double[][] normals() {
    return Matrices.copy(normals);
  }

  /** Returns one entry of F. */
  public double normal(int row, int coordinate) {
    return normals[row][coordinate];
  }

  /** Returns g. */
  public double[] offsets() {
    return offsets.clone();
  }

  /** Returns one entry of g. */
  public double offset(int row) {
    return offsets[row];
  }

  /** Returns the number of rows. */
  public int rowCount() {
    return offsets.length;
  }

  @Override
  public int dimension() {
    return dimension;
  }

  /** Solves one LP. */
  @Override
  public double support(double[] direction) {
    Checks.finite("direction", direction, dimension);
    return lp().support(direction);
  }

  /** Solves one LP. */
  @Override
  public void supportPoint(double[] direction, double[] point) {
    Checks.finite("direction", direction, dimension);
    Checks.count("point", "entries", point.length, dimension);
    ConvexSets.requireFinite(lp().supportPoint(direction, point), direction);
  }

  @Override
  public boolean contains(double[] point, double tolerance) {
    Checks.finite("point", point, dimension);
    for (int i = 0; i < offsets.length; i++) {
      double excess = Vectors.dot(normals[i], point) - offsets[i];
      if (excess > 0 && excess > tolerance * rowSize(i, point)) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether another set lies in this one, from one support a row. An empty set does. */
  public boolean contains(ConvexSet other) {
    double[] supports = supportsOf(other);
    for (int i = 0; i < offsets.length; i++) {
      double excess = supports[i] - offsets[i];
      if (excess > 0 && excess > Membership.DEFAULT_TOLERANCE * rowSize(i, new double[dimension])) {
        return false;
      }
    }
    return true;
  }

  // A plane through the origin takes its size from the set as a whole.
  private double rowSize(int row, double[] point) {
    double size = Math.abs(offsets[row]) + Vectors.absDot(normals[row], point);
    return offsets[row] == 0 ? size + lp().rows().length(row) : size;
  }

  /** Returns whether no point meets all rows, from one LP. A flat set is not empty. */
  public boolean isEmpty() {
    return lp().isEmpty();
  }

  /** Returns whether the set fits in a finite box, from n + 1 LPs. An empty set does. */
  public boolean isBounded() {
    for (int j = 0; j < dimension; j++) {
      if (support(Vectors.axis(dimension, j, 1)) == Double.POSITIVE_INFINITY) {
        return false;
      }
    }
    double[] opposite = Vectors.scaled(-1, Vectors.reciprocal(lp().rows().scale()));
    return support(opposite) < Double.POSITIVE_INFINITY;
  }

  /** Returns the intersection: the rows of this set and then those of the other. */
  public Polytope intersect(Polyhedron other) {
    Checks.count("other", "dimensions", other.dimension(), dimension);
    Polytope second = other.toPolytope();
    return new Polytope(
        Matrices.above(normals, second.normals),
        Vectors.concat(offsets, second.offsets),
        dimension);
  }

  /**
   * Returns the Pontryagin difference {x : x + other lies in this set}, which has the same normals
   * and the offsets g - h_other(F). It is empty if the other set does not fit, and the whole space
   * if the other set is empty.
   */
  public Polytope minus(ConvexSet other) {
    double[] remaining = offsets.clone();
    Vectors.addScaled(-1, supportsOf(other), remaining);
    for (double offset : remaining) {
      if (Double.isInfinite(offset)) {
        return offset > 0 ? wholeSpace(dimension) : empty();
      }
    }
    return new Polytope(normals, remaining, dimension);
  }

  /**
   * Returns the same set without the rows that the others imply, from one LP a row. An empty set
   * becomes the single row 0 &lt;= -1.
   */
  public Polytope withoutRedundantRows() {
    if (isEmpty()) {
      return empty();
    }
    var solver = new SupportLp(dimension);
    double[] kept = offsets.clone();
    for (int i = offsets.length - 1; i >= 0; i--) {
      kept[i] = Double.POSITIVE_INFINITY;
      solver.bind(lp().rows(), kept);
      boolean optimal = solver.maximize(normals[i]) == SupportLp.Outcome.OPTIMAL;
      if (!optimal || solver.value() > offsets[i] + REDUNDANCY_TOLERANCE * solver.valueScale()) {
        kept[i] = offsets[i];
      }
    }
    int[] rows = IntStream.range(0, kept.length).filter(i -> Double.isFinite(kept[i])).toArray();
    return new Polytope(
        Arrays.stream(rows).mapToObj(i -> normals[i]).toArray(double[][]::new),
        Arrays.stream(rows).mapToDouble(i -> offsets[i]).toArray(),
        dimension);
  }

  /**
   * Returns the centre of a largest ball inside the set, from one LP. For a flat set that ball is a
   * point.
   *
   * @throws NoSolutionException if the set is empty, or holds balls of every size
   */
  public double[] chebyshevCenter() {
    return Arrays.copyOf(largestBall(), dimension);
  }

  /**
   * Returns the radius of a largest ball inside the set, from one LP.
   *
   * @throws NoSolutionException if the set is empty, or holds balls of every size
   */
  public double chebyshevRadius() {
    return Math.max(0, largestBall()[dimension]);
  }

  // max r subject to F_i x + |F_i| r <= g_i
  private double[] largestBall() {
    if (isEmpty()) {
      throw new NoSolutionException("the set is empty, so it has no centre");
    }
    double[][] lifted = new double[normals.length][];
    Arrays.setAll(lifted, i -> Vectors.concat(normals[i], new double[] {Vectors.norm(normals[i])}));
    double[] ball = new double[dimension + 1];
    double[] radius = Vectors.axis(dimension + 1, dimension, 1);
    if (!Double.isFinite(
        new PolyhedronLp(lifted, offsets, dimension + 1).supportPoint(radius, ball))) {
      throw new NoSolutionException("the set holds balls of every size, so it has no centre");
    }
    return ball;
  }

  @Override
  public Polytope toPolytope() {
    return this;
  }

  private double[] supportsOf(ConvexSet other) {
    Checks.count("other", "dimensions", other.dimension(), dimension);
    return Arrays.stream(normals).mapToDouble(row -> other.support(row.clone())).toArray();
  }

  private Polytope empty() {
    return new Polytope(new double[1][dimension], new double[] {-1}, dimension);
  }

  private PolyhedronLp lp() {
    PolyhedronLp prepared = lp;
    if (prepared == null) {
      prepared = new PolyhedronLp(normals, offsets, dimension);
      lp = prepared;
    }
    return prepared;
  }

  @Override
  public String toString() {
    return "Polytope of " + offsets.length + " rows in " + dimension + " dimensions";
  }
}
