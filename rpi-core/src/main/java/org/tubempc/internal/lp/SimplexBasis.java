package org.tubempc.internal.lp;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;

/**
 * n normals B with multipliers h >= 0 such that hB is the objective, and the inverse of B.
 *
 * <p>A slot without a normal holds an artificial one along its own axis. Multipliers are updated
 * and never solved for, so hB stays accurate even when nearly parallel normals make B
 * ill-conditioned.
 */
final class SimplexBasis {
  private static final double SINGULAR_PIVOT = 1e-15;
  private static final double EXACT_RESIDUAL = 2e-15;
  private static final double STALE_RESIDUAL = 1e-9;

  private static final double NO_GAIN = 1e-12;

  final int[] normal;
  final double[] weight;

  /** The multipliers of a second objective, which gives direction to pivots that gain nothing. */
  final double[] tieWeight;

  /** The orientation of each artificial normal. */
  final double[] sign;

  /** The last expressed row, as a combination of the slots. */
  final double[] coefficient;

  private final int n;
  private final double[][] inverseColumn;
  private final double[] residual;
  private final int[] heldNormal;
  private final double[] heldWeight;
  private final boolean[] vacant;
  private final int[] slotOfHeld;
  private final double[][] slotRows;
  private final double[] product;
  private final double[] zeros;

  SimplexBasis(int n) {
    this.n = n;
    normal = new int[n];
    weight = new double[n];
    tieWeight = new double[n];
    sign = new double[n];
    coefficient = new double[n];
    inverseColumn = new double[n][n];
    residual = new double[n];
    heldNormal = new int[n];
    heldWeight = new double[n];
    vacant = new boolean[n];
    slotOfHeld = new int[n];
    slotRows = new double[n][];
    product = new double[n];
    zeros = new double[n];
  }

  /** Starts from the axes, each turned to the side of the objective. */
  void startOnAxes(ScaledRows rows, double[] objective) {
    for (int k = 0; k < n; k++) {
      sign[k] = objective[k] < 0 ? -1 : 1;
      weight[k] = Math.abs(objective[k]);
      normal[k] = rows.axisRow[2 * k + (objective[k] < 0 ? 1 : 0)];
    }
    resetInverse();
  }

  private void resetInverse() {
    for (int k = 0; k < n; k++) {
      Arrays.fill(inverseColumn[k], 0);
      inverseColumn[k][k] = sign[k];
    }
  }

  /** Inverts afresh, which may move normals between slots. Returns false if B is singular. */
  boolean invert(ScaledRows rows) {
    return invert(rows, slotOfHeld);
  }

  /** As {@link #invert(ScaledRows)}, to the last bit, but only if it is not known already. */
  boolean invert(ScaledRows rows, KnownInverse known) {
    if (known.rows == rows && Arrays.equals(known.normal, normal)) {
      Vectors.copy(weight, heldWeight);
      for (int held = 0; held < n; held++) {
        normal[known.slot[held]] = known.normal[held];
        weight[known.slot[held]] = heldWeight[held];
        Vectors.copy(known.columns[held], inverseColumn[held]);
      }
      return true;
    }
    System.arraycopy(normal, 0, known.normal, 0, n);
    boolean regular = invert(rows, known.slot);
    known.rows = regular ? rows : null;
    Matrices.place(inverseColumn, 0, 0, known.columns);
    return regular;
  }

  private boolean invert(ScaledRows rows, int[] slotOf) {
    System.arraycopy(normal, 0, heldNormal, 0, n);
    Vectors.copy(weight, heldWeight);
    resetInverse();
    for (int k = 0; k < n; k++) {
      vacant[k] = normal[k] != Bases.NONE;
    }
    for (int held = 0; held < n; held++) {
      slotOf[held] = held;
      if (heldNormal[held] == Bases.NONE) {
        continue;
      }
      Scans.dots(inverseColumn, n, rows.unitRow(heldNormal[held]), n, coefficient);
      int slot = largestVacantPivot();
      if (slot < 0) {
        System.arraycopy(heldNormal, 0, normal, 0, n);
        Vectors.copy(heldWeight, weight);
        return false;
      }
      vacant[slot] = false;
      slotOf[held] = slot;
      replace(slot, heldNormal[held]);
      weight[slot] = heldWeight[held];
    }
    return true;
  }

  private int largestVacantPivot() {
    int slot = -1;
    double largest = SINGULAR_PIVOT;
    for (int k = 0; k < n; k++) {
      if (vacant[k] && Math.abs(coefficient[k]) > largest) {
        largest = Math.abs(coefficient[k]);
        slot = k;
      }
    }
    return slot;
  }

  /** Solves coefficient B = the given row. Returns false if the inverse has gone stale. */
  boolean express(ScaledRows rows, int row) {
    double[] target = rows.unitRow(row);
    Scans.dots(inverseColumn, n, target, n, coefficient);
    gatherRows(rows);
    Scans.combine(coefficient, slotRows, n, product);
    for (int k = 0; k < n; k++) {
      residual[k] =
          target[k] - product[k] - (normal[k] == Bases.NONE ? coefficient[k] * sign[k] : 0);
    }
    double error = Vectors.maxAbs(residual);
    if (error > EXACT_RESIDUAL) {
      Scans.dots(inverseColumn, n, residual, n, product);
      Vectors.addScaled(1, product, coefficient);
    }
    return error <= STALE_RESIDUAL;
  }

  /** Lists the normal of each slot. An artificial one is left out. */
  private void gatherRows(ScaledRows rows) {
    for (int k = 0; k < n; k++) {
      slotRows[k] = normal[k] == Bases.NONE ? zeros : rows.unitRow(normal[k]);
    }
  }

  /** Puts the last expressed row into a slot, and moves the multipliers with it. */
  void pivot(int slot, int row) {
    double step = weight[slot] / coefficient[slot];
    for (int k = 0; k < n; k++) {
      weight[k] = Math.max(0, weight[k] - step * coefficient[k]);
    }
    weight[slot] = step;
    if (step > NO_GAIN) {
      resetTies();
    } else {
      double tieStep = Math.max(0, tieWeight[slot] / coefficient[slot]);
      Vectors.addScaled(-tieStep, coefficient, tieWeight);
      tieWeight[slot] = tieStep;
    }
    replace(slot, row);
  }

  /** Makes the second objective the sum of the present normals. */
  void resetTies() {
    Arrays.fill(tieWeight, 1);
  }

  private void replace(int slot, int row) {
    double[] pivotColumn = inverseColumn[slot];
    Vectors.scale(1 / coefficient[slot], pivotColumn, pivotColumn);
    for (int k = 0; k < n; k++) {
      if (k != slot && coefficient[k] != 0) {
        Vectors.addScaled(-coefficient[k], pivotColumn, inverseColumn[k]);
      }
    }
    normal[slot] = row;
  }

  /** Writes the point where the planes of the slots meet, with one step of refinement. */
  void vertex(ScaledRows rows, double[] offsets, double artificialOffset, double[] point) {
    for (int k = 0; k < n; k++) {
      residual[k] = normal[k] == Bases.NONE ? artificialOffset : offsets[normal[k]];
    }
    Scans.combine(residual, inverseColumn, n, point);
    gatherRows(rows);
    Scans.dots(slotRows, n, point, n, product);
    for (int k = 0; k < n; k++) {
      residual[k] -= normal[k] == Bases.NONE ? sign[k] * point[k] : product[k];
    }
    Scans.combine(residual, inverseColumn, n, product);
    Vectors.addScaled(1, product, point);
  }

  /** Returns the share of the objective that artificial normals still carry. */
  double artificialWeight() {
    double sum = 0;
    for (int k = 0; k < n; k++) {
      sum += normal[k] == Bases.NONE ? weight[k] : 0;
    }
    return sum;
  }

  void clearArtificialWeights() {
    for (int k = 0; k < n; k++) {
      if (normal[k] == Bases.NONE) {
        weight[k] = 0;
      }
    }
  }
}
