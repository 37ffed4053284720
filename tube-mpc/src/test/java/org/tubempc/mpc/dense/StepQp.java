package org.tubempc.mpc.dense;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;

/** The QP of one step as the manual writes it, with every z_k and v_k as a variable. */
public final class StepQp {
  /** Rounding may leave a state this far outside the states with a plan. */
  private static final double ROUNDING = 1e-9;

  private static final double PREVIOUS_INPUT_WEIGHT = 0.01;
  private static final double STIFFEST_SLACK = 1e10;

  /** The input of the best plan, and its cost above the least that there is without limits. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Optimum(double[] input, double cost) {}

  /**
   * All that differs from step to step.
   *
   * @param state xi
   * @param feedforward K_d (d - d_c)
   * @param propagated the last plan's z_1, if that is to be z_0
   * @param known null under state feedback
   * @param goal null for a regulator
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Situation(
      double[] state,
      double[] lastInput,
      double[] feedforward,
      double[] propagated,
      Tube.EstimationBound known,
      Tracking.Goal goal,
      KnownAhead ahead) {}

  private final Tube tube;
  private final Nominal model;
  private final SteadyStates steady;
  private final SteadyCost steadyCost;
  private final Situation now;

  /** The pairs (z_k, v_k) of the problem that was written last, and then z_N. */
  private final List<Affine> stages = new ArrayList<>();

  /** By stage up to the horizon, and by limit: what the schedule takes. */
  private final double[][] narrowing;

  StepQp(Tube tube, SteadyStates steady, SteadyCost steadyCost, Situation now) {
    this.steadyCost = steadyCost;
    this.tube = tube;
    this.steady = steady;
    this.now = now;
    model = tube.model;
    narrowing = new double[tube.design.horizon() + 1][];
    Arrays.setAll(
        narrowing,
        k ->
            tube.limits.stream()
                .mapToDouble(limit -> limit.narrowing(now.ahead, k, tube.design))
                .toArray());
  }

  /** Returns this, or the problem with a free z_0 if new rows leave the propagated one no plan. */
  StepQp withStartFreedIfNeeded() {
    return now.propagated == null || optimum().isPresent()
        ? this
        : new StepQp(
            tube,
            steady,
            steadyCost,
            new Situation(
                now.state, now.lastInput, now.feedforward, null, now.known, now.goal, now.ahead));
  }

  public Optional<Optimum> optimum() {
    var qp = new DenseQp();
    return solve(qp, write(qp, 0));
  }

  /** Returns the best plan among those that give an input, if there is one. */
  public Optional<Optimum> optimumWith(double[] input) {
    var qp = new DenseQp();
    Affine own = write(qp, 0);
    requireEqual(qp, own, input);
    return solve(qp, own);
  }

  /**
   * Returns the best plan that shows a pair (x, u) at a stage, and keeps the limits to their
   * tolerance. The last stage has no u.
   */
  Optional<Optimum> optimumThrough(int stage, double[] pair) {
    var qp = new DenseQp();
    Affine input = write(qp, -ROUNDING);
    double[] lead =
        tube.design.shape() == Shape.GROWING
            ? Arrays.copyOf(tube.center, model.size)
            : new double[model.size];
    lead = Matrices.times(Matrices.power(model.loop(model.tubeGain), stage), lead);
    Affine shown = stages.get(stage).entries(0, model.size).plus(lead).entries(0, model.n);
    if (stage < tube.design.horizon()) {
      shown =
          shown.above(
              stages
                  .get(stage)
                  .entries(model.size, model.m)
                  .plus(Matrices.times(model.tubeGain, lead))
                  .plus(now.feedforward));
    }
    requireEqual(qp, shown, Arrays.copyOf(pair, shown.length()));
    return solve(qp, input);
  }

  /** Two inequalities get the slack for rounding, which an equation would not. */
  private static void requireEqual(DenseQp qp, Affine vector, double[] value) {
    double[][] identity = Matrices.identity(value.length);
    qp.requireAtMost(
        vector.minus(value).through(Matrices.above(identity, Matrices.scale(-1, identity))),
        new double[2 * value.length]);
  }

  /** Returns the best plan among those that stay a share of its reach inside every hard limit. */
  public Optional<Optimum> optimumClearOfLimits(double share) {
    var qp = new DenseQp();
    return solve(qp, write(qp, share));
  }

  /**
   * Returns the point nearest to an input, by R + R_d + B'SB, that keeps the limits on the input
   * and its rate, as scheduled. That moves the input of a plan only after an outlier, or if d is
   * outside its range.
   */
  public double[] withinOwnLimits(double[] input) {
    var qp = new DenseQp();
    Affine u = model.newInput(qp);
    qp.penalise(u.minus(input), model.curvature);
    Affine pair =
        Affine.of(Arrays.copyOf(Vectors.concat(new double[model.n], now.lastInput), model.size))
            .above(u);
    for (LimitRow limit : tube.limits) {
      if (limit.kind() == LimitKind.INPUT || limit.kind() == LimitKind.INPUT_RATE) {
        qp.requireAtMost(
            pair.through(new double[][] {limit.row()}),
            new double[] {limit.bound() - limit.narrowing(now.ahead, 0, tube.design)});
      }
    }
    return qp.solve(0).orElseThrow().valueOf(u);
  }

  /** Returns the distance of two inputs, as a share of what costs 1. */
  double distance(double[] input, double[] other) {
    double[] change = Vectors.minus(input, other);
    return Math.sqrt(Vectors.dot(change, Matrices.times(model.curvature, change)));
  }

  private Optional<Optimum> solve(DenseQp qp, Affine input) {
    return qp.solve(0)
        .or(() -> qp.solve(ROUNDING))
        .map(best -> new Optimum(best.valueOf(input), best.cost() - leastCost()));
  }

  private double leastCost() {
    if (!model.hasForecast() && now.ahead.prices().length == 1) {
      return 0;
    }
    var qp = new DenseQp();
    write(qp, 0, false);
    return qp.withoutInequalities().solve(0).orElseThrow().cost();
  }

  /** Writes the problem, and returns u = v_0 + K (xi - z_0) + K_d (d - d_c). */
  private Affine write(DenseQp qp, double clearance) {
    return write(qp, clearance, true);
  }

  private Affine write(DenseQp qp, double clearance, boolean anchored) {
    TubeDesign design = tube.design;
    double[] lastShift = steadyCost.shiftFor(tube.forecastAt(design.horizon(), now.ahead));
    Affine rest =
        Affine.of(Vectors.concat(design.steadyState(), design.steadyInput())).plus(lastShift);
    if (steady != null) {
      rest = steady.newAdmissible(qp, tube, now.ahead);
      steadyCost.penalise(qp, rest.minus(now.goal.target()));
    }
    Affine restingPair = model.resting(rest);
    Affine restingState = rest.entries(0, model.size);
    double[] wanted = steady == null ? new double[model.size] : now.goal.start();

    stages.clear();
    Affine z = model.newState(qp);
    if (anchored) {
      tube.anchor(qp, z, now.state, now.propagated, now.known);
    }
    qp.penalise(z.minus(restingState).minus(wanted), weightForStrictConvexity());
    Affine input = Affine.of(now.state).minus(z).through(model.tubeGain).plus(now.feedforward);
    for (int k = 0; k < design.horizon(); k++) {
      Affine v = model.newInput(qp);
      input = k == 0 ? input.plus(v) : input;
      stages.add(z.above(v));
      double[] wantedPair = Vectors.concat(wanted, wantedInput(k, wanted));
      double[] d = tube.forecastAt(k, now.ahead);
      Affine ownShift = model.resting(Affine.of(steadyCost.shiftFor(d)).minus(lastShift));
      qp.penalise(
          z.above(v).minus(restingPair).minus(ownShift).minus(wantedPair), model.stageWeight);
      qp.charge(v.minus(design.steadyInput()), KnownAhead.row(now.ahead.prices(), k));
      keepHardLimits(qp, z.above(v), k, clearance);
      penaliseSoftLimits(qp, z.above(v), k);
      Affine next = model.newState(qp);
      qp.requireZero(next.minus(model.next(z, v, d)));
      z = next;
      wanted = Matrices.times(Matrices.beside(model.a, model.b), wantedPair);
    }
    qp.penalise(z.minus(restingState).minus(wanted), model.costToGo);

    stages.add(z);

    // The terminal set is the limits at all later stages, under the LQR law.
    Affine deviation = z.minus(restingState);
    double[][] law = Matrices.above(Matrices.identity(model.size), model.lqrGain);
    for (int k = 0, memory = anchored ? tube.error.memory() : 0; k < memory; k++) {
      keepHardLimits(qp, deviation.through(law).plus(restingPair), design.horizon() + k, clearance);
      deviation = deviation.through(model.loop(model.lqrGain));
    }
    return input;
  }

  private double[] wantedInput(int stage, double[] wantedState) {
    double[] input = Matrices.times(model.lqrGain, wantedState);
    return steady == null || stage >= now.goal.departures().size()
        ? input
        : Vectors.plus(input, now.goal.departures().get(stage));
  }

  private double[][] weightForStrictConvexity() {
    boolean rateIsFree = model.size > model.n && tube.design.inputRateWeight().isEmpty();
    int costed = rateIsFree ? model.n : model.size;
    double[] sizes = Arrays.copyOf(model.pairSizes, costed);
    double[][] unit =
        Matrices.scale(sizes, Matrices.block(model.costToGo, 0, 0, costed, costed), sizes);
    double share = Decompositions.smallestEigenvalue(unit) > 1e-12 ? 0 : 1e-9;
    double[][] weight = new double[model.size][model.size];
    IntStream.range(0, costed).forEach(j -> weight[j][j] = share / (sizes[j] * sizes[j]));
    if (rateIsFree) {
      Matrices.place(
          Matrices.scale(PREVIOUS_INPUT_WEIGHT, SteadyCost.definiteInputWeight(tube.design, model)),
          model.n,
          model.n,
          weight);
    }
    return weight;
  }

  private void keepHardLimits(DenseQp qp, Affine pair, int stage, double clearance) {
    int count = (int) tube.limits.stream().filter(limit -> !limit.soft()).count();
    double[][] rows = new double[count][];
    double[] bounds = new double[count];
    for (int i = 0; i < count; i++) {
      LimitRow limit = tube.limits.get(i);
      rows[i] = limit.row();
      bounds[i] =
          tube.bound(i, stage, now.known)
              - narrowing[Math.min(stage, narrowing.length - 1)][i]
              - (clearance == 0 ? 0 : clearance * limit.reach(model));
    }
    if (count > 0) {
      qp.requireAtMost(pair.through(rows), bounds);
    }
  }

  private void penaliseSoftLimits(DenseQp qp, Affine pair, int stage) {
    for (int i = 0; i < tube.limits.size(); i++) {
      LimitRow limit = tube.limits.get(i);
      if (limit.soft()) {
        double spared = Math.max(0, tube.bound(i, stage, now.known) - tube.longRunBound(i));
        double own = softBound(i, stage);
        int other = tube.opposite(i);
        double bound = other < 0 ? own : Math.max(own, (own - softBound(other, stage)) / 2);
        double weight =
            Math.min(
                tube.design.limits().softWeight(),
                STIFFEST_SLACK / Math.pow(limit.reach(model), 2));
        Affine slack =
            qp.newVariable(new double[] {Math.min(limit.reach(model), 1 / Math.sqrt(weight))});
        qp.penalise(slack, new double[][] {{weight}});
        qp.requireAtMost(
            pair.through(new double[][] {limit.row()}).minus(slack), new double[] {bound + spared});
      }
    }
  }

  private double softBound(int limit, int stage) {
    return tube.longRunBound(limit) - narrowing[stage][limit];
  }
}
