package org.tubempc.mpc.internal.design.tube;

import org.tubempc.sets.ConvexSet;

/** A box over bounds that its owner changes in place, so that it must never reach a user. */
final class ChangingBox implements ConvexSet {
  private final double[] lower;
  private final double[] upper;
  private final int dimension;

  /** Reads a prefix of the bounds, without copying them. */
  ChangingBox(double[] lower, double[] upper, int dimension) {
    this.lower = lower;
    this.upper = upper;
    this.dimension = dimension;
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public double support(double[] direction) {
    double sum = 0;
    for (int j = 0; j < dimension; j++) {
      sum += direction[j] * corner(direction, j);
    }
    return sum;
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    for (int j = 0; j < dimension; j++) {
      point[j] = corner(direction, j);
    }
  }

  private double corner(double[] direction, int coordinate) {
    return direction[coordinate] >= 0 ? upper[coordinate] : lower[coordinate];
  }
}
