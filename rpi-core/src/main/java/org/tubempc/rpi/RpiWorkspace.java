package org.tubempc.rpi;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.lp.SupportLp;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.internal.rpi.PolicyIteration;
import org.tubempc.internal.sets.Supports;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/**
 * Holds one verified invariant set {z : Pz &lt;= q} of a {@link RpiDesign}, and replaces it when W
 * changes. Each update starts from the certificate of the set before it. One thread at a time owns
 * a workspace, and after the first update no method but {@link #toSet} allocates.
 *
 * <p>An update that throws leaves the set as it was.
 */
public final class RpiWorkspace {
  /** The share of a support that moving W to its middle can lose to rounding. */
  private static final double CANCELLATION = 1e-14;

  private final RpiDesign design;
  private final Directions normals;
  private final Bases policy;
  private final Bases watchedProofs;
  private final double[] center;
  private final double[] centeredOffsets;
  private final double[] offsets;
  private boolean holdsSet;

  /** Made by the first update, so that a workspace that only takes copies stays small. */
  private @Nullable Solver solver;

  RpiWorkspace(RpiDesign design) {
    this.design = design;
    normals = design.template().normals();
    policy = design.template().snapshot(design.firstPolicy());
    watchedProofs = Bases.uniform(design.watched().length, normals.dimension());
    center = new double[normals.dimension()];
    centeredOffsets = new double[normals.count()];
    offsets = new double[normals.count()];
  }

  /**
   * Finds the smallest set for W.
   *
   * @throws NoSolutionException if rounding spoils the certificate
   */
  public void update(ConvexSet disturbance) {
    ConvexSets.requireCompact("disturbance", disturbance, center.length);
    Solver ready = solver();
    Supports.along(disturbance, normals, ready.measured);
    Loop.middleOf(disturbance, ready.middle);
    update(ready.measured, ready.middle);
  }

  /**
   * Finds the smallest set for a W that you have measured, as by {@link RpiDesign#supportTable}.
   *
   * @param supports those of W along the normals
   * @param middle a point at or near the middle of W, about which the set is computed
   * @throws NoSolutionException if rounding spoils the certificate
   */
  public void update(double[] supports, double[] middle) {
    Solver ready = start(supports, middle);
    ready.iteration.solve(ready.push, ready.floor, ready.offsets);
    finish(ready);
  }

  /**
   * As {@link #update(double[], double[])}, but takes the first valid set, from the factors already
   * held. It may be larger than needed.
   */
  public void updateAnytime(double[] supports, double[] middle) {
    Solver ready = start(supports, middle);
    ready.iteration.evaluate(ready.push, ready.floor, ready.offsets);
    finish(ready);
  }

  /**
   * Takes offsets that were found elsewhere, if they can be proved invariant for a measured W. Each
   * row should touch the set.
   *
   * @throws NoSolutionException if no certificate is found
   */
  public void adopt(double[] q, double[] supports, double[] middle) {
    Checks.finite("q", q, offsets.length);
    Solver ready = start(supports, middle);
    for (int i = 0; i < q.length; i++) {
      ready.offsets[i] = q[i] - ready.shift[i];
      if (ready.floor != null && ready.offsets[i] < ready.floor[i]) {
        throw new NoSolutionException("the set does not contain the floor");
      }
    }
    ready.iteration.certify(ready.offsets);
    finish(ready);
  }

  private Solver solver() {
    if (solver == null) {
      solver = new Solver(design);
    }
    return solver;
  }

  // The set moves with W, so it is found for a W about the origin, where rounding is least.
  private Solver start(double[] supports, double[] middle) {
    Checks.finite("supports", supports, offsets.length);
    Checks.finite("middle", middle, center.length);
    Solver ready = solver();
    if (Vectors.maxAbs(middle) == 0) {
      Vectors.copy(supports, ready.push);
      Arrays.fill(ready.center, 0);
      Arrays.fill(ready.shift, 0);
    } else {
      centerSupports(ready.scaled, supports, middle, ready.push);
      design.restingPoint(middle, ready.residual, ready.center);
      normals.multiply(ready.center, ready.shift);
    }
    double[] floor = design.floor();
    for (int i = 0; floor != null && ready.floor != null && i < floor.length; i++) {
      ready.floor[i] = floor[i] - ready.shift[i];
    }
    ready.iteration.load(policy);
    return ready;
  }

  private void centerSupports(ScaledRows scaled, double[] supports, double[] middle, double[] out) {
    double distance = 0;
    for (int j = 0; j < middle.length; j++) {
      distance = Math.max(distance, Math.abs(middle[j]) / scaled.scale()[j]);
    }
    normals.excess(middle, supports, out);
    for (int i = 0; i < out.length; i++) {
      out[i] = Math.abs(out[i]) <= CANCELLATION * distance * scaled.length(i) ? 0 : -out[i];
    }
  }

  private void finish(Solver ready) {
    ready.iteration.verify(ready.push, ready.offsets);
    if (design.template().hasOpenRows()) {
      policy.copyFrom(ready.iteration.policy());
    }
    Vectors.copy(ready.center, center);
    Vectors.copy(ready.offsets, centeredOffsets);
    for (int i = 0; i < offsets.length; i++) {
      offsets[i] = ready.offsets[i] + ready.shift[i];
    }
    proveWatchedSupports(ready.lp, ready.scaled);
    holdsSet = true;
  }

  // Any dual solution of a support LP bounds the support from above.
  private void proveWatchedSupports(SupportLp lp, ScaledRows scaled) {
    boolean bound = false;
    for (int i = 0; i < watchedProofs.rowCount(); i++) {
      if (design.watchedNormals().isBlank(i)) {
        if (!bound) {
          lp.bind(scaled, centeredOffsets);
          bound = true;
        }
        lp.maximize(design.watched()[i], watchedProofs, i);
        if (lp.value() == Double.POSITIVE_INFINITY) {
          holdsSet = false;
          throw new NoSolutionException(
              "the set has no finite extent along " + Text.vector(design.watched()[i]));
        }
        lp.save(watchedProofs, i);
      }
    }
  }

  /**
   * Takes over the set of a workspace with the same normals. If that watches other directions, only
   * its certificate is taken, as the start of the next update.
   */
  public void copyFrom(RpiWorkspace other) {
    if (other.normals != normals) {
      throw new InvalidInputException("other", "belongs to a design with other normals");
    }
    if (design.template().hasOpenRows()) {
      policy.copyFrom(other.policy);
    }
    holdsSet = other.holdsSet && other.design == design;
    if (holdsSet) {
      watchedProofs.copyFrom(other.watchedProofs);
      Vectors.copy(other.center, center);
      Vectors.copy(other.centeredOffsets, centeredOffsets);
      Vectors.copy(other.offsets, offsets);
    }
  }

  /** Returns one entry of q. */
  public double offset(int row) {
    requireSet();
    return offsets[row];
  }

  /** Returns how far a face is from the centre: its offset less its normal times the centre. */
  public double centeredOffset(int row) {
    requireSet();
    return centeredOffsets[row];
  }

  /** Returns one coordinate of the centre: the state that rests under the middle of W. */
  public double center(int coordinate) {
    requireSet();
    return center[coordinate];
  }

  /** Returns the support of the set along a watched direction. */
  public double watchedSupport(int direction) {
    return watchedBound(direction, centeredOffsets)
        + Vectors.dot(design.watched()[direction], center);
  }

  /** Returns a bound on the support of any set {z : Pz &lt;= q} along a watched direction. */
  public double watchedBound(int direction, double[] q) {
    requireSet();
    Bases multiples = design.watchedNormals();
    return (multiples.isBlank(direction) ? watchedProofs : multiples).bound(direction, q);
  }

  /** Returns a bound on P_row A z over any set {z : Pz &lt;= q}: that row of H times q. */
  public double imageBound(int row, double[] q) {
    return policy.bound(row, q);
  }

  /**
   * Returns an immutable copy of the set.
   *
   * @param disturbance the W that its gap and its certificate refer to
   * @param watched the directions along which its gap counts besides the axes; may have no rows
   */
  public RpiSet toSet(ConvexSet disturbance, double[][] watched) {
    requireSet();
    ConvexSets.requireCompact("disturbance", disturbance, center.length);
    Loop loop = design.loop();
    return new SolvedSet(
        new Loop(loop.a(), disturbance, loop.initial()),
        RpiDesign.checkedDirections(watched, center.length),
        design.template(),
        offsets,
        policy,
        0);
  }

  private void requireSet() {
    if (!holdsSet) {
      throw new IllegalStateException("the workspace holds no set: update it first");
    }
  }

  /** The factors, and the set while it is not yet verified. */
  private static final class Solver {
    final PolicyIteration iteration;
    final SupportLp lp;
    final ScaledRows scaled;
    final double[] middle;
    final double[] center;
    final double[] residual;
    final double[] measured;
    final double[] push;
    final double[] shift;
    final double[] offsets;
    final double @Nullable [] floor;

    Solver(RpiDesign design) {
      int n = design.loop().dimension();
      int rows = design.rowCount();
      iteration = PolicyIteration.resume(design.template(), design.firstPolicy());
      lp = new SupportLp(n);
      scaled = design.scaled();
      middle = new double[n];
      center = new double[n];
      residual = new double[n];
      measured = new double[rows];
      push = new double[rows];
      shift = new double[rows];
      offsets = new double[rows];
      floor = design.floor() == null ? null : new double[rows];
    }
  }
}
