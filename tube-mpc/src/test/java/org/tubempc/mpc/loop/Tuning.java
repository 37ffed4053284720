package org.tubempc.mpc.loop;

import java.util.Optional;
import java.util.Random;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.Anchor;
import org.tubempc.mpc.Lqr;
import org.tubempc.mpc.Plants;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;

/**
 * The settings of a controller that are not facts of its world. What is not used is null or zero.
 */
final class Tuning implements Cloneable {
  double[][] stateWeight;
  double[][] inputWeight;
  double[][] rateWeight;
  double[][] tracked;
  double[][] feedthrough;
  double[][] trackingWeight;
  boolean offsetFree;
  double[][] measured;
  RandomSet initialError;
  Double feedforward;
  Double adaptiveMargin;
  Shape shape;
  Anchor anchor;
  boolean coarseTube;
  boolean automaticGain;
  boolean filtering;
  double[][] gain;

  /** Zero stands for an automatic horizon. */
  int horizon;

  int budget;
  int limit;

  Tuning(Dice dice, World world) {
    int n = world.states();
    int m = world.inputs();
    stateWeight = drawWeight(dice.of("Q"), n, -1, 1);
    inputWeight = drawWeight(dice.of("R"), m, -1.5, 1.5);
    rateWeight = dice.has("rate cost", 0.2) ? drawWeight(dice.of("rate cost"), m, -1, 1) : null;
    if (dice.has("tracking", 0.6)) {
      Random random = dice.of("tracking");
      int outputs = random.nextInt(1, Math.min(n, m) + 1);
      tracked = Plants.gaussian(random, outputs, n);
      trackingWeight = drawWeight(random, outputs, 1, 4);
      feedthrough =
          dice.has("feedthrough", 0.25)
              ? Plants.gaussian(random, outputs, m)
              : new double[outputs][m];
      offsetFree = dice.has("offset-free", 0.4);
    }
    if (world.isObserved()) {
      Random random = dice.of("observer");
      measured = Plants.gaussian(random, world.noise().center.length, n);
      initialError =
          dice.has("initial error", 0.7)
              ? RandomSet.any(random, n, dice.magnitude("observer", -3, -1))
              : RandomSet.of(Box.symmetric(new double[n]));
    } else if (world.disturbance().set instanceof Box
        && world.forecastError() == null
        && world.models().isEmpty()
        && dice.has("adaptive", 0.25)) {
      adaptiveMargin = dice.of("adaptive").nextDouble(0, 0.5);
    }
    if (world.range() != null && dice.has("feed-forward share", 0.4)) {
      feedforward = dice.of("share").nextInt(4) == 0 ? 0 : dice.of("share").nextDouble();
    }
    drawTube(dice, world);
    horizon = dice.has("automatic horizon", 0.08) ? 0 : dice.of("horizon").nextInt(1, 25);
    budget = dice.has("budget", 0.2) ? dice.of("budget").nextInt(1, 6) : 0;
    limit =
        !isAdaptive() && dice.has("iteration limit", 0.15) ? dice.of("limit").nextInt(2, 30) : 0;
  }

  private void drawTube(Dice dice, World world) {
    shape =
        dice.has("growing", world.models().isEmpty() ? 0.45 : 0.7) ? Shape.GROWING : Shape.RIGID;
    anchor =
        shape == Shape.RIGID && dice.has("propagated", 0.4) ? Anchor.PROPAGATED : Anchor.OPTIMIZED;
    coarseTube = shape == Shape.RIGID && dice.has("coarse tube", 0.3);
    automaticGain = !world.disturbance().isPoint() && dice.has("automatic gain", 0.03);
    if (!automaticGain && dice.has("own gain", 0.2)) {
      double[][] otherWeight = drawWeight(dice.of("gain"), world.inputs(), -3, 2);
      gain = Lqr.of(world.system(), Matrices.identity(world.states()), otherWeight).gain();
    }
  }

  /** Draws a positive definite matrix, which is not always diagonal. */
  private static double[][] drawWeight(Random random, int n, double leastPower, double mostPower) {
    double[][] diagonal =
        Matrices.diagonal(
            random.doubles(n, leastPower, mostPower).map(power -> Math.pow(10, power)).toArray());
    double[][] mixing =
        Matrices.plusScaled(
            Matrices.identity(n), random.nextInt(3) == 0 ? 0.2 : 0, Plants.gaussian(random, n, n));
    return Matrices.symmetrize(Matrices.congruence(mixing, diagonal));
  }

  boolean isAdaptive() {
    return adaptiveMargin != null;
  }

  /** Returns the tuning of a controller that could continue from one with this tuning. */
  Tuning successor(Random random, RandomSet presentError) {
    try {
      var other = (Tuning) super.clone();
      other.shape = random.nextBoolean() ? Shape.RIGID : Shape.GROWING;
      other.anchor = random.nextBoolean() ? Anchor.OPTIMIZED : Anchor.PROPAGATED;
      other.automaticGain = false;
      other.horizon = random.nextInt(3, 25);
      other.initialError = presentError;
      return other;
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }

  /** Returns the same with another Q and R. */
  Tuning withOtherWeights(Random random) {
    try {
      var other = (Tuning) super.clone();
      other.stateWeight = drawWeight(random, stateWeight.length, -1, 1);
      other.inputWeight = drawWeight(random, inputWeight.length, -1.5, 1.5);
      return other;
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }

  /** Returns the design for a world, or nothing if it is refused. */
  Optional<TubeDesign> design(World world) {
    try {
      return Optional.of(builder(world).design());
    } catch (NoSolutionException refused) {
      return Optional.empty();
    }
  }

  private TubeMpcBuilder builder(World world) {
    TubeMpcBuilder builder =
        TubeMpc.builder(world.listed())
            .limits(world.limits())
            .disturbance(world.disturbance().set)
            .cost(stateWeight, inputWeight)
            .shape(shape)
            .iterationBudget(budget == 0 ? Integer.MAX_VALUE : budget)
            .iterationLimit(limit == 0 ? Integer.MAX_VALUE : limit);
    Optional.ofNullable(rateWeight).ifPresent(builder::inputRateCost);
    Optional.ofNullable(tracked).ifPresent(c -> builder.tracking(c, feedthrough, trackingWeight));
    Optional.ofNullable(measured)
        .ifPresent(c -> builder.measurement(c, world.noise().set).initialError(initialError.set));
    Optional.ofNullable(feedforward).ifPresent(builder::feedforward);
    Optional.ofNullable(adaptiveMargin).ifPresent(builder::adaptive);
    Optional.ofNullable(gain).ifPresent(builder::gain);
    if (offsetFree) {
      builder.offsetFree();
    }
    if (filtering) {
      builder.safetyFilter();
    }
    if (automaticGain) {
      builder.automaticGain();
    }
    if (shape == Shape.RIGID) {
      builder.anchor(anchor).normals(coarseTube ? Normals.automatic(0.5) : Normals.automatic());
    }
    return horizon == 0 ? builder.automaticHorizon() : builder.horizon(horizon);
  }

  /** Returns all numbers, for a trace. */
  Object[] details() {
    return new Object[] {
      "Q, R, rate",
      stateWeight,
      inputWeight,
      rateWeight,
      "C, D, weight",
      tracked,
      feedthrough,
      trackingWeight,
      "measured",
      measured,
      initialError,
      "share, margin",
      feedforward,
      adaptiveMargin,
      shape,
      anchor,
      "K",
      gain,
      "horizon, budget, limit",
      horizon,
      budget,
      limit
    };
  }
}
