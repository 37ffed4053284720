package org.tubempc.mpc.loop;

import java.util.Optional;
import java.util.Random;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;

/** A world, a tuning, and the design for both. */
record Designed(World world, Tuning tuning, TubeDesign design) {
  private static final double MOST_GROWTH = 100;
  private static final double WIDEST_MODELS = 0.5;

  /** The edge of an automatic horizon has plans of 1,000 stages, which are slow to find. */
  private static final int PROBED_HORIZON = 40;

  /**
   * Designs for a W that takes up to a share of the room, since a thin tube would hide most faults.
   */
  static Optional<Designed> filling(Dice dice, World world, Tuning tuning, double mostShare) {
    double share = dice.of("filling").nextDouble(0.1, mostShare);
    Optional<Designed> designed =
        of(world, tuning)
            .map(thin -> thin.widened(share))
            .map(thin -> thin.spread(dice, mostShare));
    designed.ifPresent(
        found -> {
          dice.countFeatures();
          dice.trace("design", found.world.details(), tuning.details());
        });
    return designed;
  }

  private Designed widened(double share) {
    if (world.disturbance().isPoint()) {
      return this;
    }
    double factor = share * Math.min(MOST_GROWTH, design.largestScale());
    return of(world.withDisturbance(world.disturbance().scaledAboutOrigin(factor)), tuning)
        .orElse(this);
  }

  /** The models take a share of what W has left. */
  private Designed spread(Dice dice, double mostShare) {
    if (world.models().isEmpty() || dice.has("thin models", 0.1)) {
      return this;
    }
    double factor =
        dice.of("spread").nextDouble(0.1, mostShare)
            * Math.min(WIDEST_MODELS / World.THIN_MODELS, design.largestSpread());
    return of(world.withModels(world.models().scaled(factor)), tuning).orElse(this);
  }

  static Optional<Designed> of(World world, Tuning tuning) {
    return tuning.design(world).map(design -> new Designed(world, tuning, design));
  }

  /** Returns the input that holds a design's first target. */
  static double[] restingInput(TubeDesign design) {
    double[] input = new double[design.system().inputCount()];
    design.newController().targetInput(input);
    return input;
  }

  /** Returns the state at a share of the way from that target to the edge of those with a plan. */
  static double[] towardsTheEdge(TubeDesign design, Random random, double share) {
    TubeMpc probe =
        design.hasAutomaticHorizon()
            ? design.toBuilder().horizon(PROBED_HORIZON).build()
            : design.newController();
    double[] inside = new double[design.system().stateCount()];
    probe.targetState(inside);
    probe.setAppliedInput(restingInput(design));
    double[] target = inside.clone();
    double[] stride = World.gaussian(random, inside.length, 20);
    for (int halving = 0; halving < 14; halving++) {
      stride = Vectors.scaled(0.5, stride);
      double[] farther = Vectors.plus(inside, stride);
      inside = probe.findObstacle(farther, 0).isEmpty() ? farther : inside;
    }
    return Vectors.plus(inside, Vectors.scaled(share - 1, Vectors.minus(inside, target)));
  }
}
