package org.tubempc.rpi;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;

/** A state of a set and a disturbance that together lead out of it. Immutable. */
public final class Escape {
  private final double[] state;
  private final double[] disturbance;
  private final double[] successor;
  private final int row;

  Escape(double[][] a, double[] state, double[] disturbance, int row) {
    this.state = state;
    this.disturbance = disturbance;
    this.row = row;
    successor = disturbance.clone();
    Matrices.multiplyAdd(a, state, successor);
  }

  /** Returns x, a point of the set. */
  public double[] state() {
    return state.clone();
  }

  /** Returns w, a point of W. */
  public double[] disturbance() {
    return disturbance.clone();
  }

  /** Returns Ax + w, which is outside the set. */
  public double[] successor() {
    return successor.clone();
  }

  /** Returns the row of the set, counted from 0, that the successor breaks. */
  public int row() {
    return row;
  }

  @Override
  public String toString() {
    return "x = "
        + Text.vector(state)
        + " and w = "
        + Text.vector(disturbance)
        + " lead to "
        + Text.vector(successor);
  }
}
