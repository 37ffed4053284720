package org.tubempc.internal.lp;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;

/**
 * Solves max {c.z : Pz <= q} for few variables and many rows, by the dual simplex method.
 *
 * <p>Every iterate is a proof h >= 0, hP = c, so {@link #value} is an upper bound even when the
 * search stalls. A proof stays dual feasible when q changes, which makes it a warm start. One
 * thread owns an instance, and a solve allocates nothing.
 */
public final class SupportLp {
  /** How a solve ended. */
  public enum Outcome {
    OPTIMAL,
    /** Also returned for an empty set, if c is no combination of the normals. */
    UNBOUNDED,
    EMPTY,
    /** Rounding or a limit stopped the search. The value is an upper bound, or infinite. */
    STALLED
  }

  private static final double FEASIBILITY_TOLERANCE = 2e-13;
  private static final double EMPTINESS_TOLERANCE = 1e-11;
  private static final double MULTIPLIER_SLACK = 1e-13;
  private static final double TIE_SLACK = 0.01;
  private static final double PIVOT_TOLERANCE = 1e-12;
  private static final double UNBOUNDED_WEIGHT = 1e-11;

  private final int n;
  private final SimplexBasis basis;
  private final Pricing pricing = new Pricing();
  private final double[] objective;
  private final double[] vertex;

  /** How fast each multiplier that may leave the basis falls, and 0 for the others. */
  private final double[] rate;

  private ScaledRows rows;
  private double[] offsets = new double[0];
  private double[] zeros = new double[0];

  private double objectiveLength;
  private double value;

  /** Creates a workspace for the given number of variables. */
  public SupportLp(int dimension) {
    n = dimension;
    basis = new SimplexBasis(n);
    objective = new double[n];
    vertex = new double[n];
    rate = new double[n];
    rows = new ScaledRows(new double[0][], Vectors.filled(n, 1));
  }

  /** Sets the polyhedron for the solves that follow. An infinite offset switches its row off. */
  public void bind(ScaledRows normals, double[] q) {
    rows = normals;
    int count = normals.count();
    if (offsets.length < count) {
      int capacity = Math.max(count, offsets.length * 3 / 2);
      offsets = new double[capacity];
      zeros = new double[capacity];
      pricing.reserve(capacity);
    }
    for (int i = 0; i < count; i++) {
      offsets[i] = q[i] / normals.length[i];
      zeros[i] = q[i] == Double.POSITIVE_INFINITY ? q[i] : 0;
    }
    pricing.bind(normals, offsets);
  }

  /** Solves from scratch. */
  public Outcome maximize(double[] direction) {
    Outcome firstPhase = findFirstProof(direction);
    return firstPhase == Outcome.OPTIMAL ? descend() : firstPhase;
  }

  /**
   * Looks for a proof of a bound on the maximum, until that is low enough or its pivots are spent.
   */
  public void bound(double[] direction, double enough, int pivots) {
    if (findFirstProof(direction) == Outcome.OPTIMAL) {
      descend(enough / objectiveLength, pivots);
    }
  }

  /** Returns whether the normals bound a direction, whatever their offsets. */
  public boolean isBoundedAlong(double[] direction) {
    return findFirstProof(direction) == Outcome.OPTIMAL;
  }

  private Outcome findFirstProof(double[] direction) {
    setObjective(direction);
    basis.startOnAxes(rows, objective);
    for (int k = 0; k < n; k++) {
      if (basis.normal[k] != Bases.NONE && zeros[basis.normal[k]] != 0) {
        basis.normal[k] = Bases.NONE;
      }
    }
    Outcome outcome = iterate(zeros, true, Double.NEGATIVE_INFINITY, Integer.MAX_VALUE);
    if (basis.artificialWeight() > UNBOUNDED_WEIGHT) {
      value = Double.POSITIVE_INFINITY;
      return outcome == Outcome.STALLED ? Outcome.STALLED : Outcome.UNBOUNDED;
    }
    basis.clearArtificialWeights();
    return Outcome.OPTIMAL;
  }

  /** Solves from a row of bases that is empty, or was saved for the same direction and normals. */
  public Outcome maximize(double[] direction, Bases warm, int row) {
    return maximize(direction, warm, row, null);
  }

  /** As above, with a place to keep the inverse of that row's basis. */
  public Outcome maximize(double[] direction, Bases warm, int row, @Nullable KnownInverse known) {
    setObjective(direction);

    for (int k = 0; k < n; k++) {
      int normal = warm.normal[warm.start[row] + k];
      boolean real = normal != Bases.NONE;
      basis.normal[k] = normal;
      basis.sign[k] = 1;
      basis.weight[k] =
          real ? warm.weight[warm.start[row] + k] * rows.length[normal] / objectiveLength : 0;
    }
    boolean usable =
        !warm.isBlank(row) && (known == null ? basis.invert(rows) : basis.invert(rows, known));
    return usable ? descend() : maximize(direction);
  }

  /** Returns the maximum: infinite if it is unbounded, and minus infinity for an empty set. */
  public double value() {
    return value;
  }

  /** Returns the size that the rounding error of a finite value is relative to. */
  public double valueScale() {
    return objectiveLength * Vectors.maxAbs(vertex);
  }

  /** Writes the maximiser of a solve that ended optimal. */
  public void point(double[] out) {
    for (int k = 0; k < n; k++) {
      out[k] = vertex[k] * rows.scale[k];
    }
  }

  /** Saves the proof of a value below infinity, in a row of n slots. */
  public void save(Bases out, int row) {
    for (int k = 0; k < n; k++) {
      int normal = basis.normal[k];
      out.normal[out.start[row] + k] = normal;
      out.weight[out.start[row] + k] =
          normal == Bases.NONE ? 0 : basis.weight[k] * objectiveLength / rows.length[normal];
    }
  }

  private void setObjective(double[] direction) {
    for (int k = 0; k < n; k++) {
      objective[k] = direction[k] * rows.scale[k];
    }
    double length = Vectors.maxAbs(objective);
    objectiveLength = length < Double.MIN_NORMAL ? 1 : length;
    Vectors.scale(1 / objectiveLength, objective, objective);
  }

  private Outcome descend() {
    return descend(Double.NEGATIVE_INFINITY, Integer.MAX_VALUE);
  }

  private Outcome descend(double enough, int pivots) {
    Outcome outcome = iterate(offsets, false, enough, pivots);
    value = outcome == Outcome.EMPTY ? Double.NEGATIVE_INFINITY : provedBound() * objectiveLength;
    return outcome;
  }

  private double provedBound() {
    double sum = 0;
    for (int k = 0; k < n; k++) {
      sum += basis.normal[k] == Bases.NONE ? 0 : basis.weight[k] * offsets[basis.normal[k]];
    }
    return sum;
  }

  // The first phase prices real rows at 0 and artificial ones at 1, which drives the latter out.
  private Outcome iterate(double[] bounds, boolean firstPhase, double enough, int pivots) {
    basis.resetTies();
    pricing.restart();
    int patience = 100 + 50 * n;
    double tolerated = 0;
    for (int iteration = 0; iteration < 2 * patience + rows.count(); iteration++) {
      if (firstPhase && basis.artificialWeight() <= MULTIPLIER_SLACK) {
        return Outcome.OPTIMAL;
      }
      if (iteration == pivots || (enough > Double.NEGATIVE_INFINITY && provedBound() < enough)) {
        break;
      }
      basis.vertex(rows, bounds, firstPhase ? 1 : 0, vertex);
      double size = Vectors.maxAbs(vertex);
      boolean cycling = iteration > patience;
      double tolerance = Math.max(tolerated, FEASIBILITY_TOLERANCE * size);
      int entering =
          cycling
              ? pricing.firstRow(rows, bounds, vertex, basis.normal, tolerance)
              : firstPhase || rows.mirrored == null
                  ? pricing.worstRow(rows, bounds, vertex, basis.normal, tolerance)
                  : pricing.worstOfPairs(rows.mirrored, vertex, basis.normal, tolerance);
      if (entering < 0) {
        return Outcome.OPTIMAL;
      }
      if (!basis.express(rows, entering)) {
        if (!basis.invert(rows)) {
          return Outcome.STALLED;
        }
        basis.express(rows, entering);
      }
      int leaving = leavingSlot(firstPhase, cycling);
      if (leaving >= 0) {
        exchange(leaving, entering, firstPhase);
      } else if (pricing.violation
          > EMPTINESS_TOLERANCE * size * (1 + Vectors.maxAbs(basis.coefficient))) {
        return Outcome.EMPTY;
      } else {
        // The two sides of a flat set cross by a rounding error.
        tolerated = 2 * pricing.violation;
      }
    }
    return Outcome.STALLED;
  }

  private void exchange(int leaving, int entering, boolean firstPhase) {
    basis.pivot(leaving, entering);
    if (!firstPhase) {
      basis.clearArtificialWeights();
    }
  }

  /**
   * Harris's ratio test, twice: of the multipliers that reach zero about first, those whose tie
   * weights do, and of these the largest pivot.
   */
  private int leavingSlot(boolean firstPhase, boolean cycling) {
    double smallestPivot = PIVOT_TOLERANCE * Vectors.maxAbs(basis.coefficient);
    for (int k = 0; k < n; k++) {
      // After the first phase an artificial multiplier must stay at zero, so it blocks on either
      // side.
      boolean fixed = !firstPhase && basis.normal[k] == Bases.NONE;
      double pivot = fixed ? Math.abs(basis.coefficient[k]) : basis.coefficient[k];
      rate[k] = pivot > smallestPivot ? pivot : 0;
    }
    int tied = keepFirstToBlock(basis.weight, MULTIPLIER_SLACK);
    if (cycling) {
      return lowestBlockingRow();
    }
    if (tied > 1) {
      keepFirstToBlock(basis.tieWeight, TIE_SLACK);
    }
    return Vectors.largestAbove(0, rate, n);
  }

  /** Rules out the other slots, and returns how many are left. */
  private int keepFirstToBlock(double[] weight, double slack) {
    double longestStep = Double.POSITIVE_INFINITY;
    for (int k = 0; k < n; k++) {
      if (rate[k] > 0) {
        longestStep = Math.min(longestStep, (Math.max(0, weight[k]) + slack) / rate[k]);
      }
    }
    int left = 0;
    for (int k = 0; k < n; k++) {
      // Dividing as above means that rounding cannot rule out the slot that set the step.
      if (rate[k] > 0 && !(weight[k] / rate[k] > longestStep)) {
        left++;
      } else {
        rate[k] = 0;
      }
    }
    return left;
  }

  private int lowestBlockingRow() {
    int leaving = -1;
    for (int k = 0; k < n; k++) {
      if (rate[k] > 0 && (leaving < 0 || basis.normal[k] < basis.normal[leaving])) {
        leaving = k;
      }
    }
    return leaving;
  }
}
