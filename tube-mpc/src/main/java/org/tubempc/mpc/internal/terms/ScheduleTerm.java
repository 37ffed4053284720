package org.tubempc.mpc.internal.terms;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * Narrows the bounds g_k of a step's problem by a schedule. A plan sees as many rows as it has
 * stages, and the last of them holds from there on: it narrows g and g_s.
 */
public final class ScheduleTerm {
  private final StepProblem problem;
  private final ScheduledLimits reader;
  private final int delay;
  private final int horizon;

  /** By how much the present row and the last in view narrow each limit. */
  private final double[] presentNarrowing;

  private final double[] lastNarrowing;

  /** The schedule that the problem was last filled in from, and its present row then. */
  private ScheduleTables schedule = new ScheduleTables();

  private int filledAt;

  /** Why the schedule of a version does not suit the design of a number, if it does not. */
  private @Nullable String mismatch;

  private long checkedVersion = -1;
  private long checkedNumber;

  /** Prepares to fill in a problem. */
  public ScheduleTerm(StepProblem problem) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    reader = new ScheduledLimits(structure);
    delay = structure.model().plant().delay();
    horizon = structure.settings().horizon().stages();
    presentNarrowing = new double[structure.limits().count()];
    lastNarrowing = new double[presentNarrowing.length];
  }

  /** Narrows the bounds that the design of a number has just written. */
  public void fill(LookAhead lookAhead, long number) {
    schedule = lookAhead.schedule();
    filledAt = schedule.present();
    checkSuits(lookAhead.scheduleVersion, number);
    LimitTable limits = problem.design().limits();
    int stages =
        schedule.isEmpty() ? 0 : Math.min(schedule.remaining() - 1, Math.max(1, horizon - 1));
    double[] offsets = problem.schedule(stages);
    int varying = 0;
    for (int i = 0; i < limits.count(); i++) {
      double last = withinBand(i, lastInView(i));
      problem.narrowed()[i] = last > 0;
      for (int stage = 0; stage < stages; stage++) {
        offsets[stage * limits.count() + i] = last - withinBand(i, rowOf(i, stage));
        varying = offsets[stage * limits.count() + i] == 0 ? varying : Math.max(varying, stage + 1);
        problem.narrowed()[i] |= offsets[stage * limits.count() + i] != 0;
      }
      presentNarrowing[i] = narrowing(schedule, limits, i, 0);
      lastNarrowing[i] = last;
    }
    problem.schedule(varying);
    Vectors.addScaled(-1, lastNarrowing, problem.limits().bound());
    for (int i = 0; i < limits.hardCount(); i++) {
      problem.limits().steadyBound()[i] -=
          steadyNarrowing(schedule, problem.design(), i, lastInView(i));
    }
  }

  // New limits may lack a row that the schedule narrows.
  private void checkSuits(long version, long number) {
    if (version != checkedVersion || number != checkedNumber) {
      checkedVersion = version;
      checkedNumber = number;
      try {
        reader.check(schedule, problem.design().limits());
        mismatch = null;
      } catch (InvalidInputException unsuited) {
        mismatch = unsuited.getMessage();
      }
    }
  }

  /** Returns the row for a stage. The state of stage 0 is that at the end of an input delay. */
  private int rowOf(int limit, int stage) {
    boolean onInput = problem.design().limits().get(limit).quantity() == Quantity.INPUT;
    // Even a plan of one stage must know the bounds of the next state.
    return onInput
        ? Math.min(stage, horizon - 1)
        : Math.min(stage + delay, Math.max(1, horizon - 1 + delay));
  }

  private int lastInView(int limit) {
    return rowOf(limit, horizon);
  }

  private double narrowing(ScheduleTables tables, LimitTable limits, int limit, int row) {
    return tables.isEmpty()
        ? 0
        : Math.max(0, limits.get(limit).givenBound() - reader.bound(tables, limit, row));
  }

  /**
   * Where the tube is wider than a scheduled soft band, the plan aims at the middle of the band.
   */
  private double withinBand(int limit, int row) {
    LimitTable limits = problem.design().limits();
    double narrowing = narrowing(schedule, limits, limit, row);
    int other = limits.opposites()[limit];
    if (limit < limits.hardCount() || other == Opposites.NONE) {
      return narrowing;
    }
    double room =
        problem.limits().bound()[limit]
            + problem.limits().bound()[other]
            - narrowing
            - narrowing(schedule, limits, other, row);
    return narrowing + Math.min(0, room / 2);
  }

  /**
   * Takes from a target's bounds what the present row, or else the last in view, takes of some
   * limits.
   */
  public void narrow(SteadyTarget target, LookAhead lookAhead, Design design, boolean present) {
    for (int i = 0; i < design.limits().hardCount(); i++) {
      target.boundShift[i] +=
          steadyNarrowing(lookAhead.schedule(), design, i, present ? 0 : lastInView(i));
    }
  }

  private double steadyNarrowing(ScheduleTables tables, Design design, int limit, int row) {
    int other = design.limits().opposites()[limit];
    return design
        .tightening()
        .steadyNarrowing(
            limit,
            narrowing(tables, design.limits(), limit, row),
            other == Opposites.NONE ? 0 : narrowing(tables, design.limits(), other, row));
  }

  /** Returns by how much the present row narrows each limit. The array is this object's own. */
  public double[] presentNarrowing() {
    return presentNarrowing;
  }

  /** Returns what reads a schedule for these limits. */
  public ScheduledLimits reader() {
    return reader;
  }

  /** Returns why the schedule does not suit the limits, if it does not. */
  public @Nullable String mismatch() {
    return mismatch;
  }

  /** Names a limit at a stage of the problem, with its step, if the schedule narrows it there. */
  public Optional<String> describe(int limit, int stage) {
    // The step that the problem is for may have been taken since.
    int taken = Math.max(0, schedule.present() - filledAt);
    int row = rowOf(limit, stage);
    if (narrowing(schedule, problem.design().limits(), limit, row - taken) == 0) {
      return Optional.empty();
    }
    double bound = reader.bound(schedule, limit, row - taken);
    while (row > 0 && reader.bound(schedule, limit, row - 1 - taken) == bound) {
      row--;
    }
    return Optional.of(
        Text.format(
            "the scheduled limit %s from step %d of the schedule (%d steps ahead)",
            reader.name(limit, bound), filledAt + row, row));
  }
}
