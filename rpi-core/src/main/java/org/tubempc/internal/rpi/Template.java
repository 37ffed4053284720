package org.tubempc.internal.rpi;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.lp.SupportLp;

/**
 * A matrix A and normals P, with the part of H (where HP = PA) that no W can change. Immutable.
 *
 * <p>Every row of the smallest set touches it. So if P_i A is a multiple of a normal, that normal
 * is the best basis of row i, and in the plane the two normals around P_i A are. Only the other,
 * <em>open</em> rows need LPs.
 */
public final class Template {

  /** Up to this many states, automatic normals get the smallest set. */
  static final int MOST_EXACT_STATES = 32;

  private static final double SYMMETRY = 1e-13;

  final double[][] a;
  final Directions normals;
  final Bases closedRows;
  final int[] openRows;

  /** P_i A for each open row. */
  final double[][] targets;

  /** Null in the plane, which has no open row. */
  final @Nullable ScaledRows scaled;

  /** For automatic normals, the negative of each. Else empty. */
  final int[] mirror;

  private Template(
      double[][] a,
      Directions normals,
      Bases closedRows,
      int[] openRows,
      @Nullable ScaledRows scaled,
      int[] mirror) {
    this.mirror = mirror;
    this.a = a;
    this.normals = normals;
    this.closedRows = closedRows;
    this.openRows = openRows;
    this.scaled = scaled;
    targets = new double[openRows.length][];
    for (int k = 0; k < targets.length; k++) {
      targets[k] = Matrices.times(normals.rows()[openRows[k]], a);
    }
  }

  /** Prepares normals from a user, which may fail to bound the set. */
  public static Template of(Loop loop, Directions normals) {
    Checks.count("normals", "columns", normals.dimension(), loop.dimension());
    if (loop.dimension() == 2) {
      return planar(loop.a(), normals);
    }
    var scaled = new ScaledRows(normals.rows(), loop.stateScale());
    requireBounding(scaled);
    return linked(loop.a(), normals, scaled, new int[0]);
  }

  /** Prepares normals that include both signs of every axis. */
  static Template ofBounding(double[][] a, Directions normals, double[] scale, int[] mirror) {
    return a.length == 2
        ? planar(a, normals)
        : linked(a, normals, new ScaledRows(normals.rows(), scale, mirror), mirror);
  }

  /**
   * Returns whether H stays as {@link LargeSearch} found it, though another might give a smaller
   * set.
   */
  public boolean isApproximate() {
    return mirror.length > 0 && a.length > MOST_EXACT_STATES;
  }

  /** Returns whether offsets are those of a set that is its own mirror image. */
  boolean isSymmetric(double[] q) {
    for (int row = 0; row < mirror.length; row++) {
      if (!(Math.abs(q[row] - q[mirror[row]]) <= SYMMETRY * q[row])) {
        return false;
      }
    }
    return mirror.length > 0;
  }

  /** Returns whether H depends on W. */
  public boolean hasOpenRows() {
    return openRows.length > 0;
  }

  /** Returns a policy that later changes of the given one leave alone. */
  public Bases snapshot(Bases policy) {
    return hasOpenRows() ? policy.copy() : closedRows;
  }

  /** Returns the normals as an LP needs them. */
  public ScaledRows scaledFor(Loop loop) {
    return scaled == null ? scaledBy(loop.stateScale()) : scaled;
  }

  /** As {@link #scaledFor}, given the scale that it found. */
  public ScaledRows scaledBy(double[] scale) {
    return scaled == null ? new ScaledRows(normals.rows(), scale) : scaled;
  }

  /** Returns P. */
  public Directions normals() {
    return normals;
  }

  /**
   * Returns, for each normal, the one that A maps most nearly onto it, or itself if none is known.
   */
  public int[] predecessors() {
    int[] before = IntStream.range(0, normals.count()).toArray();
    double[] bestShare = new double[before.length];
    for (int row = 0; row < before.length; row++) {
      double total =
          Arrays.stream(
                  closedRows.weights(), closedRows.starts()[row], closedRows.starts()[row + 1])
              .sum();
      for (int slot = closedRows.starts()[row]; slot < closedRows.starts()[row + 1]; slot++) {
        double share = closedRows.weights()[slot] / total;
        if (share > 0 && share > bestShare[closedRows.normals()[slot]]) {
          bestShare[closedRows.normals()[slot]] = share;
          before[closedRows.normals()[slot]] = row;
        }
      }
    }
    return before;
  }

  /** Returns the size of each state for the certificate checker, or nothing in the plane. */
  public double[] checkerScale() {
    return scaled == null ? new double[0] : scaled.scale();
  }

  private static Template planar(double[][] a, Directions normals) {
    return new Template(
        a, normals, new PlanarFan(normals.rows()).bases(a), new int[0], null, new int[0]);
  }

  private static Template linked(
      double[][] a, Directions normals, ScaledRows scaled, int[] mirror) {
    int count = normals.count();
    int[] start = new int[count + 1];
    int[] link = new int[count];
    double[] gain = new double[count];
    var open = new IntArrayList();
    double[] target = new double[a.length];
    for (int i = 0; i < count; i++) {
      Matrices.multiply(normals.rows()[i], a, target);
      for (int k = 0; k < target.length; k++) {
        target[k] *= scaled.scale()[k];
      }
      double length = Vectors.norm(target);
      boolean vanishes = length <= 1e-15 * scaled.length(i);
      Vectors.scale(1 / length, target, target);
      link[i] = vanishes ? Bases.NONE : scaled.parallelRow(target, i + 1);
      gain[i] = link[i] == Bases.NONE ? 0 : length / scaled.length(link[i]);
      boolean isOpen = !vanishes && link[i] == Bases.NONE;
      if (isOpen) {
        open.add(i);
      }
      start[i + 1] = start[i] + (isOpen ? a.length : 1);
    }
    var closedRows = new Bases(start);
    for (int i = 0; i < count; i++) {
      closedRows.normals()[start[i]] = link[i];
      closedRows.weights()[start[i]] = gain[i];
    }
    return new Template(a, normals, closedRows, open.toArray(), scaled, mirror);
  }

  // e_1, ..., e_n and minus their sum span the space positively, so n + 1 LPs decide.
  private static void requireBounding(ScaledRows scaled) {
    int n = scaled.scale().length;
    double[] offsets = new double[scaled.count()];
    Arrays.setAll(offsets, scaled::length);
    var lp = new SupportLp(n);
    lp.bind(scaled, offsets);
    for (int j = 0; j <= n; j++) {
      double[] direction =
          j < n ? Vectors.axis(n, j, 1) : Vectors.scaled(-1, Vectors.reciprocal(scaled.scale()));
      if (!lp.isBoundedAlong(direction)) {
        throw unbounded(direction);
      }
    }
  }

  static InvalidInputException unbounded(double[] direction) {
    return new InvalidInputException(
        "normals",
        "they leave the set unbounded along "
            + Text.vector(Vectors.scaled(1 / Vectors.maxAbs(direction), direction))
            + "; add rows that face that way, or let the normals be chosen automatically");
  }
}
