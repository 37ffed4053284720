package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Precision;

/**
 * The nominal system z+ = Az + Bv that plans are made for. The arrays are shared, and never
 * changed.
 *
 * <p>The <em>planned state</em> z is x, followed by the previous input if its rate is limited or
 * weighted. Like the input it is measured from the <em>origin</em>: the steady state that a
 * regulator aims at.
 *
 * @param plant the plant as it was given
 * @param delayPower A^D, for an input delay of D
 * @param delaySum the sum of the lower powers of A
 * @param feedforward the compensation of a measured disturbance, if there is one
 * @param channels how the plant's extreme models differ from it
 * @param precision that of the arithmetic which the controller will run in
 * @param originState the planned state at the origin, in the user's units
 * @param originInput the input there
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Model(
    Plant plant,
    LockedInputs locked,
    double[][] a,
    double[][] b,
    double[][] delayPower,
    double[][] delaySum,
    LqrLaw lqr,
    @Nullable Feedforward feedforward,
    Channels channels,
    Precision precision,
    double[] originState,
    double[] originInput) {
  private static final double LARGEST_GROWTH = 1e15;

  /**
   * Solves the Riccati equation, and finds the origin and a share of the feed-forward.
   *
   * @param plansScales whether the scales of any {@link Channels} are variables of a plan
   */
  public static Model of(
      Plant plant,
      Weights weights,
      boolean rateLimited,
      LockedInputs locked,
      double share,
      boolean plansScales) {
    int n = plant.states();
    int planned = n + (rateLimited || weights.rate() != null ? plant.inputs() : 0);
    double[][] a = Matrices.block(plant.a(), 0, 0, planned, planned);
    double[][] b =
        planned > n ? Matrices.above(plant.b(), Matrices.identity(plant.inputs())) : plant.b();
    LqrLaw lqr = LqrLaw.of(plant, locked, weights, a, b);
    double[][] delayPower = Matrices.power(plant.a(), plant.delay());
    double[][] delaySum = sumOfPowers(plant.a(), plant.delay());
    double[] unknown = {};
    Channels channels = Channels.of(plant, lqr.costSizes(), plansScales);
    return new Model(
            plant,
            locked,
            a,
            b,
            delayPower,
            delaySum,
            lqr,
            null,
            channels,
            Precision.DOUBLE,
            unknown,
            unknown)
        .withShare(share);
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
              + " steps a disturbance grows beyond double precision");
    }
    return sum;
  }

  /** Returns the model of another plant of the same sizes, with the same cost and share. */
  public Model withPlant(Plant other, LockedInputs otherLocks) {
    return of(other, lqr.weights(), carriesInput(), otherLocks, share(), channels.planned())
        .withPrecision(precision);
  }

  /**
   * Returns the same with the channels of a model whose plant {@linkplain Plant#holds holds} it.
   */
  public Model withChannelsOf(Model wider) {
    Channels kept = wider.channels.forMixtures(plant, lqr.costSizes());
    return new Model(
        plant,
        locked,
        a,
        b,
        delayPower,
        delaySum,
        lqr,
        feedforward,
        kept,
        precision,
        originState,
        originInput);
  }

  /** Returns the same model for another arithmetic. */
  public Model withPrecision(Precision other) {
    return new Model(
        plant,
        locked,
        a,
        b,
        delayPower,
        delaySum,
        lqr,
        feedforward,
        channels,
        other,
        originState,
        originInput);
  }

  /** Returns the model with other inputs locked, which is this one if they are the same. */
  public Model withLocked(LockedInputs other) {
    return other.equals(locked) ? this : withPlant(plant, other);
  }

  /**
   * Returns the model with a share of the feed-forward, about the steady state for the central d.
   */
  public Model withShare(double share) {
    return with(share, nearestEquilibrium(plant.offsetAtCenter()));
  }

  /**
   * Returns the model without feed-forward whose origin is the steady state that the loop under a
   * gain would have if the centre of the measured disturbance were a part of w.
   */
  public Model aboutClosedLoopSteadyState(double[][] gain) {
    double[] centerOffset = Vectors.minus(plant.offsetAtCenter(), plant.offset());
    // e = (A + BK) e + A^D E d, and the delay adds the lower powers of A to x.
    double[] error =
        Matrices.times(
            Decompositions.invert(Matrices.minus(Matrices.identity(planned()), loopUnder(gain))),
            Arrays.copyOf(Matrices.times(delayPower, centerOffset), planned()));
    double[] shift =
        Vectors.concat(
            Vectors.plus(Matrices.times(delaySum, centerOffset), Arrays.copyOf(error, states())),
            Matrices.times(gain, error));
    return with(0, Vectors.plus(nearestEquilibrium(plant.offset()), shift));
  }

  private Model with(double share, double[] origin) {
    MeasuredDisturbance measured = plant.measured();
    Feedforward feed =
        measured == null || plant.hasForecast() ? null : Feedforward.of(this, measured, share);
    double[] state = Arrays.copyOf(origin, planned());
    double[] input = Arrays.copyOfRange(origin, states(), origin.length);
    return new Model(
        plant, locked, a, b, delayPower, delaySum, lqr, feed, channels, precision, state, input);
  }

  /** Returns how a constant that is added to the state at every step moves the origin. */
  public double[] originShift(double[] offset) {
    // About zero, the result is not the difference of two large numbers.
    Plant linear =
        plant.withModels(List.of()).about(new double[states()], new double[inputs()], offset);
    return nearestEquilibrium(new Equilibria(linear, locked.atZero(), lqr.costSizes()), offset);
  }

  private double[] nearestEquilibrium(double[] offset) {
    return nearestEquilibrium(equilibria(), offset);
  }

  private double[] nearestEquilibrium(Equilibria equilibria, double[] offset) {
    // Any gain on x alone that stabilises will do.
    double[][] gain =
        lqr.weights().rate() == null
            ? Matrices.block(lqr.gain(), 0, 0, inputs(), states())
            : Riccati.forControl(plant, locked, new Weights(weightOnState(), lqr.curvature(), null))
                .gain();
    return equilibria.nearestToOperatingPoint(offset, lqr.weights().q(), lqr.definiteR(), gain);
  }

  /** Returns whether an entry of the planned state is the previous value of a locked input. */
  public boolean isLockedEntry(int entry) {
    return locked.contains(entry - states());
  }

  double[][] weightOnState() {
    return Matrices.block(lqr.startWeight(), 0, 0, states(), states());
  }

  Equilibria equilibria() {
    return new Equilibria(plant, locked, lqr.costSizes());
  }

  /** Returns whether another model has the same steady states, with the same coordinates. */
  @SuppressWarnings("ReferenceEquality") // A law is replaced, never changed.
  public boolean hasSteadyStatesOf(Model other) {
    return lqr == other.lqr
        && Arrays.equals(originState, other.originState)
        && Arrays.equals(originInput, other.originInput);
  }

  /** Returns the share of the feed-forward, which is 1 if no disturbance is measured. */
  public double share() {
    return feedforward == null ? 1 : feedforward.share();
  }

  /** Returns A + BK on the planned state. */
  public double[][] loopUnder(double[][] gain) {
    return Matrices.plus(a, Matrices.times(b, gain));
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
    return a.length;
  }

  /** Returns whether the planned state carries the previous input. */
  public boolean carriesInput() {
    return planned() > states();
  }
}
