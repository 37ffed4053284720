package org.tubempc.mpc.internal.planning;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.rpi.AdmissibleRows;
import org.tubempc.mpc.internal.tightening.Tube;

/** A design's terminal rows as the QP sees them. The thread that makes the design fills this. */
public final class TerminalRows {
  private static final double TOLERANCE = 1e-10;

  private @Nullable AdmissibleRows rows;
  private double[] inverseLength = new double[0];
  private double[] exact = new double[0];
  private double[] relaxed = new double[0];
  private double[] excess = new double[0];

  /**
   * Takes the rows and bounds of a tube.
   *
   * @param similar whose row lengths are shared if it has the same rows
   */
  public void load(Prediction prediction, Tube tube, TerminalRows similar) {
    AdmissibleRows newRows = tube.terminal.rows();
    inverseLength =
        similar.rows == newRows
            ? similar.inverseLength
            : prediction.terminalInverseLengths(newRows);
    rows = newRows;
    double[] offsets = tube.terminal.offsets();
    if (exact.length < newRows.count()) {
      exact = new double[offsets.length];
      relaxed = new double[offsets.length];
      excess = new double[offsets.length];
    }
    for (int i = 0; i < newRows.count(); i++) {
      exact[i] = offsets[i];
      relaxed[i] =
          offsets[i]
              + TOLERANCE * tube.limits.table.size[tube.limits.limitOfChain(newRows.limit(i))];
    }
  }

  AdmissibleRows rows() {
    return Objects.requireNonNull(rows);
  }

  /** Returns the row that a terminal point violates most, or -1. */
  int scan(double[] point, double distance) {
    int count = rows().count();
    rows().normals().excess(point, relaxed, excess);
    int found = -1;
    double worst = distance;
    for (int i = 0; i < count; i++) {
      if (excess[i] > 0 && excess[i] * inverseLength[i] > worst) {
        worst = excess[i] * inverseLength[i];
        found = i;
      }
    }
    return found;
  }

  void normal(int row, double[][] terminalMap, double[] out) {
    Matrices.multiply(rows().normals().rows()[row], terminalMap, out);
    Vectors.scale(inverseLength[row], out, out);
  }

  /** Returns the bound of a row, given the target's steady coordinates. */
  double bound(int row, double[] target) {
    double[] normal = rows().normals().rows()[row];
    double bound = exact[row];
    for (int j = 0; j < target.length; j++) {
      bound -= normal[normal.length - target.length + j] * target[j];
    }
    return bound * inverseLength[row];
  }
}
