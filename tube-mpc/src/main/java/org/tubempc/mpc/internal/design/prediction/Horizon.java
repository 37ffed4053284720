package org.tubempc.mpc.internal.design.prediction;

/**
 * The number of stages at which a plan may depart from the LQR law.
 *
 * @param automatic whether that is merely the most allowed, so that memory is taken as plans need
 *     it
 */
public record Horizon(int stages, boolean automatic) {
  /** The QP's factors can grow with the square of this. */
  private static final int MOST_MOVES = 5_000;

  private static final int MOST_AUTOMATIC_STAGES = 1_000;

  /** A soft limit can bind at every stage, so those of an automatic horizon would never be idle. */
  private static final int AUTOMATIC_SOFT_STAGES = 100;

  /** The fewest stages that a recovery looks at. */
  public static final int LEAST_RECOVERY_STAGES = 10;

  private static final int FIRST_AUTOMATIC_RECOVERY_STAGES = 32;

  /** What an automatic horizon and a recovery take ahead of need, in variables. */
  public static final int RESERVED_VARIABLES = 1_024;

  /** Returns the most stages that a recovery looks at. */
  public int recoveryStages() {
    return Math.max(LEAST_RECOVERY_STAGES, stages + 1);
  }

  /** Returns how many it looks at first. */
  public int firstRecoveryStages() {
    return automatic
        ? Math.min(recoveryStages(), FIRST_AUTOMATIC_RECOVERY_STAGES)
        : recoveryStages();
  }

  /** Returns the most stages for a plant with so many inputs. */
  public static int longest(int inputs) {
    return Math.max(1, MOST_MOVES / inputs);
  }

  /** Returns the automatic horizon for a plant with so many inputs. */
  public static Horizon automaticFor(int inputs) {
    return new Horizon(Math.min(MOST_AUTOMATIC_STAGES, longest(inputs)), true);
  }

  /** Returns for how many of a QP's variables memory is taken ahead of need. */
  public int reservedOf(int variables) {
    return Math.min(variables, automatic ? RESERVED_VARIABLES : MOST_MOVES + RESERVED_VARIABLES);
  }

  /** Returns at how many stages soft limits count. */
  public int softStages() {
    return automatic ? Math.min(stages, AUTOMATIC_SOFT_STAGES) : stages;
  }
}
