package org.tubempc.mpc.internal.export;

import org.tubempc.mpc.internal.tables.Tables;

/**
 * Bounds the work of a step under an iteration limit, counted in multiplications. The runtime
 * counts the work of its searches, and ends them at a budget as it does at the limit. To that this
 * adds the most that one search can overrun, and all that a step does besides.
 */
final class WorkBound {
  /** With its loads, stores and share of a loop, on a Cortex-M at -O2. About 4 is usual. */
  private static final int INSTRUCTIONS_PER_MULTIPLICATION = 6;

  /** The stages past the horizon that the budget allows the scan of an iteration, on average. */
  private static final int USUAL_TERMINAL_STAGES = 48;

  /** One candidate with and without the wanted input, three shifted plans, and a prepared one. */
  private static final int ROLLOUTS_BEYOND_BUDGET = 10;

  /** Those of {@code ctl_projection.c}. */
  private static final int PROJECTIONS = 60;

  /** Those of the two rollouts of {@code ctl_clipped_lqr.c}. */
  private static final int CLIPPED_STAGES = 256;

  private final Tables tables;
  private final long planned;
  private final long limits;

  /** Rolling a plan on by a stage and testing it, and the most stages of one rollout. */
  private final long stage;

  private final long stages;

  /** Adding a row to the factors or dropping one, at their largest. */
  private final long update;

  WorkBound(Tables tables) {
    this.tables = tables;
    planned = size("PLANNED");
    limits = size("LIMITS");
    stage =
        (planned + size("STRIDE")) * size("STAGE_ROWS") + limits * (8 + 4 * size("SCALES")) + 40;
    stages =
        size("HORIZON")
            + size("RECOVERY_STAGES")
            + size("OBSERVER") * size("TERMS")
            + size("MOST_STAGES");
    update = 4 * size("VARIABLES") * size("MOST_ACTIVE");
  }

  private long size(String name) {
    return tables.size(name);
  }

  private boolean isLimited() {
    return size("ITERATION_LIMIT") < Integer.MAX_VALUE;
  }

  /** Hands the runtime what it counts with. */
  void write() {
    tables.size("STAGE_WORK", (int) Math.min(stage, Integer.MAX_VALUE));
    tables.size("SEARCH_WORK", (int) Math.min(search(), Integer.MAX_VALUE));
    tables.size("WORK_BUDGET", isLimited() && budget() < 1 << 30 ? (int) budget() : 0);
  }

  /** Looking for a row anywhere but in a scan, and writing it out. */
  private long search() {
    long row = planned * planned * (2 + size("POWERS")) + size("VARIABLES") * (planned + 2);
    return 2 * row
        + (2 * size("FACES") + 8 * limits) * (planned + size("STEADY"))
        + 64 * size("VARIABLES");
  }

  /** A whole warm start and the longest scan fit twice, so that every step makes progress. */
  private double budget() {
    double iteration = update + search() + (size("HORIZON") + USUAL_TERMINAL_STAGES) * stage;
    return size("MOST_ACTIVE") * (double) (update + search())
        + 2.0 * stages * stage
        + size("ITERATION_LIMIT") * iteration;
  }

  /** Returns the instructions of the slowest step, or 0 if there is no bound. */
  long instructions(int previewRows) {
    if (size("WORK_BUDGET") == 0) {
      return 0;
    }
    long overrun = stages * stage + size("MOST_ACTIVE") * (update / 2 + search());
    long rollouts = ROLLOUTS_BEYOND_BUDGET * (stages * stage + size("FACES") * planned * 4);
    long targets = size("TRACKING") * (1 + Math.min(previewRows, size("LOOKAHEAD") + 2));
    long small =
        PROJECTIONS * smallQp(size("INPUTS"), limits)
            + targets
                * (2 * size("NEARER_TRIES") * smallQp(size("STEADY"), limits)
                    + 4 * planned * planned)
            + Math.min(1, size("MODELS"))
                * smallQp(size("STATES"), size("MODELS") * (size("PAIR") + size("LOADS") + 2));
    return INSTRUCTIONS_PER_MULTIPLICATION
        * (size("WORK_BUDGET") + overrun + rollouts + small + terms());
  }

  private static long smallQp(long variables, long rows) {
    return (4 * variables + 8) * (variables * (rows + 8 * variables) + 8 * rows);
  }

  /** Filling in the problem up to four times, the estimator, and the start of a recovery. */
  private long terms() {
    long errors = size("ERRORS");
    long perStage = 40 * limits + 8 * planned * planned;
    long tube = size("TAKEN") * 8 * (errors + size("SOURCES")) * (size("RIGID") > 0 ? errors : 1);
    long recovery = limits * size("EARLY_STAGES") * errors * (2 * errors + size("SOURCES"));
    return 4 * (size("HORIZON") + size("DELAY") + 4) * perStage
        + 8 * size("FACES") * 4
        + tube
        + recovery
        + CLIPPED_STAGES * 2 * (planned + limits) * planned;
  }
}
