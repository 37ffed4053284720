package org.tubempc.mpc;

/** How a tube tightens the limits along a plan. */
public enum Shape {
  /** Every stage alike, by one invariant set of the error (Mayne, Seron and Rakovic 2005). */
  RIGID,

  /**
   * Each stage only by what the disturbance can have done by then. A plan starts at the state
   * itself (Chisci, Rossiter and Zappa 2001).
   */
  GROWING
}
