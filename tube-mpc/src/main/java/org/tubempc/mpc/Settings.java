package org.tubempc.mpc;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.lp.LpBackend;
import org.tubempc.mpc.internal.Precision;
import org.tubempc.mpc.internal.design.StepSettings;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.limits.MeasuredOutput;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.model.Weights;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.internal.design.tube.RigidOptions;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiBackend;
import org.tubempc.sets.ConvexSet;

/** All that a builder has collected. A copy that a design holds is never changed. */
final class Settings implements Cloneable {
  LinearSystem system;
  Limits limits = Limits.none();
  @Nullable ConvexSet disturbance;
  double @Nullable [][] q;
  double @Nullable [][] r;
  double @Nullable [][] rateWeight;
  @Nullable Horizon horizon;
  double @Nullable [][] gain;
  boolean automaticGain;

  /** The share of the feed-forward, or null to choose one that fits. */
  @Nullable Double feedforward;

  Shape shape = Shape.RIGID;
  @Nullable Normals normals;
  @Nullable Anchor anchor;
  double @Nullable [][] tracked;
  double @Nullable [][] feedthrough;
  double @Nullable [][] offsetWeight;
  boolean offsetFree;
  boolean coupled;
  Precision precision = Precision.DOUBLE;
  boolean filtering;
  double @Nullable [][] filterWeight;
  double @Nullable [][] measured;
  @Nullable ConvexSet noise;
  @Nullable List<String> outputLabels;
  double @Nullable [][] observerGain;
  @Nullable ConvexSet initialError;
  int iterationBudget = Integer.MAX_VALUE;
  int iterationLimit = Integer.MAX_VALUE;
  QpBackend qpBackend = new ActiveSetBackend();
  @Nullable LpBackend lpBackend;
  @Nullable RpiBackend rpiBackend;

  /** NaN if the adaptive policy is off. */
  double adaptiveMargin = Double.NaN;

  Settings(LinearSystem system) {
    this.system = system;
  }

  /** Returns an independent copy. What the fields refer to is never changed, so it is shared. */
  Settings copy() {
    try {
      return (Settings) super.clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }

  /** Returns the share of the feed-forward that a design tries first. */
  double firstShare() {
    return feedforward == null ? 1 : feedforward;
  }

  /** Returns whether the tube can follow the models' error along each plan. */
  boolean plansScales() {
    return shape == Shape.GROWING && measured == null && system.inputDelay() == 0;
  }

  /** Returns those that a step reads. Without a horizon, that is the automatic one. */
  StepSettings forSteps() {
    return new StepSettings(
        horizon == null ? Horizon.automaticFor(system.inputCount()) : horizon,
        anchor == Anchor.PROPAGATED,
        offsetFree,
        iterationBudget,
        iterationLimit,
        adaptiveMargin,
        filtering,
        filterWeight,
        coupled,
        qpBackend);
  }

  /** Returns the measurement, which has no rows if the state is measured. */
  MeasuredOutput output() {
    double[][] c = measured == null ? new double[0][] : measured;
    return new MeasuredOutput(
        c, outputLabels == null ? Text.numbered("y", c.length) : outputLabels);
  }

  /** Returns how a rigid tube is found. */
  RigidOptions rigidOptions() {
    return new RigidOptions(normals == null ? Normals.automatic() : normals, lpBackend, rpiBackend);
  }

  /** Returns a copy with what online updates have led to. */
  @SuppressWarnings("ReferenceEquality") // What has not been replaced keeps its wrapper.
  Settings copyWith(Plant plant, Uncertainty uncertainty, LimitSets sets, Weights weights) {
    Settings copy = copy();
    if (plant != system.plant()) {
      copy.system = new LinearSystem(plant);
    }
    if (sets != limits.sets()) {
      copy.limits = new Limits(sets);
    }
    copy.disturbance = uncertainty.given();
    copy.noise = uncertainty.noise();
    copy.q = weights.q();
    copy.r = weights.r();
    return copy;
  }
}
