package org.tubempc.mpc.internal.solve;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Heap;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.mpc.internal.qp.DualActiveSet;
import org.tubempc.mpc.internal.qp.DualActiveSet.Outcome;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.RowList;
import org.tubempc.mpc.qp.QpBackend;

/**
 * Finds the best plan for one {@link StepProblem}, as it is filled in at the time. Nothing that it
 * writes may be used before the verifier has accepted it. One thread owns an instance.
 */
public final class Solver {
  /** Two square factors, and a quarter more for all else. */
  private static final double BYTES_PER_SQUARED_VARIABLE = 20;

  private final Prediction prediction;
  private final CondensedQp qp;
  private final RowSearch search;
  private final DualActiveSet kernel;
  private final @Nullable PluginSolver plugin;
  private final double[] center;
  private final int[] lockedEntries;

  /** Whether a step has only so many iterations. */
  private final boolean limited;

  /** Whether the kernel's factors are those of a problem whose z_0 is given. */
  private boolean factorsForGivenStart;

  /** Allocates the workspaces, all but the factors, which grow as plans need them. */
  public Solver(StepProblem problem, QpBackend backend) {
    Structure structure = problem.design().structure();

    prediction = structure.prediction();
    lockedEntries =
        IntStream.range(0, structure.model().planned())
            .filter(structure.model()::isLockedEntry)
            .toArray();
    limited =
        Math.min(structure.settings().iterationBudget(), structure.settings().iterationLimit())
            < Integer.MAX_VALUE;
    qp = new CondensedQp(problem);
    search = new RowSearch(qp);
    kernel = new DualActiveSet(prediction.variables());
    plugin =
        backend instanceof ActiveSetBackend
            ? null
            : new PluginSolver(backend, prediction, qp, search);
    center = new double[prediction.firstMove() + problem.optimum().moves().length];
  }

  /** Takes the memory for the factors now. */
  public void reserve() {
    int variables = prediction.horizon().reservedOf(prediction.variables());
    Heap.require(
        BYTES_PER_SQUARED_VARIABLE * variables * variables,
        "room for every plan of this horizon",
        "shorten the horizon, or let it be automatic");
    kernel.reserve(variables);
  }

  /**
   * Solves within a budget of iterations, and writes the plan if the outcome is optimal.
   *
   * @param rows the guess of the active rows, which is replaced by those at which the solve ends
   * @param withSoft whether the soft limits count
   */
  public Outcome solve(RowList rows, boolean withSoft, int budget, Plan out) {
    if (factorsForGivenStart != qp.problem.isStartGiven()) {
      factorsForGivenStart = qp.problem.isStartGiven();
      kernel.forget();
    }
    boolean boundsChanged = qp.bounds.forSolving(withSoft);
    kernel.setCenter(center, qp.start.writeCenter(center));
    search.begin(rows.count() == 0, boundsChanged);
    Outcome outcome = run(withoutAbsent(rows), budget, out);
    kernel.saveRows(rows);
    return outcome;
  }

  /**
   * Moves the last solution to the nearest plan that leaves room for its rounding. The kernel's own
   * error is a share of how far it moves, which is now next to nothing.
   *
   * @param rows those that were active
   * @param charge what that rounding does to each limit
   */
  public Outcome repair(RowList rows, double[] charge, int budget, Plan out) {
    kernel.setCenter(kernel.solution(), kernel.solutionLength());
    qp.bounds.forRepair(charge, Vectors.norm(kernel.solution()));
    // A cold start is the more exact, but could use up the iterations of every step.
    RowList guess = limited ? withoutAbsent(rows) : RowList.EMPTY;
    search.begin(guess.count() == 0, true);
    return run(guess, budget, out);
  }

  private RowList withoutAbsent(RowList rows) {
    for (int k = 0; k < rows.count(); k++) {
      rows.set(k, qp.has(rows.get(k)) ? rows.get(k) : Inequalities.NONE);
    }
    return rows;
  }

  private Outcome run(RowList guess, int budget, Plan out) {

    Outcome outcome = kernel.solve(search, guess, budget);
    if (outcome == Outcome.OPTIMAL) {
      // The kernel misses its rows by a share of how far it moved. A limit at zero has no such
      // room.
      if (search.overlookedLimit()) {
        kernel.polish(search);
      }
      write(kernel.solution(), kernel.solutionLength(), out);
    }
    return outcome;
  }

  /** Returns whether a plug-in back end is to be asked first. */
  public boolean hasPlugin() {
    return plugin != null;
  }

  /** Asks that back end, and returns whether it gave a plan to write. */
  public boolean solveByPlugin(Plan out) {
    search.begin(true, qp.bounds.forSolving(true));
    double[] y = Objects.requireNonNull(plugin).solve(center, qp.start.writeCenter(center));
    if (y != null) {
      write(y, y.length, out);
    }
    return y != null;
  }

  private void write(double[] y, int length, Plan out) {
    qp.start.read(y, out);
    // The tube is flat along a locked previous input, and so has no room for rounding.
    for (int i : lockedEntries) {
      out.deviation()[i] = qp.problem.state()[i];
    }
    out.setLength(Math.max(0, length - prediction.firstMove()));
    System.arraycopy(y, prediction.firstMove(), out.moves(), 0, out.length());
  }

  /** Turns the active rows of a solve into the guess for the next step. */
  public void shift(RowList rows) {
    // A filter plans to stop from its second stage on, so its limits stay at their stages.
    if (qp.problem.hasWanted()) {
      if (qp.areAllWanted(rows)) {
        rows.clear();
      }
      return;
    }
    for (int k = 0; k < rows.count(); k++) {
      rows.set(k, qp.shifted(rows.get(k)));
    }
    // Faces come and go most, and the last rows of the factors are the cheapest to drop.
    rows.sortFrom(qp.firstSteadyRow);
  }

  /** Returns the iterations of the last solve or repair. */
  public int iterations() {
    return kernel.iterations();
  }

  /** Returns why the last solve was infeasible. */
  public Conflict conflict() {
    List<Conflict.Row> rows =
        Arrays.stream(kernel.conflict())
            .filter(row -> qp.limitOf(row) >= 0)
            .mapToObj(row -> new Conflict.Row(qp.limitOf(row), qp.stageOf(row)))
            .toList();
    return new Conflict(rows, Vectors.norm(kernel.solution()));
  }

  /** Drops all that earlier solves have left. */
  public void forget() {
    kernel.forget();
    if (plugin != null) {
      plugin.forget();
    }
  }
}
