package org.tubempc.rpi;

import java.util.Arrays;
import java.util.Objects;
import org.ejml.data.DMatrix;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.rpi.FixedPointIteration;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.internal.rpi.NormalSearch;
import org.tubempc.internal.rpi.OneStepLp;
import org.tubempc.internal.rpi.PolicyIteration;
import org.tubempc.internal.rpi.Template;
import org.tubempc.internal.sets.Supports;
import org.tubempc.lp.LpBackend;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/**
 * Finds the smallest set {z : Pz &lt;= q} that x+ = Ax + w cannot leave for any w in W: the
 * (P,r)-mRPI set of Trodden's paper.
 *
 * <p>A solver is a workspace for one thread. It keeps its normals and factors, so a second W costs
 * far less than the first. Automatic normals are chosen for the first W; for a later one of another
 * shape the set is invariant all the same, but its gap may differ.
 *
 * <p>W may be flat and may miss the origin. The set is the smallest with its normals whenever W has
 * an interior.
 */
public final class RpiSolver {
  private final double[][] a;
  private final Normals normals;
  private final RpiMethod method;
  private final double[][] watched;
  private final @Nullable LpBackend lpBackend;
  private @Nullable PolicyIteration iteration;
  private double[] supports = new double[0];
  private double[] offsets = new double[0];

  private RpiSolver(Builder builder) {
    a = builder.a;
    normals = builder.normals;
    method = builder.method;
    watched = builder.watched;
    lpBackend = builder.lpBackend;
  }

  /** Returns a solver with automatic normals. */
  public static RpiSolver of(double[][] a) {
    return builder(a).build();
  }

  /** Returns a solver with the given normals. */
  public static RpiSolver of(double[][] a, Normals normals) {
    return builder(a).normals(normals).build();
  }

  /** Starts a solver for the square matrix A. */
  public static Builder builder(double[][] a) {
    return new Builder(Checks.square("A", a));
  }

  /** Starts a solver for the square matrix A. */
  public static Builder builder(DMatrix a) {
    return builder(Matrices.rows(a));
  }

  /**
   * Returns the set for W, or why there is none: A is not stable, or no invariant set has these
   * normals. Except by {@link RpiMethod#ITERATIVE}, a set is returned only after its certificate
   * has been verified.
   *
   * @throws InvalidInputException if W is empty, unbounded or of the wrong dimension, or the
   *     normals leave the set unbounded
   */
  public RpiResult solve(ConvexSet disturbance) {
    ConvexSets.requireCompact("disturbance", disturbance, a.length);
    try {
      return new RpiResult(find(new Loop(a, disturbance, null)), "");
    } catch (NoSolutionException none) {
      return new RpiResult(null, String.valueOf(none.getMessage()));
    }
  }

  /**
   * Writes q for another W, by {@link RpiMethod#AUTO}, on the normals of the last set found. The
   * result is verified. After warm-up this allocates nothing.
   *
   * @param offsets written to; one entry for each normal
   * @throws IllegalStateException unless {@link #solve} has found a set
   */
  public void recompute(ConvexSet disturbance, double[] offsets) {
    PolicyIteration ready = iteration;
    if (ready == null) {
      throw new IllegalStateException("recompute needs the normals of a set: call solve first");
    }
    ConvexSets.requireCompact("disturbance", disturbance, a.length);
    Checks.count("offsets", "entries", offsets.length, supports.length);
    Supports.along(disturbance, ready.template().normals(), supports);
    ready.solve(supports, null, this.offsets);
    ready.verify(supports, this.offsets);
    Vectors.copy(this.offsets, offsets);
  }

  private RpiSet find(Loop loop) {
    Template template = template(loop);
    if (method == RpiMethod.AUTO && iteration == null) {
      double[] d = Supports.along(loop.disturbance(), template.normals());
      offsets = new double[d.length];
      PolicyIteration first = keep(PolicyIteration.solving(template, d, offsets));
      first.verify(d, offsets);
      return new SolvedSet(loop, watched, template, offsets, first.policy(), 0);
    }
    if (method == RpiMethod.ONE_STEP_LP) {
      // The LP decides existence by itself, as the reference must.
      offsets =
          OneStepLp.solve(
              lpBackend == null ? LpBackend.named("ojalgo") : lpBackend, loop, template.normals());
    }
    PolicyIteration ready = iteration == null ? keep(PolicyIteration.start(template)) : iteration;
    Supports.along(loop.disturbance(), template.normals(), supports);
    int iterations = 0;
    if (method == RpiMethod.ITERATIVE) {
      iterations = FixedPointIteration.solve(loop, template.normals(), offsets);
    }
    if (method == RpiMethod.AUTO) {
      ready.solve(supports, null, offsets);
    } else {
      ready.certify(offsets);
    }
    if (method != RpiMethod.ITERATIVE) {
      ready.verify(supports, offsets);
    }
    return new SolvedSet(loop, watched, template, offsets, ready.policy(), iterations);
  }

  private Template template(Loop loop) {
    if (iteration != null) {
      return iteration.template();
    }
    Loop.requireStable(a);
    Directions given = normals.given();
    return given != null
        ? Template.of(loop, given)
        : keep(NormalSearch.run(loop, watched, normals.tolerance(), normals.maxRows())).template();
  }

  private PolicyIteration keep(PolicyIteration started) {
    iteration = started;
    supports = new double[started.template().normals().count()];
    offsets = Arrays.copyOf(offsets, supports.length);
    return started;
  }

  /** The settings of a solver. */
  public static final class Builder {
    private static final Normals AUTOMATIC = Normals.automatic();

    private final double[][] a;
    private Normals normals = AUTOMATIC;
    private RpiMethod method = RpiMethod.AUTO;
    private double[][] watched = new double[0][];
    private @Nullable LpBackend lpBackend;

    private Builder(double[][] a) {
      this.a = a;
    }

    /** Sets the normals. The default is {@link Normals#automatic()}. */
    public Builder normals(Normals normals) {
      Directions given = normals.given();
      if (given != null) {
        Checks.count("normals", "columns", given.dimension(), a.length);
      }
      this.normals = normals;
      return this;
    }

    /** Sets the method. The default is {@link RpiMethod#AUTO}. */
    public Builder method(RpiMethod method) {
      this.method = Objects.requireNonNull(method, "method");
      return this;
    }

    /** Sets the directions, one a row, along which the gap counts besides the axes. */
    public Builder watch(double[][] directions) {
      watched = RpiDesign.checkedDirections(directions, a.length);
      return this;
    }

    /** Chooses the back end of {@link RpiMethod#ONE_STEP_LP}. The default is {@code ojalgo}. */
    public Builder lpBackend(String name) {
      return lpBackend(LpBackend.named(name));
    }

    /** Sets the back end of {@link RpiMethod#ONE_STEP_LP}. */
    public Builder lpBackend(LpBackend backend) {
      lpBackend = Objects.requireNonNull(backend, "backend");
      return this;
    }

    /** Returns the solver. Nothing is computed yet. */
    public RpiSolver build() {
      if (lpBackend != null && method != RpiMethod.ONE_STEP_LP) {
        throw new InvalidInputException(
            "lpBackend", "only the one-step LP uses a back end, so choose that method too");
      }
      return new RpiSolver(this);
    }
  }
}
