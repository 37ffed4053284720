package org.tubempc.mpc.network;

import org.tubempc.internal.Matrices;
import org.tubempc.sets.ConvexSet;

/** Adds {@code a x_from + own x_to} to the next state of {@code to}, while both are connected. */
public final class Coupling {
  private final String from;
  private final String to;
  private final double[][] a;
  private final double[][] own;

  /** What the source adds from its operating point, and the set of what it can add to that. */
  final double[] offset;

  final ConvexSet influence;

  Coupling(
      String from, String to, double[][] a, double[][] own, double[] offset, ConvexSet influence) {
    this.offset = offset;
    this.from = from;
    this.to = to;
    this.a = a;
    this.own = own;
    this.influence = influence;
  }

  /** Returns the subsystem that acts. */
  public String from() {
    return from;
  }

  /** Returns the subsystem that is acted on. */
  public String to() {
    return to;
  }

  /** Returns the matrix on the state of the subsystem that acts. */
  public double[][] a() {
    return Matrices.copy(a);
  }

  /** Returns the matrix on the state of the subsystem that is acted on. */
  public double[][] own() {
    return Matrices.copy(own);
  }
}
