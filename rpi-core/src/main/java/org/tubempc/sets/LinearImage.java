package org.tubempc.sets;

import org.ejml.data.DMatrix;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scratch;
import org.tubempc.internal.Text;

/** The lazy set {Ex : x in a set}, with support h(E'c). */
public final class LinearImage implements ConvexSet {
  private final double[][] map;
  private final ConvexSet set;

  private LinearImage(double[][] map, ConvexSet set) {
    this.map = map;
    this.set = set;
  }

  /** Returns the image of a set under E, which has one column for each of its coordinates. */
  public static LinearImage of(double[][] map, ConvexSet set) {
    double[][] rows = Checks.matrix("map", map);
    Checks.count("map", "columns", rows[0].length, set.dimension());
    return new LinearImage(rows, set);
  }

  /** Returns the image of a set under E, which has one column for each of its coordinates. */
  public static LinearImage of(DMatrix map, ConvexSet set) {
    return of(Matrices.rows(map), set);
  }

  /** Returns E. */
  public double[][] map() {
    return Matrices.copy(map);
  }

  /** Returns the set that is mapped. */
  public ConvexSet set() {
    return set;
  }

  @Override
  public int dimension() {
    return map.length;
  }

  @Override
  public double support(double[] direction) {
    double[] pulledBack = pullBack(direction);
    double support = set.support(pulledBack);
    Scratch.release(pulledBack);
    return support;
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    Checks.count("point", "entries", point.length, map.length);
    double[] pulledBack = pullBack(direction);
    double[] source = Scratch.borrow(pulledBack.length);
    set.supportPoint(pulledBack, source);
    Matrices.multiply(map, source, point);
    Scratch.release(source);
    Scratch.release(pulledBack);
  }

  private double[] pullBack(double[] direction) {
    Checks.finite("direction", direction, map.length);
    double[] pulledBack = Scratch.borrow(map[0].length);
    Matrices.multiply(direction, map, pulledBack);
    return pulledBack;
  }

  @Override
  public String toString() {
    return "LinearImage under " + Text.matrix(map) + " of " + set;
  }
}
