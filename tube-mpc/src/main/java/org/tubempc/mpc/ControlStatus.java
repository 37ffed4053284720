package org.tubempc.mpc;

/** Where the input of a step came from. Every status comes with an input inside its limits. */
public enum ControlStatus {
  /** The QP was solved. */
  OPTIMAL,

  /**
   * The iteration budget ran out or the solver failed, so the last plan was shifted by one step.
   * The guarantee holds.
   */
  FALLBACK,

  /**
   * No feasible plan was found from this state. The input keeps its limits, and makes the violation
   * of the others least. There is no guarantee.
   */
  RECOVERING
}
