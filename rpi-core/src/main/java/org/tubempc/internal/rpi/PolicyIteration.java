package org.tubempc.internal.rpi;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.check.CertificateChecker;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.KnownInverse;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.lp.SupportLp;

/**
 * Finds the fixed point q = c(q) + d of the smallest invariant set {z : Pz <= q}.
 *
 * <p>A <em>policy</em> is a sparse H >= 0 with HP = PA for which I - H has a non-negative inverse.
 * Then q = (I - H)^-1 d is invariant whatever W gave d, and each round of support LPs shrinks it.
 * One thread owns an instance.
 */
public final class PolicyIteration {
  private static final int MOST_ROUNDS = 200;
  private static final double LEAST_IMPROVEMENT = 1e-14;
  private static final double LEAST_CONTRACTION = 1e-10;

  /** Above the asymmetry that counts as none, so that mirror images do not outbid each other. */
  private static final double MIRROR_IMPROVEMENT = 1e-12;

  private static final int MOST_KNOWN_ENTRIES = 100_000;

  private final Template template;
  private final Bases policy;
  private final Bases previous;
  private final boolean[] pinned;
  private final double[] rhs;

  private final CertificateChecker checker;
  private final double[] checkerScale;
  private @Nullable PolicyFactors factors;
  private @Nullable SupportLp lp;
  private KnownInverse[] inverses = new KnownInverse[0];

  /**
   * Whether the checker has passed the rows that never change, and which others it has yet to see.
   */
  private boolean closedRowsVerified;

  private final boolean[] unverified;

  /** Creates a workspace that still needs a first policy. */
  PolicyIteration(Template template) {
    this.template = template;
    boolean fixed = template.openRows.length == 0;
    policy = fixed ? template.closedRows : template.closedRows.copy();
    previous = fixed ? policy : policy.copy();
    pinned = new boolean[policy.rowCount()];
    rhs = new double[policy.rowCount()];

    checker = new CertificateChecker(policy.starts(), policy.normals(), policy.weights());
    checkerScale = template.checkerScale();
    unverified = new boolean[fixed ? 0 : rhs.length];
  }

  /** Returns a workspace with a first policy, or throws if no invariant set has these normals. */
  public static PolicyIteration start(Template template) {
    var iteration = new PolicyIteration(template);
    iteration.requireFirstPolicy();
    return iteration;
  }

  /**
   * As {@link #start}, and writes the smallest invariant offsets for the supports d. It may put off
   * factorising until another W comes.
   */
  public static PolicyIteration solving(Template template, double[] d, double[] q) {
    var iteration = new PolicyIteration(template);
    if (template.scaled != null || !Sweeps.solve(iteration.policy, d, q)) {
      iteration.requireFirstPolicy();
      iteration.solve(d, null, q);
    }
    return iteration;
  }

  private void requireFirstPolicy() {
    if (!findFirstPolicy()) {
      throw noSet(template.normals.count());
    }
  }

  /** Returns a workspace that continues from a policy found earlier. */
  public static PolicyIteration resume(Template template, Bases policy) {
    var iteration = new PolicyIteration(template);
    iteration.adopt(policy);
    return iteration;
  }

  static NoSolutionException noSet(int rows) {
    return new NoSolutionException(
        "no invariant set has these "
            + rows
            + " normals: however large it is, A carries a corner of it outside. Use more normals,"
            + " let them be chosen automatically, or use a gain that damps the loop more");
  }

  /** Returns the normals and what is known of them. */
  public Template template() {
    return template;
  }

  /** Returns the current H, which later calls overwrite. */
  public Bases policy() {
    return policy;
  }

  /** Goes back to a policy found earlier for the same template. */
  public void load(Bases earlier) {
    if (template.openRows.length > 0 && !policy.sameAs(earlier)) {
      adopt(earlier);
    }
  }

  private void adopt(Bases earlier) {
    if (template.openRows.length > 0) {
      policy.copyFrom(earlier);
    }
    Arrays.fill(unverified, true);
    factors().factor();
  }

  /**
   * The first phase, which needs no large number. With W = {0} and open rows capped at 1, a row
   * leaves its cap once A maps the set strictly inside it. Rows that never do belong to a set that
   * A does not contract, and then no invariant set has these normals.
   */
  boolean findFirstPolicy() {
    ScaledRows scaled = template.scaled;
    double[] q = new double[scaled == null ? 0 : rhs.length];
    int capped = template.openRows.length;
    for (int k = 0; scaled != null && k < capped; k++) {
      pinned[template.openRows[k]] = true;
      rhs[template.openRows[k]] = scaled.length(template.openRows[k]);
    }
    for (int round = 0; round < MOST_ROUNDS + rhs.length && factors().factor(); round++) {
      if (capped == 0) {
        return true;
      }
      factors().solve(rhs, q);
      if (!improveRows(q)) {
        return false;
      }
      capped = (int) Arrays.stream(template.openRows).filter(row -> pinned[row]).count();
    }
    return false;
  }

  /**
   * Takes a first policy from the solved set on a subset of these normals, which is much quicker
   * than the first phase. Returns false if that fails.
   *
   * @param newRow where each old normal is now
   */
  boolean inheritPolicy(PolicyIteration old, double[] oldQ, int[] newRow) {
    ScaledRows oldRows = old.template.scaled;
    if (oldRows == null) {
      return findFirstPolicy();
    }
    int[] oldRow = new int[rhs.length];
    Arrays.fill(oldRow, Bases.NONE);
    for (int row : old.template.openRows) {
      oldRow[newRow[row]] = row;
    }
    SupportLp solver = lp(oldRows, oldQ);
    boolean symmetric = old.template.isSymmetric(oldQ);
    for (int k = 0; k < template.openRows.length; k++) {
      int row = template.openRows[k];
      if (symmetric && followsMirror(row)) {
        copyMirror(row);
        continue;
      }
      if (oldRow[row] == Bases.NONE) {
        solver.maximize(template.targets[k]);
      } else {
        solver.maximize(template.targets[k], old.policy, oldRow[row]);
      }
      solver.save(policy, row);
      for (int slot = policy.starts()[row]; slot < policy.starts()[row + 1]; slot++) {
        policy.normals()[slot] =
            policy.normals()[slot] == Bases.NONE ? Bases.NONE : newRow[policy.normals()[slot]];
      }
    }
    return factors().factor();
  }

  /** Takes the policy that has been written into this one's. Returns whether it leads to a set. */
  boolean takeWrittenPolicy() {
    return factors().factor();
  }

  /** Returns whether an open row's mirror image is open too, and comes before it. */
  private boolean followsMirror(int row) {
    int other = template.mirror[row];
    return other < row && policy.starts()[other + 1] - policy.starts()[other] > 1;
  }

  private void copyMirror(int row) {
    int from = policy.starts()[template.mirror[row]];
    for (int slot = policy.starts()[row]; slot < policy.starts()[row + 1]; slot++, from++) {
      int normal = policy.normals()[from];
      policy.normals()[slot] = normal == Bases.NONE ? normal : template.mirror[normal];
      policy.weights()[slot] = policy.weights()[from];
    }
    unverified[row] = true;
  }

  /**
   * Writes the smallest invariant offsets.
   *
   * @param d the supports of W along the normals
   * @param floor the supports of a set that must be inside, if any
   */
  public void solve(double[] d, double @Nullable [] floor, double[] q) {
    evaluate(d, floor, q);
    for (int round = 0; round < MOST_ROUNDS && !template.isApproximate() && improve(q); round++) {
      evaluate(d, floor, q);
    }
  }

  /** Writes invariant offsets at once, from the factors already held. */
  public void evaluate(double[] d, double @Nullable [] floor, double[] q) {
    if (factors == null) {
      requireFirstPolicy();
    }
    factors().solve(d, q);
    if (floor != null) {
      raiseToFloor(d, floor, q);
    }
  }

  // Howard's method for q = max(floor, Hq + d). As q only rises, it ends after a few passes.
  private void raiseToFloor(double[] d, double[] floor, double[] q) {
    boolean changed = true;
    for (int pass = 0; changed && pass <= q.length; pass++) {
      changed = false;
      for (int i = 0; i < q.length; i++) {
        boolean onFloor = (pass == 0 || pinned[i]) && floor[i] > d[i] + policy.bound(i, q);
        changed |= onFloor != pinned[i];
        pinned[i] = onFloor;
        rhs[i] = onFloor ? floor[i] : d[i];
      }
      if (changed) {
        factors().factor();
        factors().solve(rhs, q);
      }
    }
    Arrays.fill(pinned, false);
    factors().factor();
  }

  /** One round of support LPs at q. Returns whether it found a better policy. */
  private boolean improve(double[] q) {
    if (template.openRows.length == 0) {
      return false;
    }
    previous.copyFrom(policy);
    if (!improveRows(q)) {
      return false;
    }
    if (factors().factor() && openRowsCombine()) {
      return true;
    }
    // Only rounding can spoil an improvement, and the policy before it is still a proof.
    adopt(previous);
    return false;
  }

  private boolean improveRows(double[] q) {
    SupportLp solver = lp(Objects.requireNonNull(template.scaled), q);
    boolean improved = false;
    boolean symmetric = template.isSymmetric(q);
    for (int k = 0; k < template.openRows.length; k++) {
      int row = template.openRows[k];
      if (symmetric && !pinned[row] && followsMirror(row) && !pinned[template.mirror[row]]) {
        double toBeat = policy.bound(row, q) * (1 - MIRROR_IMPROVEMENT);
        if (policy.bound(template.mirror[row], q) < toBeat) {
          copyMirror(row);
          improved = true;
        }
        continue;
      }
      solver.maximize(template.targets[k], policy, row, k < inverses.length ? inverses[k] : null);
      double toBeat =
          pinned[row]
              ? q[row] * (1 - LEAST_CONTRACTION)
              : policy.bound(row, q) - LEAST_IMPROVEMENT * solver.valueScale();
      boolean better = solver.value() < toBeat && Double.isFinite(solver.value());
      // A capped row keeps its basis too, as the warm start of the next round.
      if (better || (pinned[row] && Double.isFinite(solver.value()))) {
        solver.save(policy, row);
        unverified[row] = true;
      }
      if (better) {
        pinned[row] = false;
        rhs[row] = 0;
        improved = true;
      }
    }
    return improved;
  }

  private PolicyFactors factors() {
    if (factors == null) {
      factors = new PolicyFactors(policy, pinned, template.openRows);
    }
    return factors;
  }

  private SupportLp lp(ScaledRows rows, double[] q) {
    if (lp == null) {
      int n = template.a.length;
      lp = new SupportLp(n);
      inverses = new KnownInverse[Math.min(template.openRows.length, MOST_KNOWN_ENTRIES / (n * n))];
      Arrays.setAll(inverses, k -> new KnownInverse(n));
    }
    lp.bind(rows, q);
    return lp;
  }

  /** Moves to the best policy at offsets that another method found, to certify them. */
  public void certify(double[] q) {
    improve(q);
  }

  private boolean combines() {
    if (!closedRowsVerified) {
      double[][] p = template.normals.rows();
      closedRowsVerified = checker.combines(p, p, template.a, checkerScale);
      Arrays.fill(unverified, !closedRowsVerified);
    }
    return closedRowsVerified && openRowsCombine();
  }

  private boolean openRowsCombine() {
    double[][] p = template.normals.rows();
    for (int row : template.openRows) {
      if (unverified[row] && !checker.rowCombines(row, p, p[row], template.a, checkerScale)) {
        return false;
      }
      unverified[row] = false;
    }
    return true;
  }

  /** Throws unless the independent checker accepts the policy as a proof that q is invariant. */
  public void verify(double[] d, double[] q) {
    if (!(combines() && checker.bounds(q, d, q))) {
      throw new NoSolutionException(
          "the computed set failed its certificate check, so it was not used: the problem is too"
              + " ill-conditioned for double precision. Try other normals or a looser tolerance");
    }
  }
}
