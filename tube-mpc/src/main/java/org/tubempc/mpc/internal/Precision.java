package org.tubempc.mpc.internal;

/**
 * The arithmetic that a design is for, with the constants of its tables that depend on it. Only an
 * export is ever for single precision.
 */
public enum Precision {
  DOUBLE,
  SINGLE;

  /** {@link Tolerances#LIMIT} in single precision. */
  static final double SINGLE_LIMIT = 2e-5;

  /** Returns the value for this precision. */
  public double choose(double inDouble, double inSingle) {
    return this == DOUBLE ? inDouble : inSingle;
  }

  /** Returns the distance from 1 to the next number. */
  public double ulp() {
    return choose(Math.ulp(1.0), Math.ulp(1.0f));
  }

  /**
   * Returns the share of its size by which each limit is tightened, so that the tolerances of a
   * plan and of its tube lie inside it. In double precision they are small enough to lie outside.
   */
  public double backOff() {
    return choose(0, 2 * SINGLE_LIMIT);
  }
}
