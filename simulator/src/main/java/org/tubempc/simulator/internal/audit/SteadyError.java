package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * How far from the plan's steady state the true (x, u) rests under a constant disturbance w and a
 * measured one that is s from its centre. For a delay of D, the error e of the plan's state rests
 * at
 *
 * <pre>
 * e = A e + B (K e + K_d s) + A^D (w + E s)
 * </pre>
 *
 * <p>Under output feedback the observer's correction L C (x - xhat) takes the place of w.
 */
final class SteadyError {
  private final LinearSystem system;
  private final int n;
  private final int m;
  private final double[] centerOfRange;

  /** A forecast is part of the plan, so it leaves no error. */
  private final boolean forecast;

  /** The error is offset + map (w, s). */
  private final double[][] map;

  private final double[] offset;
  private final double[] center;
  private final double[] disturbances;
  private final double[] predicted;

  /** The middle of the models' error, which is the same for every plan, counts like that of W. */
  SteadyError(TubeDesign design, ConvexSet modelError) {
    system = design.system();
    n = system.stateCount();
    m = system.inputCount();
    centerOfRange = system.measuredCenter();
    forecast = system.forecastError().isPresent();
    disturbances = new double[n + centerOfRange.length];
    predicted = new double[n];
    double[] middle =
        Arrays.copyOf(
            Vectors.plus(middleOf(Unforeseen.of(design)), middleOf(modelError)),
            disturbances.length);
    double[] noise = design.noise().map(SteadyError::middleOf).orElse(new double[0]);
    double[][] underTubeGain = response(design, design.gain());
    // A growing tube is centred by its own gain, but meets all else by the LQR gain after N steps.
    double[][] underRest =
        design.shape() == Shape.RIGID ? underTubeGain : response(design, lqrGain(design));
    map = Matrices.block(underRest, 0, 0, n + m, disturbances.length);
    center = Matrices.times(underTubeGain, Vectors.concat(middle, noise));
    offset = Vectors.minus(center, Matrices.times(map, middle));
  }

  /** Returns how far the tube's centre lies along a direction in (x, u). */
  double centerAlong(double[] direction) {
    return Vectors.dot(direction, center);
  }

  /** Writes the plan's steady (z, v) for the target of a tracking controller. Allocates nothing. */
  void nominalOf(double[] state, double[] input, double[] measured, double[] out) {
    // The target is at rest under the constant w that the controller expects.
    system.predict(state, input, measured, predicted);
    for (int j = 0; j < disturbances.length; j++) {
      disturbances[j] =
          j < n ? state[j] - predicted[j] : forecast ? 0 : measured[j - n] - centerOfRange[j - n];
    }
    for (int j = 0; j < out.length; j++) {
      out[j] = (j < n ? state[j] : input[j - n]) - offset[j] - Vectors.dot(map[j], disturbances);
    }
  }

  /**
   * Returns the resting error of (x, u) as a matrix on w, then s, then the measurement noise. The
   * tube gain answers a disturbance for N steps, and the late gain from then on.
   */
  private double[][] response(TubeDesign design, double[][] lateGain) {
    double[][] a = system.a();
    double[][] identity = Matrices.identity(n);
    int width = disturbances.length + design.measuredOutput().map(c -> c.length).orElse(0);
    double[][] ofW = Matrices.block(identity, 0, 0, n, width);
    double[][] ofMeasured = new double[n][width];
    double[][] feedforward = new double[m][width];
    system.e().ifPresent(e -> Matrices.place(e, 0, n, ofMeasured));
    design.feedforwardGain().ifPresent(kd -> Matrices.place(kd, 0, n, feedforward));

    double[][] entering = ofW;
    double[][] unplanned = new double[n][width];
    if (design.observerGain().isPresent()) {
      double[][] l = design.observerGain().orElseThrow();
      double[][] lc = Matrices.times(l, design.measuredOutput().orElseThrow());
      double[][] ofNoise = new double[n][width];
      Matrices.place(l, 0, disturbances.length, ofNoise);
      unplanned =
          Decompositions.solve(
              Matrices.plus(Matrices.minus(identity, a), lc), Matrices.minus(ofW, ofNoise));
      entering = Matrices.plus(Matrices.times(lc, unplanned), ofNoise);
    }
    entering = Matrices.plus(entering, ofMeasured);
    for (int step = 0; step < system.inputDelay(); step++) {
      unplanned = Matrices.plus(Matrices.times(a, unplanned), Matrices.plus(ofW, ofMeasured));
      entering = Matrices.times(a, entering);
    }
    double[][] fresh =
        Matrices.above(
            Matrices.plus(entering, Matrices.times(system.b(), feedforward)), new double[m][width]);
    double[][] early = loopUnder(design.gain());
    double[][] old = Matrices.times(Matrices.power(early, design.horizon()), fresh);
    double[][] planned =
        Matrices.plus(
            sumOfPowers(early, Matrices.minus(fresh, old)), sumOfPowers(loopUnder(lateGain), old));
    return Matrices.plus(planned, Matrices.above(unplanned, feedforward));
  }

  /** Returns the loop of (x, previous input), which at rest is (x, u). */
  private double[][] loopUnder(double[][] gain) {
    return Matrices.plus(
        Matrices.block(system.a(), 0, 0, n + m, n + m),
        Matrices.times(
            Matrices.above(system.b(), Matrices.identity(m)),
            Matrices.block(gain, 0, 0, m, n + m)));
  }

  private double[][] sumOfPowers(double[][] loop, double[][] columns) {
    return Decompositions.solve(Matrices.minus(Matrices.identity(n + m), loop), columns);
  }

  /** K = -(R + R_rate + B'SB)^-1 (B'SA - [0 R_rate]), for the state (x, previous input). */
  private double[][] lqrGain(TubeDesign design) {
    double[][] rate = design.inputRateWeight().orElse(new double[m][m]);
    double[][] b = Matrices.above(system.b(), Matrices.identity(m));
    double[][] weighted =
        Matrices.times(
            Matrices.transpose(b), Matrices.block(design.terminalCost(), 0, 0, n + m, n + m));
    return Decompositions.solve(
        Matrices.plus(Matrices.plus(design.inputWeight(), rate), Matrices.times(weighted, b)),
        Matrices.minus(
            Matrices.beside(new double[m][n], rate),
            Matrices.times(weighted, Matrices.block(system.a(), 0, 0, n + m, n + m))));
  }

  private static double[] middleOf(ConvexSet set) {
    Box box = set.boundingBox();
    return Vectors.scaled(0.5, Vectors.plus(box.lower(), box.upper()));
  }
}
