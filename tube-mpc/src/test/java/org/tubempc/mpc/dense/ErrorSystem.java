package org.tubempc.mpc.dense;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** The error e = xi - z, and under output feedback the estimation error x - xhat below it. */
final class ErrorSystem {
  final Nominal model;
  final boolean observed;
  final int dimension;

  /** The error's own matrix, and how w enters it. */
  final double[][] a;

  final double[][] ofDisturbance;

  /** C_y, L, A - L C_y, and how the innovation enters e and v the error. Else these are null. */
  double[][] sensor;

  double[][] observerGain;
  double[][] observerLoop;
  double[][] ofInnovation;
  double[][] ofNoise;
  ConvexSet noise;
  ConvexSet initialError;

  ErrorSystem(TubeDesign design, Nominal model) {
    this.model = model;
    observed = design.observerGain().isPresent();
    dimension = model.size + (observed ? model.n : 0);
    a = Matrices.block(model.loop(model.tubeGain), 0, 0, dimension, dimension);
    if (!observed) {
      ofDisturbance = Matrices.block(model.delayPower, 0, 0, dimension, model.n);
      return;
    }
    sensor = design.measuredOutput().orElseThrow();
    observerGain = design.observerGain().orElseThrow();
    noise = design.noise().orElseThrow();
    initialError = design.initialError().orElseThrow();
    observerLoop = Matrices.minus(model.system.a(), Matrices.times(observerGain, sensor));
    ofInnovation =
        Matrices.block(
            Matrices.times(model.delayPower, observerGain), 0, 0, model.size, sensor.length);
    ofDisturbance = Matrices.above(new double[model.size][model.n], Matrices.identity(model.n));
    ofNoise = Matrices.above(ofInnovation, Matrices.scale(-1, observerGain));
    Matrices.place(
        Matrices.above(Matrices.times(ofInnovation, sensor), observerLoop), 0, model.size, a);
  }

  static double[] middle(ConvexSet set) {
    Box box = set.boundingBox();
    return Vectors.scaled(0.5, Vectors.plus(box.lower(), box.upper()));
  }

  /** Returns the error that rests under the middles of W and of the noise set. */
  double[] center(ConvexSet disturbance) {
    double[] input = Matrices.times(ofDisturbance, middle(disturbance));
    if (observed) {
      Matrices.multiplyAdd(ofNoise, middle(noise), input);
    }
    return Matrices.times(restUnder(a), input);
  }

  static double[][] restUnder(double[][] loop) {
    return Decompositions.invert(Matrices.minus(Matrices.identity(loop.length), loop));
  }

  /** Returns the row along which a limit sees the error. */
  double[] seenBy(LimitRow limit) {
    double[] onEstimation = Matrices.times(limit.onState(model), model.delayPower);
    return Arrays.copyOf(Vectors.concat(limit.under(model.tubeGain), onEstimation), dimension);
  }

  /** Returns the estimation error in an error, which is zero under state feedback. */
  double[] estimationPart(double[] error) {
    return Arrays.copyOfRange(error, model.size, model.size + model.n);
  }

  /** Returns the stages after which the LQR loop and the observer have forgotten all. */
  int memory() {
    double radius = observed ? Math.max(0.5, Decompositions.spectralRadius(observerLoop)) : 0;
    return model.stagesUntil(1e-14) + (int) (dimension + Math.log(1e-14) / Math.log(radius));
  }
}
