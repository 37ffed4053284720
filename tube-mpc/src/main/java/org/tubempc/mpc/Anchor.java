package org.tubempc.mpc;

/** How a plan's first nominal state z_0 is chosen. */
public enum Anchor {
  /** z_0 is a variable, with x - z_0 in the tube (Mayne, Seron and Rakovic 2005). */
  OPTIMIZED,

  /**
   * z_0 is the last plan's z_1, so the QP has no rows of the tube. It is optimised only when there
   * is no such plan, the design switches, or x has left the tube.
   */
  PROPAGATED
}
