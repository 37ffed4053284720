package org.tubempc.mpc;

import java.util.List;
import java.util.Objects;
import org.ejml.data.DMatrix;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.lp.LpBackend;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiBackend;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.Polyhedron;

/**
 * The settings of a {@link TubeMpc}. The disturbance, the cost and the horizon are required. Each
 * setter copies its arrays, and throws {@link InvalidInputException} at once if they do not fit.
 * Settings may be made in any order: whether they go together is checked by the design.
 */
public final class TubeMpcBuilder {
  private final Settings settings;
  private final int n;
  private final int m;

  TubeMpcBuilder(Settings settings) {
    this.settings = settings;
    n = settings.system.stateCount();
    m = settings.system.inputCount();
  }

  /** Returns an independent builder with the same settings. */
  public TubeMpcBuilder copy() {
    return new TubeMpcBuilder(settings.copy());
  }

  /** Replaces the plant by one with as many states and inputs. */
  public TubeMpcBuilder system(LinearSystem plant) {
    Checks.count("system", "states", plant.stateCount(), n);
    Checks.count("system", "inputs", plant.inputCount(), m);
    settings.system = plant;
    return this;
  }

  /** Limits the state. */
  public TubeMpcBuilder stateLimits(Polyhedron set) {
    return limits(settings.limits.with(LimitKind.STATE, set));
  }

  /**
   * Limits the input. One whose two bounds are equal is locked at that value: the other inputs do
   * all the work, and its row of a given gain is ignored.
   */
  public TubeMpcBuilder inputLimits(Polyhedron set) {
    return limits(settings.limits.with(LimitKind.INPUT, set));
  }

  /** Limits the change of the applied input from one step to the next. */
  public TubeMpcBuilder inputRateLimits(Polyhedron set) {
    return limits(settings.limits.with(LimitKind.INPUT_RATE, set));
  }

  /** Limits the stacked vector (x, u). */
  public TubeMpcBuilder mixedLimits(Polyhedron set) {
    return limits(settings.limits.with(LimitKind.MIXED, set));
  }

  /**
   * Limits the {@linkplain #measurement measurement} y = Cx + v, its noise included. The margin of
   * each limit then holds the noise too, and follows {@link TubeMpc#updateNoise}.
   */
  public TubeMpcBuilder outputLimits(Polyhedron set) {
    return limits(settings.limits.withOutput(set));
  }

  /** Names the entries of the measurement. Messages then use the names in place of y1, y2. */
  public TubeMpcBuilder outputLabels(List<String> labels) {
    settings.outputLabels = LinearSystem.checked("outputLabels", labels, labels.size());
    return this;
  }

  /** Sets limits on the state that {@linkplain Limits#withSoft may give way}. */
  public TubeMpcBuilder softLimits(Polyhedron set, double weight) {
    return limits(settings.limits.withSoft(set, weight));
  }

  /** Replaces all limits. There are none by default. */
  public TubeMpcBuilder limits(Limits all) {
    all.sets()
        .byQuantity()
        .forEach((quantity, set) -> quantity.check(settings.system.plant(), set));
    if (settings.measured != null) {
      all.output().ifPresent(settings.output()::check);
    }
    settings.limits = all;
    return this;
  }

  /** Sets W, which must be bounded. It may be flat, and may miss the origin. */
  public TubeMpcBuilder disturbance(ConvexSet set) {
    ConvexSets.requireCompact("disturbance", set, n);
    settings.disturbance = set;
    return this;
  }

  /**
   * Sets the stage cost z'Qz + v'Rv, with Q and R positive semidefinite. A design refuses a
   * singular R that leaves the best input open.
   */
  public TubeMpcBuilder cost(double[][] stateWeight, double[][] inputWeight) {
    double[][] checked = Checks.semidefinite("Q", stateWeight, n);
    settings.r = Checks.semidefinite("R", inputWeight, m);
    settings.q = checked;
    return this;
  }

  /** Sets the stage cost z'Qz + v'Rv, with Q and R positive semidefinite. */
  public TubeMpcBuilder cost(DMatrix stateWeight, DMatrix inputWeight) {
    return cost(Matrices.rows(stateWeight), Matrices.rows(inputWeight));
  }

  /** Sets a stage cost whose Q and R have the given diagonals. */
  public TubeMpcBuilder cost(double[] stateWeights, double[] inputWeights) {
    return cost(Matrices.diagonal(stateWeights), Matrices.diagonal(inputWeights));
  }

  /** Sets a stage cost whose Q and R are multiples of the identity. */
  public TubeMpcBuilder cost(double stateWeight, double inputWeight) {
    return cost(Vectors.filled(n, stateWeight), Vectors.filled(m, inputWeight));
  }

  /** Adds a positive semidefinite weight on the change of the input to the stage cost. */
  public TubeMpcBuilder inputRateCost(double[][] weight) {
    settings.rateWeight = Checks.semidefinite("inputRate", weight, m);
    return this;
  }

  /** Adds a weight on the change of the input that is a multiple of the identity. */
  public TubeMpcBuilder inputRateCost(double weight) {
    return inputRateCost(Matrices.diagonal(Vectors.filled(m, weight)));
  }

  /** Sets the number of stages in a plan. That times the number of inputs is at most 5,000. */
  public TubeMpcBuilder horizon(int stages) {
    settings.horizon = new Horizon(Checks.inRange("horizon", stages, 1, Horizon.longest(m)), false);
    return this;
  }

  /**
   * Lets each plan take as many stages as it needs, and pay only for those. The inputs are those of
   * the longest horizon allowed: 1,000 stages, or 5,000 divided by the number of inputs if that is
   * less.
   */
  public TubeMpcBuilder automaticHorizon() {
    settings.horizon = Horizon.automaticFor(m);
    return this;
  }

  /**
   * Sets K, in u = v + K (x - z). Note the sign. The default is the LQR gain for the cost. If the
   * rate has a weight, K may have further columns for the previous input.
   */
  public TubeMpcBuilder gain(double[][] k) {
    boolean onPreviousInput = k.length > 0 && k[0].length == n + m;
    settings.gain = Checks.matrix("gain", k, m, onPreviousInput ? n + m : n);
    settings.automaticGain = false;
    return this;
  }

  /** Sets K, in u = v + K (x - z). Note the sign. The default is the LQR gain for the cost. */
  public TubeMpcBuilder gain(DMatrix k) {
    return gain(Matrices.rows(k));
  }

  /**
   * Searches for the K that admits the {@linkplain TubeDesign#largestScale largest multiple} of W.
   * The search is deterministic and local, and never ends worse than the LQR gain. With a set of
   * models, a regulator trades some of that multiple for the reach of its plans.
   */
  public TubeMpcBuilder automaticGain() {
    settings.gain = null;
    settings.automaticGain = true;
    return this;
  }

  /**
   * Sets the share, from 0 to 1, of the feed-forward of a {@linkplain
   * LinearSystem#withMeasuredDisturbance measured disturbance}. The tube takes what that leaves.
   * The default is 1 if that fits the limits, and else nine tenths of the largest share that does,
   * which leaves the plans room to move.
   */
  public TubeMpcBuilder feedforward(double share) {
    if (!(share >= 0 && share <= 1)) {
      throw new InvalidInputException(
          "feedforward", "the share is " + share + ", but must be from 0 to 1");
    }
    settings.feedforward = share;
    return this;
  }

  /**
   * Sets the shape of the tube. The default is {@link Shape#RIGID}. A design of a growing tube
   * refuses normals, an anchor, and an LP or RPI back end.
   */
  public TubeMpcBuilder shape(Shape kind) {
    settings.shape = Objects.requireNonNull(kind, "shape");
    return this;
  }

  /**
   * Sets the normals of the tube. The default is {@link Normals#automatic()}. With rate limits or
   * output feedback, rows on x alone are extended to the other parts of the error.
   */
  public TubeMpcBuilder normals(Normals tubeNormals) {
    settings.normals = Objects.requireNonNull(tubeNormals, "normals");
    return this;
  }

  /** Sets how z_0 is chosen. The default is {@link Anchor#OPTIMIZED}. */
  public TubeMpcBuilder anchor(Anchor kind) {
    settings.anchor = Objects.requireNonNull(kind, "anchor");
    return this;
  }

  /**
   * Makes the output y = Cx follow {@link TubeMpc#setReference} (Limon et al. 2010).
   *
   * @param weight positive definite; prices the distance of the plan's steady output from its
   *     target
   */
  public TubeMpcBuilder tracking(double[][] c, double[][] weight) {
    double[][] checked = Checks.matrix("trackedOutput", c, c.length, n);
    settings.offsetWeight = Checks.definite("trackingWeight", weight, c.length);
    settings.tracked = checked;
    settings.feedthrough = null;
    return this;
  }

  /** Makes the output y = Cx + Du follow a reference. */
  public TubeMpcBuilder tracking(double[][] c, double[][] d, double[][] weight) {
    double[][] checked = Checks.matrix("feedthrough", d, c.length, m);
    tracking(c, weight);
    settings.feedthrough = checked;
    return this;
  }

  /**
   * Removes the offset that a constant disturbance leaves in the tracked output, by moving the
   * target against a filtered estimate of it. Under output feedback the measurement must determine
   * that output.
   */
  public TubeMpcBuilder offsetFree() {
    settings.offsetFree = true;
    return this;
  }

  /** Makes y = Cx follow a reference, with a weight that is a multiple of the identity. */
  public TubeMpcBuilder tracking(double[][] c, double weight) {
    return tracking(c, Matrices.diagonal(Vectors.filled(c.length, weight)));
  }

  /** Makes the controller use y = Cx + v in place of x, with v in a bounded set. */
  public TubeMpcBuilder measurement(double[][] c, ConvexSet noiseSet) {
    double[][] checked = Checks.matrix("measuredOutput", c, c.length, n);
    ConvexSets.requireCompact("noise", noiseSet, c.length);
    settings.measured = checked;
    settings.noise = noiseSet;
    return this;
  }

  /**
   * Sets L, in xhat+ = A xhat + Bu + L (y - C xhat). The default comes from the dual Riccati
   * equation, with the squared half-widths of W and of the noise as variances.
   */
  public TubeMpcBuilder observerGain(double[][] l) {
    double[][] checked = Checks.matrix("observerGain", l);
    Checks.count("observerGain", "rows", checked.length, n);
    settings.observerGain = checked;
    return this;
  }

  /** Sets where x less the first estimate lies. By default that estimate is taken as exact. */
  public TubeMpcBuilder initialError(ConvexSet set) {
    ConvexSets.requireCompact("initialError", set, n);
    settings.initialError = set;
    return this;
  }

  /**
   * Bounds the iterations of the built-in solver in a step that has a plan to fall back on. A step
   * without one, such as the first, solves to the end. By default there is no bound.
   */
  public TubeMpcBuilder iterationBudget(int iterations) {
    settings.iterationBudget = Checks.inRange("iterationBudget", iterations, 1, Integer.MAX_VALUE);
    return this;
  }

  /**
   * Bounds the iterations of every step, also of one without a plan. Such a step spends half on the
   * search, which goes on at the next step, and is {@link ControlStatus#RECOVERING} until that
   * ends. See {@link TubeMpc#prepare}. By default there is no bound.
   */
  public TubeMpcBuilder iterationLimit(int iterations) {
    settings.iterationLimit = Checks.inRange("iterationLimit", iterations, 1, Integer.MAX_VALUE);
    return this;
  }

  /**
   * Declares that other controllers rely on this plant's state limits, as the subsystems of a
   * network do. A step is then guaranteed only if the present state keeps them too. Without an
   * input delay that is so anyway.
   */
  public TubeMpcBuilder coupled() {
    settings.coupled = true;
    return this;
  }

  /**
   * Lets the controller take a {@linkplain Controller#setWanted wanted input}, and change it only
   * as far as the limits demand. A change of each input is measured against that input's range.
   * Plans may then end at any steady state, also without tracking.
   */
  public TubeMpcBuilder safetyFilter() {
    settings.filtering = true;
    settings.filterWeight = null;
    return this;
  }

  /** As {@link #safetyFilter()}, with a positive definite M to measure a change c as c'Mc. */
  public TubeMpcBuilder safetyFilter(double[][] weight) {
    settings.filterWeight = Checks.definite("safetyFilter", weight, m);
    settings.filtering = true;
    return this;
  }

  /** Chooses the QP solver by name. The default is {@code active-set}. */
  public TubeMpcBuilder qpBackend(String name) {
    return qpBackend(QpBackend.named(name));
  }

  /** Sets the QP solver. */
  public TubeMpcBuilder qpBackend(QpBackend backend) {
    settings.qpBackend = Objects.requireNonNull(backend, "backend");
    return this;
  }

  /** Computes every tube by the paper's single LP, on the back end of this name. That is slow. */
  public TubeMpcBuilder lpBackend(String name) {
    return lpBackend(LpBackend.named(name));
  }

  /** Computes every tube by the paper's single LP, on this back end. That is slow. */
  public TubeMpcBuilder lpBackend(LpBackend backend) {
    settings.lpBackend = Objects.requireNonNull(backend, "backend");
    return this;
  }

  /** Takes every tube from the back end of this name. */
  public TubeMpcBuilder rpiBackend(String name) {
    return rpiBackend(RpiBackend.named(name));
  }

  /**
   * Takes every tube from this back end, which is asked again at each update. A set that cannot be
   * proved invariant is refused.
   */
  public TubeMpcBuilder rpiBackend(RpiBackend backend) {
    settings.rpiBackend = Objects.requireNonNull(backend, "backend");
    return this;
  }

  /**
   * Lets the controller widen a box W when it sees a disturbance outside it. The step that sees one
   * also runs that update. Nothing is guaranteed for a disturbance larger than any before it.
   *
   * @param margin how far a side moves beyond the disturbance, as a share of its distance from the
   *     middle of W
   */
  public TubeMpcBuilder adaptive(double margin) {
    if (!(margin >= 0 && Double.isFinite(margin))) {
      throw new InvalidInputException(
          "adaptive", "the margin is " + margin + ", but must be finite and 0 or more");
    }
    settings.adaptiveMargin = margin;
    return this;
  }

  /**
   * Returns a controller.
   *
   * @throws NoSolutionException as {@link #design} does
   */
  public TubeMpc build() {
    return design().newController();
  }

  /**
   * Computes and verifies the design.
   *
   * @throws NoSolutionException if the plant cannot be stabilised or observed, no invariant set has
   *     the normals, or W is too large for the limits
   */
  public TubeDesign design() {
    Settings fixed = settings.copy();
    return new TubeDesign(fixed, DesignSearch.design(fixed));
  }

  /**
   * Returns the dynamics of the error. It needs no horizon, and no cost if the gain is given.
   *
   * @throws NoSolutionException if the plant cannot be stabilised or observed
   */
  public ErrorDynamics errorDynamics() {
    var synthesis = new Synthesis(settings.copy());
    return new ErrorDynamics(
        settings.automaticGain || synthesis.choosesShare()
            ? DesignSearch.choose(synthesis)
            : synthesis);
  }
}
