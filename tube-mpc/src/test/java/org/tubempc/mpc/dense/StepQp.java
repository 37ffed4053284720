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
import org.tubempc.sets.Box;

/** The QP of one step as the manual writes it, with every z_k and v_k as a variable. */
public final class StepQp {
  /** Rounding may leave a state this far outside the states with a plan. */
  private static final double ROUNDING = 1e-9;

  private static final double PREVIOUS_INPUT_WEIGHT = 0.01;
  private static final double STIFFEST_SLACK = 1e10;
  private static final double AWAY_FROM_OWN = 100;

  /** A wanted input counts as at most so many ranges beyond its limits. */
  private static final double FARTHEST_WANTED = 100;

  private static final double NO_LIMIT = 1e6;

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
   * @param wanted null unless a safety filter has one
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Situation(
      double[] state,
      double[] lastInput,
      double[] feedforward,
      double[] propagated,
      Tube.EstimationBound known,
      Tracking.Goal goal,
      KnownAhead ahead,
      double[] wanted) {}

  private final Tube tube;
  private final Nominal model;
  private final SteadyStates steady;
  private final SteadyCost steadyCost;
  private final Situation now;

  /** The pairs (z_k, v_k) of the problem that was written last, and then z_N. */
  private final List<Affine> stages = new ArrayList<>();

  /** Its scales a. */
  private Affine scales;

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
                now.state,
                now.lastInput,
                now.feedforward,
                null,
                now.known,
                now.goal,
                now.ahead,
                now.wanted));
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

  /** Returns the wanted input, brought as near to the limits as a filter takes it, or null. */
  double[] wanted() {
    if (now.wanted == null) {
      return null;
    }
    Box box = model.modelError.boxAround(tube.design.limits());
    double[] wanted = now.wanted.clone();
    for (int j = 0, entry = model.n; j < wanted.length; j++, entry++) {
      double width = box.upper(entry) - box.lower(entry);
      double size = model.pairSizes[entry];
      double range = width > 0 && width < NO_LIMIT * size ? width : size;
      double own = tube.design.steadyInput()[j];
      double least =
          Math.max(
              box.lower(entry) - FARTHEST_WANTED * range,
              Math.min(own, box.upper(entry)) - NO_LIMIT * range);
      double most =
          Math.min(
              box.upper(entry) + FARTHEST_WANTED * range,
              Math.max(own, box.lower(entry)) + NO_LIMIT * range);
      wanted[j] = Math.max(least, Math.min(most, wanted[j]));
    }
    return wanted;
  }

  double[][] filterWeight() {
    return tube.design.safetyFilterWeight().orElseThrow();
  }

  /**
   * Returns whether some plan has an input within a distance of another, by the filter's weight.
   */
  boolean hasPlanNear(double[] input, double distance) {
    var qp = new DenseQp();
    Affine change = write(qp, -ROUNDING).minus(input);
    double[] most = Vectors.scaled(distance, Matrices.unitDiagonalScale(filterWeight()));
    qp.requireAtMost(change, most);
    qp.requireAtMost(Affine.of(new double[model.m]).minus(change), most);
    return qp.solve(ROUNDING).isPresent();
  }

  /** Returns the best plan clear of the limits whose input u has normal . u of at least a value. */
  Optional<Optimum> optimumBeyond(double[] normal, double least, double clearance) {
    var qp = new DenseQp();
    Affine input = write(qp, clearance);
    qp.requireAtMost(
        input.through(new double[][] {Vectors.negated(normal)}), new double[] {-least});
    return qp.solve(0).map(best -> new Optimum(best.valueOf(input), best.cost()));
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
    scales = model.modelError.newScales(qp);
    if (now.goal != null) {
      double[] target = now.goal.target();
      int pair = rest.length();
      rest = steady.newAdmissible(qp, tube, now.ahead, scales);
      steadyCost.penalise(qp, rest.minus(Arrays.copyOf(target, pair)));
      qp.penalise(
          scales.minus(Arrays.copyOfRange(target, pair, target.length)),
          model.modelError.scaleWeight());
    } else {
      rest = restOfRegulator(qp, rest);
    }
    Affine restingPair = model.resting(rest);
    Affine restingState = rest.entries(0, model.size);
    double[] wanted = now.goal == null ? new double[model.size] : now.goal.start();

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

  /** Only a filter's plans may end at another steady state than the regulator's own. */
  private Affine restOfRegulator(DenseQp qp, Affine own) {
    qp.penalise(scales, model.modelError.scaleWeight());
    if (tube.design.safetyFilterWeight().isEmpty()) {
      if (scales.length() > 0) {
        steady.requireAdmissible(qp, own, tube, now.ahead, scales);
      }
      return own;
    }
    Affine rest = steady.newAdmissible(qp, tube, now.ahead, scales);
    double[][] definite = Matrices.plus(model.costToGo, weightForStrictConvexity());
    qp.penalise(
        rest.minus(own).entries(0, model.n),
        Matrices.scale(AWAY_FROM_OWN, Matrices.block(definite, 0, 0, model.n, model.n)));
    qp.penalise(
        rest.minus(own).entries(model.n, model.m), Matrices.scale(AWAY_FROM_OWN, model.curvature));
    return rest;
  }

  private double[] wantedInput(int stage, double[] wantedState) {
    double[] input = Matrices.times(model.lqrGain, wantedState);
    return now.goal == null || stage >= now.goal.departures().size()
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
    for (int i = 0; i < tube.limits.size() && !tube.limits.get(i).soft(); i++) {
      LimitRow limit = tube.limits.get(i);
      double bound =
          tube.bound(i, stage, now.known)
              - narrowing[Math.min(stage, narrowing.length - 1)][i]
              - (clearance == 0 ? 0 : clearance * limit.reach(model));
      qp.requireAtMost(
          pair.through(new double[][] {limit.row()})
              .plus(tube.ofModels(i, stage, scales, now.ahead)),
          new double[] {bound});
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
