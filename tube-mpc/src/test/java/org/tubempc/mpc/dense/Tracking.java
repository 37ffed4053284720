package org.tubempc.mpc.dense;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;

/** Turns references and constant disturbances into what the cost of a plan is measured from. */
final class Tracking {
  private static final double FILTER = 0.1;

  /**
   * The target s* followed by any a*, and a trajectory about it: its first state, and for some
   * stages how far its input departs from the LQR law.
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Goal(double[] target, double[] start, List<double[]> departures) {}

  private final SteadyStates steady;

  private final TubeDesign first;
  private final ErrorSystem error;
  private final Nominal model;
  private List<double[]> references;
  private boolean previewing;
  private int stepsOnLastRow;

  /**
   * The state of the unconstrained best response to the preview less X d_last, once that has begun.
   */
  private double[] response;

  /** The filtered w or innovation, once there has been one. */
  private double[] estimate;

  /** Whether a step of the preview had no target. The manual leaves the response open then. */
  private boolean responseIsOpen;

  private boolean hasTarget;

  Tracking(TubeDesign design, ErrorSystem error, SteadyStates steady) {
    first = design;
    this.error = error;
    model = error.model;
    this.steady = steady;
    setReference(steady.firstReference());
  }

  void continueFrom(Tracking other) {
    references = other.references;
    previewing = other.previewing;
    stepsOnLastRow = other.stepsOnLastRow;
    response = other.response;
    responseIsOpen = other.responseIsOpen;
    estimate = other.estimate;
  }

  /** While a design without a target waits, the one in force keeps a target that is not shown. */
  boolean isDefined(boolean waiting) {
    return !responseIsOpen && (hasTarget || !waiting);
  }

  void setReference(double[] reference) {
    responseIsOpen = false;
    references = List.of(reference.clone());
    previewing = false;
    response = null;
  }

  void setPreview(double[][] rows) {
    references = List.of(Matrices.copy(rows));
    previewing = true;
    stepsOnLastRow = 0;
  }

  void observe(double[] surprise, Tube newest) {
    double[] before = estimate == null ? expected(newest) : estimate;
    estimate = Vectors.plus(before, Vectors.scaled(FILTER, Vectors.minus(surprise, before)));
  }

  private double[] expected(Tube tube) {
    return error.observed
        ? Vectors.plus(
            ErrorSystem.middle(error.noise),
            Matrices.times(error.sensor, error.estimationPart(tube.center)))
        : ErrorSystem.middle(tube.disturbance);
  }

  /** Returns the goal of a step, and uses up a row of the preview. */
  Goal nextGoal(Tube newest, double[] d, KnownAhead ahead) {
    double[] expected = expected(newest);
    double[] dw = Vectors.minus(estimate == null ? expected : estimate, expected);
    double[] dd = model.offCenter(d);
    boolean growing = first.shape() == Shape.GROWING;
    double[][] gain = growing ? model.lqrGain : model.tubeGain;
    double[] entering =
        Matrices.times(error.observed ? error.ofInnovation : error.ofDisturbance, dw);
    Vectors.addScaled(1, Matrices.times(model.unanswered, dd), model.n, entering);
    // By age: what is left of the disturbances that the tube gain has answered so far.
    List<double[]> byAge = new ArrayList<>(List.of(entering));
    for (int age = 0; growing && age < first.horizon(); age++) {
      byAge.add(Matrices.times(model.loop(model.tubeGain), byAge.get(age)));
    }
    double[] old =
        Matrices.times(ErrorSystem.restUnder(model.loop(gain)), byAge.remove(byAge.size() - 1));
    List<double[]> departures = new ArrayList<>();
    double[] young = new double[model.size];
    for (int age = byAge.size() - 1; age >= 0; age--) {
      young = Vectors.plus(young, byAge.get(age));
      departures.add(0, Matrices.times(Matrices.minus(model.tubeGain, model.lqrGain), young));
    }
    double[] shift = Vectors.plus(young, old);

    double[] state = Vectors.plus(Arrays.copyOf(shift, model.n), beyondPlannedState(dw));
    Matrices.multiplyAdd(model.delaySum, Matrices.times(model.effect, dd), state);
    double[] input = Vectors.plus(Matrices.times(gain, old), Matrices.times(model.feedforward, dd));
    Matrices.multiplyAdd(model.tubeGain, young, input);
    double[] o = Vectors.plus(newest.restingPair(), Vectors.concat(state, input));
    double[] start = growing ? shift : new double[model.size];
    Optional<double[]> present = steady.target(newest, ahead, o, references.get(0));
    hasTarget = present.isPresent();
    responseIsOpen |= previewing && present.isEmpty();
    if (!previewing || responseIsOpen) {
      // Without a target the QP has no solution, whatever its cost.
      return new Goal(
          present.orElse(new double[o.length + model.modelError.scaleCount()]), start, departures);
    }
    double[] origin = steady.shift(newest, ahead);
    Goal moved =
        followPreview(
            reference ->
                Vectors.minus(steady.target(newest, ahead, o, reference).orElseThrow(), origin),
            start);
    for (int k = 0; k < moved.departures.size(); k++) {
      if (k == departures.size()) {
        departures.add(new double[model.m]);
      }
      departures.set(k, Vectors.plus(departures.get(k), moved.departures.get(k)));
    }
    return new Goal(Vectors.plus(moved.target, origin), moved.start, departures);
  }

  /** Under output feedback the w that is blamed for an innovation is the least by W's widths. */
  private double[] beyondPlannedState(double[] dw) {
    if (!error.observed) {
      return Matrices.times(model.delaySum, dw);
    }
    if (estimate == null) {
      return new double[model.n];
    }
    Box box = model.withAllErrors(first.disturbance()).boundingBox();
    double[] widths = Vectors.minus(box.upper(), box.lower());
    double widest =
        Vectors.maxAbs(
            Vectors.times(widths, Vectors.reciprocal(Arrays.copyOf(model.pairSizes, model.n))));
    Arrays.setAll(
        widths,
        j -> widths[j] > 0 ? widths[j] : (widest > 0 ? 1e-3 * widest : 1) * model.pairSizes[j]);
    double[][] rest = ErrorSystem.restUnder(error.observerLoop);
    var qp = new DenseQp();
    Affine w = qp.newVariable(widths);
    qp.penalise(
        w.through(Matrices.diagonal(Vectors.reciprocal(widths))), Matrices.identity(model.n));
    qp.requireZero(w.through(Matrices.times(error.sensor, rest)).minus(dw));
    return qp.solve(0)
        .orElseThrow()
        .valueOf(w.through(Matrices.plus(Matrices.times(model.delayPower, rest), model.delaySum)));
  }

  private Goal followPreview(Function<double[], double[]> target, double[] shift) {
    int past = Math.min(model.system.inputDelay(), references.size() - 1);
    int seen = Math.min(references.size() - 1 - past, Math.min(2000, model.stagesUntil(1e-6)));
    List<double[]> targets =
        references.subList(past, past + seen + 1).stream().map(target).toList();
    double[] begin = response == null ? Arrays.copyOf(targets.get(0), model.size) : response;

    var qp = new DenseQp();
    List<Affine> pairs = new ArrayList<>();
    Affine z = model.newState(qp);
    qp.requireZero(z.minus(begin));
    // The response goes on for one stage under the last target, so that it has a next state.
    for (int k = 0; k <= seen; k++) {
      Affine v = model.newInput(qp);
      pairs.add(z.above(v));
      qp.penalise(z.above(v).minus(model.resting(Affine.of(targets.get(k)))), model.stageWeight);
      Affine next = model.newState(qp);
      qp.requireZero(next.minus(model.next(z, v)));
      z = next;
    }
    qp.penalise(z.minus(Arrays.copyOf(targets.get(seen), model.size)), model.costToGo);
    DenseQp.Solution best = qp.solve(0).orElseThrow();

    int stages = Math.min(seen, first.horizon());
    Affine rest = model.resting(Affine.of(targets.get(stages)));
    double[][] departure =
        Matrices.beside(Matrices.scale(-1, model.lqrGain), Matrices.identity(model.m));
    response =
        best.valueOf(
            model.next(
                pairs.get(0).entries(0, model.size), pairs.get(0).entries(model.size, model.m)));
    useUpARow();
    return new Goal(
        targets.get(stages),
        Vectors.plus(shift, Vectors.minus(begin, rest.entries(0, model.size).constant)),
        pairs.stream()
            .limit(stages)
            .map(pair -> best.valueOf(pair.minus(rest).through(departure)))
            .toList());
  }

  private void useUpARow() {
    if (references.size() > 1) {
      references = references.subList(1, references.size());
    } else if (stepsOnLastRow++ > model.stagesUntil(1e-10)) {
      setReference(references.get(0));
    }
  }
}
