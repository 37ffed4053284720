package org.tubempc.sets;

import java.util.List;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Scratch;
import org.tubempc.internal.Vectors;

/** The lazy set of sums of one point from each term. Its support is the sum of theirs. */
public final class MinkowskiSum implements ConvexSet {
  private final ConvexSet[] terms;

  private MinkowskiSum(ConvexSet[] terms) {
    this.terms = terms;
  }

  /** Returns the sum of one or more sets of equal dimension. */
  public static MinkowskiSum of(ConvexSet... terms) {
    return of(List.of(terms));
  }

  /** Returns the sum of one or more sets of equal dimension. */
  public static MinkowskiSum of(List<? extends ConvexSet> terms) {
    if (terms.isEmpty()) {
      throw new InvalidInputException("sum", "needs at least one set");
    }
    for (ConvexSet term : terms) {
      Checks.count("sum", "dimensions in a term", term.dimension(), terms.get(0).dimension());
    }
    return new MinkowskiSum(terms.toArray(ConvexSet[]::new));
  }

  /** Returns the terms. */
  public List<ConvexSet> terms() {
    return List.of(terms);
  }

  @Override
  public int dimension() {
    return terms[0].dimension();
  }

  @Override
  public double support(double[] direction) {
    double sum = 0;
    for (ConvexSet term : terms) {
      double support = term.support(direction);
      if (support == Double.NEGATIVE_INFINITY) {
        return support;
      }
      sum += support;
    }
    return sum;
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    terms[0].supportPoint(direction, point);
    double[] part = Scratch.borrow(point.length);
    for (int i = 1; i < terms.length; i++) {
      terms[i].supportPoint(direction, part);
      Vectors.addScaled(1, part, point);
    }
    Scratch.release(part);
  }

  @Override
  public String toString() {
    return "MinkowskiSum of " + terms();
  }
}
