package org.tubempc.mpc;

import java.util.Objects;
import org.ejml.data.DMatrix;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.sets.Supports;
import org.tubempc.lp.LpBackend;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.model.LimitTable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.mpc.internal.tightening.Designer;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.mpc.internal.tightening.Tube;
import org.tubempc.mpc.internal.tightening.TubeShape;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;

/**
 * The settings of a {@link TubeMpc}. The disturbance, the cost and the horizon are required. Each
 * setter copies its arrays, and throws {@link InvalidInputException} at once if they do not fit.
 */
public final class TubeMpcBuilder {
  /** The QP's workspace grows with the square of this. */
  private static final int MOST_VARIABLES = 5_000;

  private LinearSystem system;
  private final int n;
  private final int m;
  private Limits limits = Limits.none();
  private @Nullable ConvexSet disturbance;
  private double @Nullable [][] q;
  private double @Nullable [][] r;
  private int horizon;
  private double @Nullable [][] gain;
  private Normals normals = Normals.automatic();
  private Anchor anchor = Anchor.OPTIMIZED;
  private double @Nullable [][] tracked;
  private double @Nullable [][] offsetWeight;
  private double @Nullable [][] measured;
  private @Nullable ConvexSet noise;
  private double @Nullable [][] observerGain;
  private @Nullable ConvexSet initialError;
  private int iterationBudget = Integer.MAX_VALUE;
  private QpBackend qpBackend = new ActiveSetBackend();
  private @Nullable LpBackend lpBackend;
  private double adaptiveMargin = Double.NaN;

  TubeMpcBuilder(LinearSystem system) {
    this.system = system;
    n = system.stateCount();
    m = system.inputCount();
  }

  /** Returns an independent builder with the same settings. */
  public TubeMpcBuilder copy() {
    var copy = new TubeMpcBuilder(system);
    copy.limits = limits;
    copy.disturbance = disturbance;
    copy.q = q;
    copy.r = r;
    copy.horizon = horizon;
    copy.gain = gain;
    copy.normals = normals;
    copy.anchor = anchor;
    copy.tracked = tracked;
    copy.offsetWeight = offsetWeight;
    copy.measured = measured;
    copy.noise = noise;
    copy.observerGain = observerGain;
    copy.initialError = initialError;
    copy.iterationBudget = iterationBudget;
    copy.qpBackend = qpBackend;
    copy.lpBackend = lpBackend;
    copy.adaptiveMargin = adaptiveMargin;
    return copy;
  }

  /** Returns a copy with the uncertainty and the limits that online updates have led to. */
  TubeMpcBuilder copyFor(Tube tube) {
    TubeMpcBuilder copy = copy();
    copy.limits = tube.limits.table.source;
    copy.disturbance = tube.uncertainty.disturbance;
    copy.noise = tube.uncertainty.noise;
    return copy;
  }

  /** Replaces the plant by one with as many states and inputs. */
  public TubeMpcBuilder system(LinearSystem plant) {
    Checks.count("system", "states", plant.stateCount(), n);
    Checks.count("system", "inputs", plant.inputCount(), m);
    system = plant;
    return this;
  }

  /** Limits the state. */
  public TubeMpcBuilder stateLimits(Polyhedron set) {
    return limits(limits.with(LimitKind.STATE, set));
  }

  /** Limits the input. */
  public TubeMpcBuilder inputLimits(Polyhedron set) {
    return limits(limits.with(LimitKind.INPUT, set));
  }

  /** Limits the change of the applied input from one step to the next. */
  public TubeMpcBuilder inputRateLimits(Polyhedron set) {
    return limits(limits.with(LimitKind.INPUT_RATE, set));
  }

  /** Limits the stacked vector (x, u). */
  public TubeMpcBuilder mixedLimits(Polyhedron set) {
    return limits(limits.with(LimitKind.MIXED, set));
  }

  /** Replaces all limits. There are none by default. */
  public TubeMpcBuilder limits(Limits all) {
    for (LimitKind kind : LimitKind.values()) {
      all.get(kind).ifPresent(set -> LimitTable.check(system, kind, set));
    }
    limits = all;
    return this;
  }

  /** Sets W, which must be bounded. It may be flat, and may miss the origin. */
  public TubeMpcBuilder disturbance(ConvexSet set) {
    Supports.requireCompact("disturbance", set, n);
    disturbance = set;
    return this;
  }

  /** Sets the stage cost z'Qz + v'Rv, with Q positive semidefinite and R positive definite. */
  public TubeMpcBuilder cost(double[][] stateWeight, double[][] inputWeight) {
    double[][] checked = Checks.semidefinite("Q", stateWeight, n);
    r = Checks.definite("R", inputWeight, m);
    q = checked;
    return this;
  }

  /** Sets the stage cost z'Qz + v'Rv, with Q positive semidefinite and R positive definite. */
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

  /** Sets the number of stages in a plan. That times the number of inputs is at most 5,000. */
  public TubeMpcBuilder horizon(int stages) {
    horizon = Checks.inRange("horizon", stages, 1, Math.max(1, MOST_VARIABLES / m));
    return this;
  }

  /** Sets K, in u = v + K (x - z). Note the sign. The default is the LQR gain for the cost. */
  public TubeMpcBuilder gain(double[][] k) {
    gain = Checks.matrix("gain", k, m, n);
    return this;
  }

  /** Sets K, in u = v + K (x - z). Note the sign. The default is the LQR gain for the cost. */
  public TubeMpcBuilder gain(DMatrix k) {
    return gain(Matrices.rows(k));
  }

  /**
   * Sets the normals of the tube. The default is {@link Normals#automatic()}. With rate limits or
   * output feedback, rows on x alone are extended to the other parts of the error.
   */
  public TubeMpcBuilder normals(Normals tubeNormals) {
    normals = Objects.requireNonNull(tubeNormals, "normals");
    return this;
  }

  /** Sets how z_0 is chosen. The default is {@link Anchor#OPTIMIZED}. */
  public TubeMpcBuilder anchor(Anchor kind) {
    anchor = Objects.requireNonNull(kind, "anchor");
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
    offsetWeight = Checks.definite("trackingWeight", weight, c.length);
    tracked = checked;
    return this;
  }

  /** Makes y = Cx follow a reference, with a weight that is a multiple of the identity. */
  public TubeMpcBuilder tracking(double[][] c, double weight) {
    return tracking(c, Matrices.diagonal(Vectors.filled(c.length, weight)));
  }

  /** Makes the controller use y = Cx + v in place of x, with v in a bounded set. */
  public TubeMpcBuilder measurement(double[][] c, ConvexSet noiseSet) {
    double[][] checked = Checks.matrix("measuredOutput", c, c.length, n);
    Supports.requireCompact("noise", noiseSet, c.length);
    measured = checked;
    noise = noiseSet;
    return this;
  }

  /**
   * Sets L, in xhat+ = A xhat + Bu + L (y - C xhat). The default comes from the dual Riccati
   * equation, with the squared half-widths of W and of the noise as variances.
   */
  public TubeMpcBuilder observerGain(double[][] l) {
    double[][] checked = Checks.matrix("observerGain", l);
    Checks.count("observerGain", "rows", checked.length, n);
    observerGain = checked;
    return this;
  }

  /** Sets where x less the first estimate lies. By default that estimate is taken as exact. */
  public TubeMpcBuilder initialError(ConvexSet set) {
    Supports.requireCompact("initialError", set, n);
    initialError = set;
    return this;
  }

  /**
   * Bounds the iterations of the built-in solver in a step that has a plan to fall back on. A step
   * without one, such as the first, solves to the end. By default there is no bound.
   */
  public TubeMpcBuilder iterationBudget(int iterations) {
    iterationBudget = Checks.inRange("iterationBudget", iterations, 1, Integer.MAX_VALUE);
    return this;
  }

  /** Chooses the QP solver by name. The default is {@code active-set}. */
  public TubeMpcBuilder qpBackend(String name) {
    return qpBackend(QpBackend.named(name));
  }

  /** Sets the QP solver. */
  public TubeMpcBuilder qpBackend(QpBackend backend) {
    qpBackend = Objects.requireNonNull(backend, "backend");
    return this;
  }

  /** Computes every tube by the paper's single LP, on the back end of this name. That is slow. */
  public TubeMpcBuilder lpBackend(String name) {
    return lpBackend(LpBackend.named(name));
  }

  /** Computes every tube by the paper's single LP, on this back end. That is slow. */
  public TubeMpcBuilder lpBackend(LpBackend backend) {
    lpBackend = Objects.requireNonNull(backend, "backend");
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
    adaptiveMargin = margin;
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
    if (disturbance != null && (q == null || horizon == 0)) {
      throw missing(q == null ? "cost" : "horizon");
    }
    ErrorDynamics dynamics = errorDynamics();
    Model model = dynamics.error.model;
    SteadyStates steady =
        tracked == null || offsetWeight == null
            ? SteadyStates.origin(model)
            : SteadyStates.tracking(model, tracked, offsetWeight);
    TubeShape shape = dynamics.shape(steady);
    var designer = new Designer(shape);
    Tube tube = dynamics.newTube(shape, designer);
    Rejection rejection = designer.design(tube, false);
    if (rejection != null) {
      throw new NoSolutionException(rejection.reason());
    }
    return new TubeDesign(
        tube,
        new Prediction(tube.limits),
        new Settings(anchor, iterationBudget, qpBackend, adaptiveMargin, copy()));
  }

  /**
   * Returns the dynamics of the error. It needs no horizon, and no cost if the gain is given.
   *
   * @throws NoSolutionException if the plant cannot be stabilised or observed
   */
  public ErrorDynamics errorDynamics() {
    ConvexSet w = disturbance;
    if (w == null) {
      throw missing("disturbance");
    }
    if (q == null && gain == null) {
      throw missing("cost");
    }
    requireCompatibleOptions(w);
    boolean rateLimited = limits.get(LimitKind.INPUT_RATE).isPresent();
    var model =
        new Model(
            system,
            q == null ? Matrices.identity(n) : q,
            r == null ? Matrices.identity(m) : r,
            horizon,
            gain,
            rateLimited);
    return new ErrorDynamics(
        new ErrorModel(model, observer(w)), limits, w, noise, normals, lpBackend);
  }

  private @Nullable Observer observer(ConvexSet w) {
    if (measured == null || noise == null) {
      return null;
    }
    if (observerGain != null) {
      Checks.count("observerGain", "columns", observerGain[0].length, measured.length);
    }
    return new Observer(
        system,
        measured,
        observerGain,
        w,
        noise,
        initialError == null ? Box.symmetric(new double[n]) : initialError);
  }

  private void requireCompatibleOptions(ConvexSet w) {
    requireBoxIfAdaptive(w, adaptiveMargin);
    if (measured == null && (observerGain != null || initialError != null)) {
      throw new InvalidInputException(
          observerGain != null ? "observerGain" : "initialError", "needs a measurement");
    }
    if (measured != null && !Double.isNaN(adaptiveMargin)) {
      throw new InvalidInputException(
          "adaptive", "needs the whole state, so it cannot go with a measurement");
    }
    if (measured != null && lpBackend != null) {
      throw new InvalidInputException(
          "lpBackend",
          "the one-step LP has no room for an estimation error, so it cannot go with a measurement");
    }
    if (iterationBudget < Integer.MAX_VALUE && !(qpBackend instanceof ActiveSetBackend)) {
      throw new InvalidInputException("iterationBudget", "applies only to the built-in QP solver");
    }
  }

  static void requireBoxIfAdaptive(ConvexSet w, double adaptiveMargin) {
    if (!Double.isNaN(adaptiveMargin) && !(w instanceof Box)) {
      throw new InvalidInputException(
          "disturbance", "must be a box for the adaptive policy to widen it");
    }
  }

  private static InvalidInputException missing(String subject) {
    return new InvalidInputException(subject, "is required, but was not given");
  }
}
