package org.tubempc.mpc.internal.problem;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Structure;

/**
 * The problem that every step solves, for the state x:
 *
 * <pre>
 * minimise    |d_0 - d_0*|_S^2 + |t - t*|^2 + sum over k &lt; N of |c_k - c_k*|^2
 * subject to  z_(k+1) = A z_k + B v_k + e_k
 *             F (z_k, v_k) + G_k t &lt;= g_k       at every stage k, without end
 *             F (zs, vs) + G t &lt;= g_s
 *             P (x - z_0) &lt;= q                  or z_0 is given
 * </pre>
 *
 * A {@link Plan} has the variables: the first deviation d_0, the coordinates t of the steady state
 * (zs, vs), and the moves c_k. It follows the LQR law after the horizon N, so the limits at those
 * stages are the terminal set. A soft limit has a slack among the variables of each stage.
 *
 * <p>With a set of models, t ends in the scales of their error, and G_k t is what that error takes
 * of each limit. Further rows of F then hold each model's error to its scale. Else G_k is zero.
 *
 * <p>If a safety filter has a wanted input, the cost is first of all |v_0 + K (x - z_0) -
 * wanted|_M^2.
 *
 * <p>The starred plan is the unconstrained optimum. Without a preview or a constant disturbance its
 * d_0 and c_k are zero, and the cost is the usual sum of |z_k - zs|_Q^2 + |v_k - vs|_R^2 with the
 * terminal cost |z_N - zs|_S^2. Any linear cost only moves that optimum.
 *
 * <p>F, G_k, P and the dynamics are those of the {@link Structure}. Features fill in the rest: x,
 * the optimum, e_k, g_k, g_s and q. The arrays that it returns are its own, for them to write to.
 */
public final class StepProblem implements StageOffsets {
  private final double[] state;
  private final double[] start;
  private final double[] wanted;
  private final Plan optimum;
  private final LimitBounds limits;
  private final FaceBounds faces;
  private final AffineTerms affine;
  private Design design;
  private long version;
  private boolean varying;

  /** By stage and limit, what a schedule adds to g before the stage from which it holds. */
  private double[] scheduled = new double[0];

  private final boolean[] narrowed;
  private int scheduledStages;
  private double @Nullable [] errorBound;
  private int irregularStages;
  private boolean startIsGiven;
  private boolean hasWanted;

  /**
   * Creates a problem that is still to be filled in, for designs with the structure of this one.
   */
  public StepProblem(Design first) {
    Structure structure = first.structure();
    design = first;
    state = new double[structure.model().planned()];
    start = new double[state.length];
    wanted = new double[structure.model().inputs()];
    optimum = new Plan(structure, structure.settings().horizon().stages());
    affine = new AffineTerms(structure);
    limits = LimitBounds.of(structure);
    narrowed = new boolean[limits.bound().length];
    faces = FaceBounds.of(structure.prediction().faces());
  }

  /** Returns x, as a planned state. */
  public double[] state() {
    return state;
  }

  /** Returns the plan that would cost nothing. */
  public Plan optimum() {
    return optimum;
  }

  /** Returns g and g_s, with their tolerances. */
  public LimitBounds limits() {
    return limits;
  }

  /** Returns q. */
  public FaceBounds faces() {
    return faces;
  }

  /** Returns the design whose tube tightens the limits. */
  public Design design() {
    return design;
  }

  /** Returns a number that changes whenever g does. */
  public long version() {
    return version;
  }

  /** Notes that g has been written anew, with no schedule so far. */
  public void renewBounds() {
    version++;
    scheduledStages = 0;
  }

  /** Returns whether a forecast, a schedule or prices have a part in it. */
  public boolean isVarying() {
    return varying;
  }

  /** Sets whether they have. */
  public void setVarying(boolean isVarying) {
    varying = isVarying;
  }

  /** Returns the e_k. */
  public AffineTerms affine() {
    return affine;
  }

  /** Takes the memory for a schedule now. */
  public void reserve() {
    if (scheduled.length == 0) {
      scheduled =
          new double[design.structure().settings().horizon().stages() * limits.bound().length];
    }
  }

  /** Returns room for what a schedule adds to g at so many stages, as stage * limits + limit. */
  public double[] schedule(int stages) {
    if (stages > 0) {
      reserve();
    }
    scheduledStages = stages;
    return scheduled;
  }

  /** Makes room for such additions at so many stages at least. New ones are zero. */
  public double[] extendSchedule(int stages) {
    int known = scheduledStages;
    double[] table = schedule(Math.max(known, stages));
    Arrays.fill(table, known * limits.bound().length, scheduledStages * limits.bound().length, 0);
    return table;
  }

  /** Returns that addition for a limit. */
  public double scheduleOffset(int stage, int limit) {
    return stage < scheduledStages ? scheduled[stage * limits.bound().length + limit] : 0;
  }

  /** Returns the stage from which it is zero. */
  public int scheduledStages() {
    return scheduledStages;
  }

  /** Returns for each limit whether a schedule narrows it at any stage. */
  public boolean[] narrowed() {
    return narrowed;
  }

  /** Sets that design, and how much of the tube an estimation error may take. */
  public void setTightening(Design current, double @Nullable [] taken) {
    design = current;
    errorBound = taken;
    irregularStages = taken == null ? 0 : current.tube().irregularStages(taken);
  }

  @Override
  public double offset(int stage, int limit) {
    double unused = design.tube().unusedMargin(stage, limit, errorBound);
    // The two sides of a soft band share a slack, so an estimation error must not make them cross.
    return (unused < 0 && limit >= design.limits().hardCount() ? 0 : unused)
        + scheduleOffset(stage, limit);
  }

  @Override
  public int irregularStages() {
    return Math.max(irregularStages, scheduledStages);
  }

  /** Returns whether the input is to be as near to a wanted one as it can be. */
  public boolean hasWanted() {
    return hasWanted;
  }

  /** Sets whether it is. */
  public void setHasWanted(boolean has) {
    hasWanted = has;
  }

  /** Returns that input, measured as v_0 is. */
  public double[] wanted() {
    return wanted;
  }

  /** Returns whether z_0 is given. */
  public boolean isStartGiven() {
    return startIsGiven;
  }

  /** Sets whether it is. */
  public void setStartGiven(boolean given) {
    startIsGiven = given;
  }

  /** Returns that z_0. */
  public double[] start() {
    return start;
  }

  /** Returns the square root of the cost that the state and the target would have by themselves. */
  public double scale() {
    return Math.sqrt(design.model().lqr().costFrom(state)) + Vectors.norm(optimum.steady());
  }
}
