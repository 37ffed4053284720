package org.tubempc.mpc.internal.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Sizes;
import org.tubempc.internal.Vectors;

/**
 * The nominal system that plans are made for, in variables that make the cost a squared length.
 * Immutable: the arrays that it returns are its own, and must not be changed.
 *
 * <p>The <em>planned state</em> is x, followed by the previous input if its rate is limited or
 * weighted. Like the input it is measured from the <em>origin</em>: the steady state that a
 * regulator aims at.
 *
 * <p>With v = K_f z + c the cost of a plan is z_0' S z_0 + sum c' (R + B'SB) c, and the variables
 * of the QP are those terms' square roots.
 */
public final class Model {
  /**
   * The weight on the previous input in z_0, as a share of R. It makes the QP strictly convex, and
   * any share under 1 keeps the cost falling.
   */
  private static final double PREVIOUS_INPUT_WEIGHT = 0.01;

  /** Added to the unit diagonal of an S that is singular, because Q ignores a stable mode. */
  private static final double REGULARIZATION = 1e-9;

  private static final double TIE_BREAK = 1e-6;
  private static final double LARGEST_GROWTH = 1e15;

  private final Plant plant;
  private final int planned;
  private final Weights weights;
  private final boolean rateLimited;
  private final LockedInputs locked;
  private final Riccati lqr;
  private final double[][] a;
  private final double[][] b;
  private final double[][] planGain;
  private final double[][] planLoop;
  private final double planRadius;
  private final double[][] moveRoot;
  private final double[][] moveMap;
  private final double[][] moveEffect;
  private final double[][] startWeight;
  private final double[][] startRoot;
  private final double[][] startMap;
  private final double[][] delayPower;
  private final double[][] delaySum;
  private final @Nullable Feedforward feedforward;
  private final double[] originState;
  private final double[] originInput;

  /** Solves the Riccati equation, and finds the origin. */
  public Model(Plant plant, Weights weights, boolean rateLimited, LockedInputs locked) {
    this.locked = locked;
    this.plant = plant;
    this.weights = weights;
    this.rateLimited = rateLimited;
    int n = plant.states();
    int m = plant.inputs();
    double[][] rate = weights.rate();
    planned = n + (rateLimited || rate != null ? m : 0);
    lqr = Riccati.forControl(plant, locked, weights);
    a = Matrices.block(plant.a(), 0, 0, planned, planned);
    b = planned > n ? Matrices.above(plant.b(), Matrices.identity(m)) : plant.b();
    planGain = locked.withoutRows(Matrices.block(lqr.gain(), 0, 0, m, planned));
    planLoop = loopUnder(planGain);
    planRadius = Decompositions.spectralRadius(planLoop);
    moveRoot = Decompositions.cholesky(lqr.curvature());
    moveMap = locked.withoutRows(Decompositions.invertUpper(moveRoot));
    moveEffect = Matrices.times(b, moveMap);
    startWeight = Matrices.block(definite(costWithLocks()), 0, 0, planned, planned);
    if (planned > gainWidth()) {
      Matrices.place(Matrices.scale(PREVIOUS_INPUT_WEIGHT, definiteR()), n, n, startWeight);
    }
    startRoot = Decompositions.cholesky(startWeight);
    startMap = Decompositions.invertUpper(startRoot);
    double[] origin = nearestRest(plant.usualOffset());
    originState = Arrays.copyOf(origin, planned);
    originInput = Arrays.copyOfRange(origin, n, n + m);
    delayPower = Matrices.power(plant.a(), plant.delay());
    delaySum = sumOfPowers(plant.a(), plant.delay());
    feedforward = feedforward(1);
  }

  /** Copies a model, with another share of the feed-forward and another origin (x, u). */
  private Model(Model other, double share, double[] origin) {
    plant = other.plant;
    planned = other.planned;
    weights = other.weights;
    rateLimited = other.rateLimited;
    locked = other.locked;
    lqr = other.lqr;
    a = other.a;
    b = other.b;
    planGain = other.planGain;
    planLoop = other.planLoop;
    planRadius = other.planRadius;
    moveRoot = other.moveRoot;
    moveMap = other.moveMap;
    moveEffect = other.moveEffect;
    startWeight = other.startWeight;
    startRoot = other.startRoot;
    startMap = other.startMap;
    delayPower = other.delayPower;
    delaySum = other.delaySum;
    originState = Arrays.copyOf(origin, planned);
    originInput = Arrays.copyOfRange(origin, states(), origin.length);
    feedforward = feedforward(share);
  }

  private @Nullable Feedforward feedforward(double share) {
    Load load = plant.load();
    return load == null
        ? null
        : Feedforward.of(
            load,
            share,
            Matrices.times(delayPower, load.effect()),
            locked.withoutColumns(plant.b()),
            Matrices.block(startWeight, 0, 0, states(), states()),
            lqr.curvature(),
            planned);
  }

  private double[] nearestRest(double[] offset) {
    return restSpace().nearestToOperatingPoint(offset, q(), definiteR(), gainAtRest());
  }

  /** Returns the model of another plant of the same sizes, with the same cost and share. */
  public Model withPlant(Plant other, LockedInputs otherLocks) {
    return new Model(other, weights, rateLimited, otherLocks).withShare(share());
  }

  /** Returns the model with other inputs locked, which is this one if they are the same. */
  public Model withLocked(LockedInputs other) {
    return other.equals(locked) ? this : withPlant(plant, other);
  }

  /** Returns the inputs that are locked. */
  public LockedInputs locked() {
    return locked;
  }

  /** Returns S with a weight on each previous input that is locked, which has no cost to go. */
  private double[][] costWithLocks() {
    double[][] s = Matrices.copy(lqr.cost());
    for (int i = states(); i < s.length; i++) {
      int input = i - states();
      if (locked.contains(input)) {
        s[i][i] = PREVIOUS_INPUT_WEIGHT * lqr.curvature()[input][input];
      }
    }
    return s;
  }

  /** Returns the model with a share of the feed-forward, about its usual origin. */
  public Model withShare(double share) {
    if (feedforward == null) {
      return this;
    }
    double[] origin = nearestRest(plant.usualOffset());
    boolean same = share == share() && Arrays.equals(origin, origin());
    return same ? this : new Model(this, share, origin);
  }

  /**
   * Returns the model without feed-forward whose origin is where the loop under a gain would rest
   * if the centre of the measured disturbance were a part of w.
   */
  public Model restingUnder(double[][] gain) {
    double[] usual = Vectors.minus(plant.usualOffset(), plant.offset());
    // e = (A + BK) e + A^D E d, and the delay adds the lower powers of A to x.
    double[] error =
        Matrices.times(
            Decompositions.invert(Matrices.minus(Matrices.identity(planned), loopUnder(gain))),
            Arrays.copyOf(Matrices.times(delayPower, usual), planned));
    double[] shift =
        Vectors.concat(
            Vectors.plus(Matrices.times(delaySum, usual), Arrays.copyOf(error, states())),
            Matrices.times(gain, error));
    return new Model(this, 0, Vectors.plus(nearestRest(plant.offset()), shift));
  }

  private double[] origin() {
    return Vectors.concat(Arrays.copyOf(originState, states()), originInput);
  }

  /** Returns the share of the feed-forward, which is 1 if no disturbance is measured. */
  public double share() {
    return feedforward == null ? 1 : feedforward.share();
  }

  private static double[][] sumOfPowers(double[][] a, int count) {
    double[][] sum = new double[a.length][a.length];
    for (int k = 0; k < count; k++) {
      sum = Matrices.plus(Matrices.identity(a.length), Matrices.times(a, sum));
    }
    if (count > 0 && !(StrictMath.pow(Decompositions.spectralRadius(a), count) < LARGEST_GROWTH)) {
      throw new NoSolutionException(
          "the plant is so unstable that during the input delay of "
              + count
              + " steps a push grows beyond double precision");
    }
    return sum;
  }

  /** Returns a gain on x alone under which a constant push comes to rest. */
  private double[][] gainAtRest() {
    return weights.rate() == null
        ? lqr.gain()
        : Riccati.forControl(
                plant,
                locked,
                new Weights(
                    Matrices.block(startWeight, 0, 0, states(), states()), lqr.curvature(), null))
            .gain();
  }

  /**
   * Returns R, with a little added if it is singular, to choose among inputs that cost the same.
   */
  double[][] definiteR() {
    return Decompositions.isDefinite(r())
        ? r()
        : Matrices.plusScaled(r(), TIE_BREAK, lqr.curvature());
  }

  private double[][] definite(double[][] s) {
    double[] size = stateSizes(s);
    double[][] unit = Matrices.scale(size, s, size);
    if (Decompositions.smallestEigenvalue(unit) > 1e-12) {
      return s;
    }
    double[] back = Vectors.reciprocal(size);
    return Matrices.scale(
        back, Matrices.plusScaled(unit, REGULARIZATION, Matrices.identity(s.length)), back);
  }

  /** Returns how far each state goes for a cost of 1. One that costs nothing goes with the rest. */
  private double[] stateSizes(double[][] s) {
    double[] size = new double[s.length];
    Arrays.setAll(size, j -> s[j][j] > 0 ? 1 / Math.sqrt(s[j][j]) : Vectors.norm(moveEffect[j]));
    return Sizes.completed(planLoop, size, Vectors.filled(s.length, 1));
  }

  /** Returns those sizes for x and then for u. */
  public double[] costSizes() {
    return Vectors.concat(
        Arrays.copyOf(stateSizes(lqr.cost()), states()),
        Matrices.unitDiagonalScale(lqr.curvature()));
  }

  RestSpace restSpace() {
    return new RestSpace(plant, locked, costSizes());
  }

  /** Returns A + BK on the planned state. */
  public double[][] loopUnder(double[][] gain) {
    return Matrices.plus(a, Matrices.times(b, gain));
  }

  /** Returns the plant as it was given. */
  public Plant plant() {
    return plant;
  }

  /** Returns the length of x. */
  public int states() {
    return plant.states();
  }

  /** Returns the length of u. */
  public int inputs() {
    return plant.inputs();
  }

  /** Returns the length of the planned state. */
  public int planned() {
    return planned;
  }

  /** Returns whether the planned state carries the previous input. */
  public boolean carriesInput() {
    return planned > states();
  }

  /** Returns Q. */
  public double[][] q() {
    return weights.q();
  }

  /** Returns R. */
  public double[][] r() {
    return weights.r();
  }

  /** Returns on how much of the planned state a gain acts: all of it if the rate is weighted. */
  public int gainWidth() {
    return lqr.cost().length;
  }

  /** Returns A^D, for an input delay of D. */
  public double[][] delayPower() {
    return delayPower;
  }

  /** Returns the sum of the lower powers. */
  public double[][] delaySum() {
    return delaySum;
  }

  /** Returns the answer to a measured disturbance, if there is one. */
  public @Nullable Feedforward feedforward() {
    return feedforward;
  }

  /** Returns S, on as much of the planned state as a gain acts on. */
  public double[][] costToGo() {
    return lqr.cost();
  }

  /** Returns A of the planned state. */
  public double[][] a() {
    return a;
  }

  /** Returns B of the planned state. */
  public double[][] b() {
    return b;
  }

  /** Returns K_f, on the planned state. */
  public double[][] planGain() {
    return planGain;
  }

  /** Returns A + B K_f. */
  public double[][] planLoop() {
    return planLoop;
  }

  /** Returns the spectral radius of that loop. */
  public double planRadius() {
    return planRadius;
  }

  /** Returns what turns the variables of one stage into c. A locked input has a zero row. */
  public double[][] moveMap() {
    return moveMap;
  }

  /** Returns its inverse, on the inputs that are free. */
  public double[][] moveRoot() {
    return moveRoot;
  }

  /** Returns B times the move map. */
  public double[][] moveEffect() {
    return moveEffect;
  }

  /** Returns the weight on z_0. */
  public double[][] startWeight() {
    return startWeight;
  }

  /** Returns the Cholesky factor U of that weight. */
  public double[][] startRoot() {
    return startRoot;
  }

  /** Returns U^-1, which turns variables into z_0. */
  public double[][] startMap() {
    return startMap;
  }

  /** Returns the planned state at the origin, in the user's units. */
  public double[] originState() {
    return originState;
  }

  /** Returns the input at the origin, in the user's units. */
  public double[] originInput() {
    return originInput;
  }
}
