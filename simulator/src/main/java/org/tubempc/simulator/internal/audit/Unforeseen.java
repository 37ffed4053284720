package org.tubempc.simulator.internal.audit;

import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/** The set of all that moves the state and was not announced: W + E (the forecast's error). */
public final class Unforeseen {
  private Unforeseen() {}

  /** Returns the set that a design's tube is for. Without a forecast it is W. */
  public static ConvexSet of(TubeDesign design) {
    LinearSystem system = design.system();
    return system
        .forecastError()
        .map(error -> of(design.disturbance(), system.e().orElseThrow(), error))
        .orElse(design.disturbance());
  }

  /** Returns it for any two sets. */
  public static ConvexSet of(ConvexSet disturbance, double[][] e, ConvexSet error) {
    return MinkowskiSum.of(disturbance, LinearImage.of(e, error));
  }

  /** Returns whether each plan allows for its own error of the models, and so has its own tube. */
  public static boolean dependsOnPlan(TubeDesign design) {
    return design.shape() == Shape.GROWING
        && design.noise().isEmpty()
        && design.system().inputDelay() == 0
        && !design.system().models().isEmpty();
  }
}
