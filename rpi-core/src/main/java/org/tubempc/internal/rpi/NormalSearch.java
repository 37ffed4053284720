package org.tubempc.internal.rpi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.sets.Supports;
import org.tubempc.sets.ConvexSet;

/**
 * Chooses normals: a chain and its mirror image for each watched direction. Chains start with one
 * row, and only those whose gap is too large grow.
 */
public final class NormalSearch {
  /** How much tails shrink in a round while no set exists yet. */
  private static final double BLIND_SHRINK = 0.5;

  /** The share of the tolerance that a large system first aims at, and how far that may fall. */
  private static final double LARGE_AIM = 0.99;

  private static final double MOST_LOWERING = 20;

  private final Loop loop;
  private final double[] scale;
  private final double tolerance;
  private final int maxRows;
  private final double widestShare;
  private final List<Chain> chains = new ArrayList<>();

  /** The first row of each chain in the last template, and then the row count. */
  private int[] firstRow = new int[0];

  private @Nullable PolicyIteration solved;
  private double[] offsets = new double[0];

  /** Starts a chain for each axis and each watched direction. */
  public NormalSearch(Loop loop, double[][] watched, double tolerance, int maxRows) {
    this.loop = loop;
    this.scale = loop.stateScale();
    this.tolerance = tolerance;
    this.maxRows = maxRows;
    double[] center = loop.center();
    for (double[] direction : Matrices.above(Matrices.identity(loop.dimension()), watched)) {
      double[] unit = Chain.balancedUnit(direction, scale);
      if (Vectors.maxAbs(direction) > 0
          && chains.stream().noneMatch(chain -> chain.startsAlong(unit))) {
        chains.add(new Chain(loop, scale, center, direction));
      }
    }
    widestShare = ExactWidth.widestShare(chains.stream().map(chain -> chain.exact).toList());
    Checks.inRange("maxRows", maxRows, 2 * chains.size(), Integer.MAX_VALUE);
  }

  /**
   * Returns a solved workspace whose set is within the tolerance along the watched directions and
   * the axes, or is the best that the row limit allowed.
   */
  public static PolicyIteration run(Loop loop, double[][] watched, double tolerance, int maxRows) {
    return new NormalSearch(loop, watched, tolerance, maxRows).runFrom(new double[0]);
  }

  /** Returns how far each chain had to shrink. */
  public double[] tails() {
    return chains.stream().mapToDouble(chain -> chain.enough).toArray();
  }

  /** As {@link #run}, from chains that have shrunk so far, if there is a share for each. */
  public PolicyIteration runFrom(double[] tails) {
    if (loop.dimension() > Template.MOST_EXACT_STATES) {
      searchLarge();
      return found();
    }
    if (tails.length == chains.size()) {
      for (int k = 0; k < tails.length; k++) {
        chains.get(k).shrinkTo(tails[k], maxRows / 2 / tails.length, chains);
      }
      solve();
    }
    while (solved == null && growAll()) {
      solve();
    }
    while (solved != null && growWhereTooWide()) {
      if (!solve()) {
        break;
      }
    }
    return found();
  }

  // Its estimates hold for a symmetric W without a floor. Otherwise it may have to aim lower.
  private void searchLarge() {
    for (double aim = LARGE_AIM * tolerance; aim > tolerance / MOST_LOWERING; aim /= 2) {
      chains.forEach(Chain::clear);
      var search = new LargeSearch(loop, scale, chains, widestShare, aim, maxRows);
      int[] newFirstRow = firstRows();
      var iteration = new PolicyIteration(template(newFirstRow));
      search.writePolicy(newFirstRow, iteration.policy());
      if (iteration.takeWrittenPolicy()) {
        evaluate(iteration, newFirstRow);
      }
      boolean outOfRows = newFirstRow[chains.size()] + 4 * chains.size() > maxRows;
      if (outOfRows
          || (solved == iteration
              && IntStream.range(0, chains.size()).allMatch(this::isWithinGap))) {
        return;
      }
    }
  }

  private boolean isWithinGap(int k) {
    return chains
            .get(k)
            .exact
            .gap(offsets[firstRow[k]], offsets[(firstRow[k] + firstRow[k + 1]) / 2], widestShare)
        <= tolerance;
  }

  private PolicyIteration found() {
    if (solved == null) {
      throw new NoSolutionException(
          "no invariant set was found within the limit of "
              + maxRows
              + " rows. Raise maxRows,  use a gain that damps the loop more, or for a controller use a growing tube");
    }
    return solved;
  }

  private boolean growAll() {
    int added = 0;
    for (Chain chain : chains) {
      added += grow(chain, BLIND_SHRINK, chains.size());
    }
    return added > 0;
  }

  // The gap falls with the tail, and again as other chains grow, so the square root aims just
  // short.
  private boolean growWhereTooWide() {
    double[] shrink = Vectors.filled(chains.size(), 1);
    for (int k = 0; k < chains.size(); k++) {
      int mirror = (firstRow[k] + firstRow[k + 1]) / 2;
      double gap = chains.get(k).gap(offsets[firstRow[k]], offsets[mirror], widestShare);
      if (gap > tolerance) {
        int open = chains.indexOf(openEnd(chains.get(k)));
        shrink[open] = Math.min(shrink[open], 0.95 * Math.sqrt(tolerance / gap));
      }
    }
    int growing = (int) Arrays.stream(shrink).filter(factor -> factor < 1).count();
    int added = 0;
    for (int k = 0; k < chains.size(); k++) {
      added += shrink[k] < 1 ? grow(chains.get(k), shrink[k], growing) : 0;
    }
    return added > 0;
  }

  private Chain openEnd(Chain chain) {
    Chain end = chain;
    for (int hops = 0; hops < chains.size() && end.continuation != null; hops++) {
      end = end.continuation;
    }
    return end;
  }

  // Near the row limit each chain gets only its share of what is left.
  private int grow(Chain chain, double shrink, int sharers) {
    int spare = maxRows / 2 - chains.stream().mapToInt(each -> each.rows.size()).sum();
    return chain.grow(shrink, Math.min(spare, 1 + spare / sharers), chains);
  }

  private int[] firstRows() {
    int[] first = new int[chains.size() + 1];
    for (int k = 0; k < chains.size(); k++) {
      first[k + 1] = first[k] + 2 * chains.get(k).rows.size();
    }
    return first;
  }

  private Template template(int[] first) {
    double[][] rows = new double[first[chains.size()]][];
    int[] mirror = new int[rows.length];
    for (int k = 0; k < chains.size(); k++) {
      List<double[]> chain = chains.get(k).rows;
      for (int row = first[k], other = row + chain.size(); other < first[k + 1]; row++, other++) {
        rows[row] = chain.get(row - first[k]);
        rows[other] = Vectors.negated(rows[row]);
        mirror[row] = other;
        mirror[other] = row;
      }
    }
    return Template.ofBounding(loop.a(), new Directions(rows, loop.dimension()), scale, mirror);
  }

  private boolean solve() {
    int[] newFirstRow = firstRows();
    Template template = template(newFirstRow);
    var iteration = new PolicyIteration(template);
    if (solved == null || !iteration.inheritPolicy(solved, offsets, movedRows(newFirstRow))) {
      iteration = new PolicyIteration(template);
      if (!iteration.findFirstPolicy()) {
        return false;
      }
    }
    evaluate(iteration, newFirstRow);
    return true;
  }

  private void evaluate(PolicyIteration iteration, int[] newFirstRow) {
    Directions normals = iteration.template().normals();
    ConvexSet initial = loop.initial();
    offsets = new double[normals.count()];
    iteration.solve(
        Supports.along(loop.disturbance(), normals),
        initial == null ? null : Supports.along(initial, normals),
        offsets);
    solved = iteration;
    firstRow = newFirstRow;
  }

  private int[] movedRows(int[] newFirstRow) {
    int[] moved = new int[offsets.length];
    for (int k = 0; k < chains.size(); k++) {
      int oldLength = (firstRow[k + 1] - firstRow[k]) / 2;
      for (int j = 0; j < oldLength; j++) {
        moved[firstRow[k] + j] = newFirstRow[k] + j;
        moved[firstRow[k] + oldLength + j] = newFirstRow[k] + chains.get(k).rows.size() + j;
      }
    }
    return moved;
  }
}
