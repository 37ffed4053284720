package org.tubempc.mpc.internal;

/**
 * Every tolerance of a step and of an update. The C export copies this table, and for single
 * precision takes the values that are marked {@link InSingle}.
 *
 * <p>The <em>size</em> of a limit is its bound plus the tube's width along it. That of a face of
 * the tube is its distance from the centre.
 */
public final class Tolerances {
  /** A plan is used only if it misses no limit by more than this share of its size. */
  @InSingle(Precision.SINGLE_LIMIT)
  public static final double LIMIT = 1e-9;

  /** After its first stage, a plan stays this share of the size inside an input limit. */
  @InSingle(1e-5)
  public static final double INPUT_RESERVE = 2e-10;

  /** An input limit at zero has no size, so the plan stays this share of its room inside it. */
  @InSingle(2e-5)
  public static final double ZERO_LIMIT_RESERVE = 1e-9;

  /** The error may be this share of a face's size outside the tube of a new plan. */
  @InSingle(6e-6)
  public static final double NEW_TUBE = 3e-10;

  /** The same for a shifted plan, which inherits the miss of the new one. */
  @InSingle(Precision.SINGLE_LIMIT)
  public static final double SHIFTED_TUBE = 1e-9;

  /** The rounding of a plan is charged this many times: for itself, and for its shifts. */
  public static final double ROUNDING_CHARGE = 2;

  /** Where the limits can bear it, the estimate of that rounding is made up to this much larger. */
  @InSingle(10)
  public static final double ROUNDING_HEADROOM = 1e3;

  /** A plan this much larger than the state and the target is charged even at a limit of zero. */
  public static final double HUGE_PLAN = 1e4;

  /** The rounding error of a short sum, as a share of its terms. */
  @InSingle(5e-7)
  public static final double SUM_ROUNDING = 2e-15;

  /** The solver leaves a row alone that is missed by less than this share of its size. */
  @InSingle(2e-6)
  public static final double SOLVED = 1e-10;

  /** The same for an input limit, which is to be missed by no more than rounding. */
  @InSingle(5e-7)
  public static final double SOLVED_INPUT = 1e-12;

  /** The solver may miss a row by this share of its solution's length, however thin the tube is. */
  @InSingle(2e-6)
  public static final double SOLVER_ERROR = 1e-12;

  /** The same for a row on a model's error, which its scale makes a hundred times as long. */
  @InSingle(5e-5)
  public static final double SCALE_ERROR = 1e-11;

  /**
   * To allow for the solver's error, a repair moves a face inwards by at most this share of its
   * size.
   */
  @InSingle(1e-2)
  public static final double LARGEST_BACK_OFF = 1e-4;

  /**
   * A w or an innovation raises an alarm only if it passes its bound by this share of the bound.
   */
  @InSingle(2e-5)
  public static final double ALARM = 1e-9;

  /** A w may pass it besides by this share of the terms of the prediction. */
  @InSingle(5e-7)
  public static final double DISTURBANCE_ROUNDING = 1e-14;

  /** The same for an innovation, in which the rounding of earlier steps lingers. */
  @InSingle(2e-5)
  public static final double INNOVATION_ROUNDING = 1e-12;

  /** A target may miss a limit by this share of its terms, and by the next of the limit's reach. */
  @InSingle(1e-5)
  public static final double TARGET_ROUNDING = 1e-12;

  @InSingle(1e-3)
  public static final double TARGET_MISS = 1e-6;

  /** In a recovery, a limit with a smaller part in a contradiction does not give way for it. */
  @InSingle(1e-4)
  public static final double SMALLEST_PART = 1e-9;

  /** A recovery this many times as large as the state would leave its first move to rounding. */
  @InSingle(1e4)
  public static final double FARTHEST_RECOVERY = 1e7;

  /** A larger argument would overflow when it is squared. */
  @InSingle(1e12)
  public static final double LARGEST_VALUE = 1e100;

  /** The solver may miss a safe wanted input by a move of this length. */
  public static final double WANTED_MISS = 1e-7;

  /** A wanted input that is farther out of reach than this move costs the solver its accuracy. */
  @InSingle(1e-1)
  public static final double NEAR_WANTED = 1e-3;

  /** A tube covers another W if no support of that exceeds its own by more than this share. */
  @InSingle(1e-6)
  public static final double COVERED = 1e-12;

  /** A tightened limit must keep this share of its size, or the terminal set has no interior. */
  @InSingle(1e-5)
  public static final double LEAST_INTERIOR = 1e-9;

  /** A steady state stays this share of a limit's range inside it: 1 - lambda in Limon et al. */
  public static final double STEADY_RESERVE = 0.01;

  /** The size of a limit at zero that no tube touches, as a share of its reach. */
  public static final double ZERO_LIMIT_SIZE = 1e-6;

  /** A bound this many times as far as all else stands for no limit. */
  public static final double NO_LIMIT = 1e6;

  /** An input this many times as far as a limit would lose that limit to rounding. */
  @InSingle(1e4)
  public static final double FARTHEST_INPUT = 1e10;

  /** A stage's tightening t_k counts as at most t if it exceeds t by under this share of it. */
  @InSingle(1e-6)
  public static final double NEGLIGIBLE_EXCESS = 1e-13;

  /** The size of a tube's face is at least this share of |P| |centre|, to allow for rounding. */
  public static final double LEAST_FACE_SIZE = 1e-3;

  /** In C, the iteration q &lt;- Hq + d ends once no offset changes by more than this share. */
  @InSingle(2e-7)
  public static final double TUBE_SETTLED = 4e-16;

  /** In C as in rpi-core, Hq + d &lt;= q may be missed by this share of its terms. */
  @InSingle(6e-7)
  public static final double CERTIFICATE = 1e-9;

  /** A violation below this share of the distance from the unconstrained optimum is rounding. */
  @InSingle(2e-7)
  public static final double QP_ROUNDING = 1e-13;

  /** A violation below this share of the size of the QP's variables is rounding. */
  @InSingle(1e-7)
  public static final double QP_ROUNDOFF = 1e-15;

  /** Rows that conflict by under this share of the distance from that optimum count as feasible. */
  @InSingle(2e-6)
  public static final double QP_NEAR_FEASIBLE = 1e-11;

  /**
   * A unit row depends on the active rows if its squared distance from their span is below this.
   */
  @InSingle(1e-10)
  public static final double QP_DEPENDENT = 1e-22;

  /** A warm start skips a row whose squared distance from that span is below this. */
  @InSingle(1e-6)
  public static final double QP_POOR_GUESS = 1e-10;

  /** The ratio test on the multipliers ignores a smaller pivot. */
  @InSingle(1e-6)
  public static final double QP_SMALLEST_PIVOT = 1e-13;

  /** Dropping an active row with a smaller coefficient in a dependent row leaves that dependent. */
  @InSingle(1e-5)
  public static final double QP_FREEING_PIVOT = 1e-11;

  /** Once the solver tolerates a violation to stop cycling, it tolerates at least this much. */
  @InSingle(1e-20)
  public static final double QP_LEAST_TOLERATED = 1e-30;

  /** The basis of the active rows may lose this much orthogonality before a second pass. */
  @InSingle(5e-6)
  public static final double QP_MOST_SKEW = 1e-13;

  /** A Gram-Schmidt remainder with a smaller squared length always gets a second pass. */
  @InSingle(1e-3)
  public static final double QP_SHORT_REMAINDER = 1e-6;

  /** A Gram-Schmidt remainder with a smaller squared length is rounding alone. */
  @InSingle(1e-13)
  public static final double QP_ZERO_REMAINDER = 1e-29;

  /** A row of a small dense QP, such as the target's, may be missed by this share of its bound. */
  @InSingle(5e-7)
  public static final double DENSE_ROW = 1e-13;

  /**
   * A point counts as in a convex hull if it is outside by under this share of the hull's width.
   */
  @InSingle(1e-5)
  public static final double IN_HULL = 1e-10;

  private Tolerances() {}
}
