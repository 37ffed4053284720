package org.tubempc.mpc.internal.planning;

/**
 * How far a plan may miss a row. Each is a share of that row's own size: for a limit its bound plus
 * the tube's width along it, and for a face of the tube its distance from the centre.
 */
final class Tolerances {
  /** The solver leaves a row alone that is missed by less. */
  static final double SOLVED = 1e-10;

  /** The same for an input limit, which is to be missed by no more than rounding. */
  static final double SOLVED_INPUT = 1e-12;

  /** A plan is used only if it misses no limit by more, the effect of its rounding included. */
  static final double LIMIT = 1e-9;

  /** The same for an input limit, where it is kept in reserve. */
  static final double INPUT_LIMIT = 2e-10;

  /** The state may be this far outside the tube of a new plan. */
  static final double NEW_TUBE = 3e-10;

  /** And this far outside that of a shifted one, which inherits the new plan's miss. */
  static final double SHIFTED_TUBE = 1e-9;

  /** The solver may miss a row by this share of its solution's length, however thin the tube is. */
  static final double SOLVER_ERROR = 1e-12;

  /** To allow for that, a face moves inwards by at most this share of its width. */
  static final double LARGEST_BACK_OFF = 1e-4;

  private Tolerances() {}
}
