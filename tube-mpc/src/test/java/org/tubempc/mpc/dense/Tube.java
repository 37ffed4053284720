package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;

/** What the tube of one design takes of each limit, and how it ties z_0 to the state. */
abstract class Tube {
  final TubeDesign design;
  final ErrorSystem error;
  final Nominal model;
  final List<LimitRow> limits;

  /** W, with what a forecast and any models add to it. */
  final ConvexSet disturbance;

  /** The error that the tube is centred on. */
  double[] center;

  /** For each limit, the tube's support in the long run. */
  final double[] support;

  private final double[] besidesTube;

  Tube(TubeDesign design, ErrorSystem error) {
    this.design = design;
    this.error = error;
    model = error.model;
    limits = LimitRow.of(design.limits(), model);
    disturbance = model.withAllErrors(design.disturbance());
    center = error.center(disturbance);
    support = new double[limits.size()];
    besidesTube = limits.stream().mapToDouble(this::takenByDelayAndFeedforward).toArray();
  }

  static Tube of(TubeDesign design, ErrorSystem error) {
    return design.shape() == Shape.RIGID
        ? new RigidTube(design, error)
        : new GrowingTube(design, error);
  }

  private double takenByDelayAndFeedforward(LimitRow limit) {
    double[] onMeasured = Matrices.times(limit.onInput(model), model.feedforward);
    double sum = model.offCenterSupport(onMeasured);
    if (limit.kind() == LimitKind.INPUT_RATE) {
      sum += model.offCenterSupport(Vectors.negated(onMeasured));
    }
    double[] row = limit.onState(model);
    for (int i = 0; i < model.system.inputDelay(); i++) {
      sum += disturbance.support(row) + model.offCenterSupport(Matrices.times(row, model.effect));
      row = Matrices.times(row, model.system.a());
    }
    return sum;
  }

  /** Returns g - t_inf. */
  double longRunBound(int limit) {
    return limits.get(limit).bound() - besidesTube[limit] - support[limit];
  }

  /** Returns g - t_k. */
  double bound(int limit, int stage, EstimationBound known) {
    return limits.get(limit).bound() - besidesTube[limit] - support(limit, stage, known);
  }

  /** Returns what the scales and the forecast take of a limit at a stage, or in the long run. */
  Affine ofModels(int limit, int stage, Affine scales, KnownAhead ahead) {
    LimitRow row = limits.get(limit);
    double[] onScales = perScale(limit, stage).clone();
    if (row.isOnModel()) {
      onScales[row.channel()] -= 1;
    }
    double[] d = forecastAt(Math.min(stage, design.horizon()), ahead);
    return scales
        .through(new double[][] {onScales})
        .plus(new double[] {Vectors.dot(row.onForecast(), d)});
  }

  /** Returns a limit's row of T_k. */
  double[] perScale(int limit, int stage) {
    return new double[0];
  }

  /** Returns what the last row in view takes of a limit. */
  double lastNarrowing(int limit, KnownAhead ahead) {
    return limits.get(limit).narrowing(ahead, design.horizon(), design);
  }

  /** Returns the row of the forecast for a stage, which past the horizon is d_last. */
  double[] forecastAt(int stage, KnownAhead ahead) {
    return ahead.d(
        Math.min(model.system.inputDelay() + stage, KnownAhead.lastForecastInView(design)));
  }

  /** Returns where the closed loop rests about a nominal steady state, as a pair (x, u). */
  double[] restingPair() {
    double[] state = Arrays.copyOf(center, model.n);
    Matrices.multiplyAdd(model.delayPower, error.estimationPart(center), state);
    Matrices.multiplyAdd(model.delaySum, ErrorSystem.middle(disturbance), state);
    return Vectors.concat(state, Matrices.times(model.tubeGain, Arrays.copyOf(center, model.size)));
  }

  /** Returns the limit on the other side of the same quantity, or -1. */
  int opposite(int limit) {
    return IntStream.range(0, limits.size())
        .filter(other -> limits.get(limit).isOpposite(limits.get(other)))
        .findFirst()
        .orElse(-1);
  }

  abstract double support(int limit, int stage, EstimationBound known);

  /** Adds the initial condition. A z_0 to propagate is null if there is none. */
  abstract void anchor(
      DenseQp qp, Affine start, double[] state, double[] propagated, EstimationBound known);

  /** Returns a bound for an estimation error that lies in a set. */
  abstract EstimationBound boundFor(ConvexSet estimationError);

  /** What is known of the estimation error, along the rows on which it acts on a tube. */
  interface EstimationBound {
    double along(int row, int stage);

    /** Returns the bound after a step under a W, with the tubes in force and last accepted. */
    EstimationBound next(double[] innovation, ConvexSet disturbance, Tube inForce, Tube newest);
  }
}
