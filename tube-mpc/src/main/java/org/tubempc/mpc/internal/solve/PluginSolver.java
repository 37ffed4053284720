package org.tubempc.mpc.internal.solve;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.qp.BackendBridge;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.qp.QpBackend;

/**
 * Solves a {@link CondensedQp} by a plug-in back end. That needs a finite matrix, so it gets the
 * rows up to some stage, and more whenever its answer breaks a later one.
 */
final class PluginSolver {
  private static final int FIRST_EXTRA_STAGES = 8;
  private static final int MOST_EXTRA_STAGES = 4_000;

  private final QpBackend backend;
  private final Prediction prediction;
  private final CondensedQp qp;
  private final RowSearch search;

  /** The stages that are written out from the start. */
  private final int baseStages;

  /** One for a free start, and one for a given one. */
  private final @Nullable BackendBridge[] bridges = new BackendBridge[2];

  private int extraStages = FIRST_EXTRA_STAGES;

  PluginSolver(QpBackend backend, Prediction prediction, CondensedQp qp, RowSearch search) {
    this.backend = backend;
    this.prediction = prediction;
    this.qp = qp;
    this.search = search;
    baseStages = prediction.horizon().automatic() ? 0 : prediction.horizon().stages();
  }

  /** Returns the variables, which are still to be checked, or null if it found none. */
  double @Nullable [] solve(double[] center, int centerLength) {
    int aimedStages = (centerLength - prediction.firstMove()) / prediction.outputs().stride();
    if (aimedStages > baseStages + extraStages) {
      extraStages = aimedStages - baseStages;
      Arrays.fill(bridges, null);
    }
    while (true) {
      int stages = baseStages + extraStages;
      BackendBridge bridge = bridge(stages);
      if (!bridge.solve(center, centerLength)) {
        return null;
      }
      double[] y = bridge.solution();
      int row = search.violatedFrom(stages, y);
      if (row == Inequalities.NONE) {
        return y;
      }
      int needed = Math.max(2 * extraStages, qp.stageOf(row) + 1 - baseStages);
      if (needed > MOST_EXTRA_STAGES) {
        return null;
      }
      extraStages = needed;
      Arrays.fill(bridges, null);
    }
  }

  private BackendBridge bridge(int stages) {
    int kind = qp.problem.isStartGiven() ? 1 : 0;
    BackendBridge bridge = bridges[kind];
    if (bridge == null) {
      int moves = Math.min(stages, prediction.horizon().stages()) * prediction.outputs().stride();
      int[] rows =
          IntStream.range(0, qp.firstStageRow + stages * qp.bounds.aim.length)
              .filter(qp::has)
              .toArray();
      bridge = new BackendBridge(backend, search, rows, prediction.firstMove() + moves);
      bridges[kind] = bridge;
    }
    return bridge;
  }

  /** Goes back to how it began. */
  void forget() {
    extraStages = FIRST_EXTRA_STAGES;
    Arrays.fill(bridges, null);
  }
}
