package org.tubempc.simulator.internal.export;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.CText;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Schedule;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/**
 * The calls that the self-test replays, with the answers of the Java controller. They are closed
 * loops under vertex disturbances and extreme models: from the start, from far out, and from where
 * there is no plan.
 */
final class Recording {
  /**
   * A step is recorded only if a relative change of {@code lastBits} in its measurement moves its
   * input by under the share {@code safety} of the tolerance.
   *
   * @param tolerance of an input, as a share of its range
   * @param inset how far a disturbance stays from its vertex, so that rounding leaves it in its set
   */
  private record Accuracy(double tolerance, double lastBits, double safety, double inset) {}

  private static final Accuracy OF_DOUBLE = new Accuracy(1e-8, 1e-15, 0.01, 0);
  private static final Accuracy OF_SINGLE = new Accuracy(1e-2, 1e-6, 0.5, 0.05);

  private static final int STEPS = 40;
  private static final int FAR_STEPS = 15;
  private static final int PILOTED_STEPS = 20;
  private static final int RECOVERING_STEPS = 3;
  private static final double FARTHEST = 4096;

  /** An input's range counts only up to this many times the largest input. */
  private static final double WIDEST_RANGE = 1e4;

  private final Subject subject;
  private final Accuracy accuracy;
  private final TubeDesign design;
  private final LinearSystem system;
  private final List<LinearSystem> models;
  private final boolean filtering;
  private final TubeMpc controller;

  /**
   * It is told the same, but for the last bits of each measurement. Its margins hold no rounding,
   * of which C uses up a part.
   */
  private final TubeMpc twin;

  private final TubeDesign original;

  private final Random random = new Random(1);
  private final StringJoiner calls = new StringJoiner("\n");
  private final Deque<double[]> onTheirWay = new ArrayDeque<>();

  /** The size of each input: what it has been, or what the gain would make it far out. */
  private final double[] largestInput;

  /** Where the controller goes until it gets a reference. */
  private final double[] rest;

  private final double[] restingInput;
  private ConvexSet disturbance;
  private double[] load;
  private double[] state;

  /** Takes a subject with the design that the code follows, and the one that this was made from. */
  Recording(Subject subject, TubeDesign original) {
    this.original = original;
    this.subject = subject;
    accuracy = subject.isSingle() ? OF_SINGLE : OF_DOUBLE;
    design = subject.design();
    system = design.system();
    models = system.models();
    filtering = design.safetyFilterWeight().isPresent();
    controller = design.newController();
    twin = original.newController();
    largestInput = new double[system.inputCount()];
    rest = new double[system.stateCount()];
    restingInput = new double[system.inputCount()];
    controller.targetState(rest);
    controller.targetInput(restingInput);
    disturbance = design.disturbance();
    load = system.measuredCenter();
    state = subject.start();

    double[] way = wayOut();
    double multiple = lastMultipleWithPlan(way);
    double[] far = along(way, multiple);
    double[][] gain = design.gain();
    Arrays.setAll(
        largestInput, j -> Math.abs(restingInput[j]) + multiple * Vectors.absDot(way, gain[j]));
    run(
        hasPlanFrom(subject.start()) ? subject.start() : along(way, multiple / 2),
        STEPS,
        step -> changeAt(step, far));
    run(far, FAR_STEPS, step -> {});
    // In single precision the edge is less sharp.
    run(along(way, (subject.isSingle() ? 4 : 2) * multiple), RECOVERING_STEPS, step -> {});
    if (filtering) {
      run(along(way, multiple / 2), PILOTED_STEPS, this::steerAt);
    }
  }

  /** Returns the way from the steady state to the start, or else one that has a cost of about 1. */
  private double[] wayOut() {
    double[] way = Vectors.minus(subject.start(), rest);
    if (Vectors.maxAbs(way) == 0) {
      double[] sizes = Matrices.unitDiagonalScale(design.terminalCost());
      Arrays.setAll(way, j -> sizes[j] * random.nextGaussian());
    }
    return way;
  }

  /** Returns the power of two that takes a way nearest to the edge of the feasible region. */
  private double lastMultipleWithPlan(double[] way) {
    double multiple = 1;
    while (multiple < FARTHEST && hasPlanFrom(along(way, 2 * multiple))) {
      multiple *= 2;
    }
    while (multiple > 1 / FARTHEST && !hasPlanFrom(along(way, multiple))) {
      multiple /= 2;
    }
    return multiple;
  }

  private double[] along(double[] way, double multiple) {
    return Vectors.plus(rest, Vectors.scaled(multiple, way));
  }

  private boolean hasPlanFrom(double[] start) {
    reset(start);
    return controller.prepare(start);
  }

  private void tell(Consumer<TubeMpc> call) {
    call.accept(controller);
    call.accept(twin);
  }

  private void reset(double[] start) {
    controller.reset(design);
    twin.reset(original);
    design.measuredOutput().ifPresent(c -> tell(each -> each.setEstimate(start)));
  }

  private void run(double[] from, int steps, IntConsumer changes) {
    double[] start = subject.rounded(from);
    reset(start);
    note("INIT", 0, false, new double[0]);
    if (design.measuredOutput().isPresent()) {
      note("ESTIMATE", 0, false, start);
    }
    if (design.hasIterationLimit()) {
      boolean found = controller.prepare(start);
      if (twin.prepare(start) != found) {
        return;
      }
      note("PREPARE", found ? 0 : 1, false, start);
    }
    state = design.initialError().map(set -> Vectors.plus(start, vertexOf(set))).orElse(start);
    disturbance = design.disturbance();
    load = system.measuredCenter();
    onTheirWay.clear();
    IntStream.range(0, system.inputDelay()).forEach(k -> onTheirWay.add(system.operatingInput()));
    for (int step = 0, recovering = 0; step < steps && recovering < RECOVERING_STEPS; step++) {
      changes.accept(step);
      Optional<ControlStatus> status = step();
      if (status.isEmpty()) {
        return;
      }
      recovering += status.get() == ControlStatus.RECOVERING ? 1 : 0;
    }
  }

  /** Takes a step, and notes it unless rounding has a say in its answer. */
  private Optional<ControlStatus> step() {
    double[] exact = subject.measurementOf(state);
    design.noise().ifPresent(noise -> Vectors.addScaled(1, vertexOf(noise), exact));
    double[] measurement = subject.rounded(exact);
    double[] input = new double[largestInput.length];
    ControlStatus status = controller.step(measurement, input);
    Arrays.setAll(largestInput, j -> Math.max(largestInput[j], Math.abs(input[j])));
    if (!twinAgrees(measurement, status, input)) {
      return Optional.empty();
    }
    int result =
        switch (status) {
          case OPTIMAL -> 0;
          case FALLBACK -> 1;
          case RECOVERING -> 2;
        };
    note("STEP", result, controller.guaranteed(), Vectors.concat(measurement, input));
    if (filtering) {
      note("FILTERED", controller.filtered() ? 1 : 0, false, new double[0]);
    }
    reportApplied(subject.rounded(input), status);
    onTheirWay.add(subject.rounded(input));
    double[] next = new double[state.length];
    LinearSystem model = models.isEmpty() ? system : models.get(random.nextInt(models.size()));
    model.predict(state, onTheirWay.remove(), load, next);
    state = Vectors.plus(next, vertexOf(disturbance));
    return Optional.of(status);
  }

  private boolean twinAgrees(double[] measurement, ControlStatus status, double[] input) {
    double[] other = new double[input.length];
    return twin.step(Vectors.scaled(1 + accuracy.lastBits(), measurement), other) == status
        && twin.filtered() == controller.filtered()
        && IntStream.range(0, input.length)
            .allMatch(j -> Math.abs(other[j] - input[j]) <= accuracy.safety() * toleranceOf(j));
  }

  // A replay is an open loop, in which a controller that remembers its inputs can amplify rounding.
  private void reportApplied(double[] input, ControlStatus status) {
    if (system.inputDelay() > 0) {
      // Under a delay it matters whether the input differs by a bit, so here it always does.
      apply(subject.rounded(Vectors.plus(Vectors.abs(input), Vectors.filled(input.length, 1))));
    }
    if (remembersInputs() || subject.isSingle() || status != ControlStatus.OPTIMAL) {
      apply(input);
    }
  }

  private boolean remembersInputs() {
    return system.inputDelay() > 0
        || design.measuredOutput().isPresent()
        || design.inputRateWeight().isPresent()
        || design.limits().get(LimitKind.INPUT_RATE).isPresent();
  }

  private void apply(double[] input) {
    tell(each -> each.setAppliedInput(input));
    note("APPLIED", 0, false, input);
  }

  private void changeAt(int step, double[] far) {
    switch (step) {
      case 5 -> note("STEP", -1, controller.guaranteed(), notANumber());
      case 10 -> system.measuredRange().ifPresent(this::measureAVertexOf);
      case 12 -> system.forecastError().ifPresent(this::forecastFrom);
      case 15 -> announce(0.9);
      case 20 -> design.trackedOutput().ifPresent(c -> setReference(far));
      case 25 -> announce(1e6);
      case 27 -> announce(1);
      case 30 -> design.trackedOutput().ifPresent(c -> previewTheWayBackFrom(far));
      case 32 -> setPrices();
      case 34 ->
          design
              .limits()
              .get(LimitKind.INPUT)
              .filter(Box.class::isInstance)
              .ifPresent(box -> narrowInputs(box.boundingBox().upper()));
      default -> {}
    }
  }

  /** A pilot steers gently, then too hard each way, and hands control back in between. */
  private void steerAt(int step) {
    switch (step) {
      case 0 -> want(0.01);
      case 2 -> note("WANTED", -1, false, Vectors.scaled(Double.NaN, restingInput));
      case 3 -> want(2);
      case 10 -> {
        tell(each -> each.setWanted(null));
        note("WANTED", 0, false, new double[0]);
      }
      case 13 -> want(-0.5);
      default -> {}
    }
  }

  private void want(double share) {
    double[] input =
        subject.rounded(Vectors.plus(restingInput, Vectors.scaled(share, largestInput)));
    tell(each -> each.setWanted(input));
    note("WANTED", 0, false, input);
  }

  /** Returns such a measurement, and the input that it leaves as it was. */
  private double[] notANumber() {
    return Vectors.concat(
        Vectors.scaled(Double.NaN, subject.measurementOf(state)), new double[largestInput.length]);
  }

  private void measureAVertexOf(ConvexSet range) {
    load = subject.rounded(vertexOf(range));
    tell(each -> each.setMeasuredDisturbance(load));
    note("MEASURED", 0, false, load);
  }

  /** Forecasts multiples of a vertex of the error, which end at the first. */
  private void forecastFrom(ConvexSet error) {
    load = subject.rounded(vertexOf(error));
    double[][] rows = rowsOf(multiple -> Vectors.scaled(multiple, load), 1, 1, 2, 0, 1);
    tell(each -> each.setForecast(rows));
    noteRows("FORECAST", 0, rows);
  }

  /** A price p moves an input by about p / 2R. */
  private void setPrices() {
    double[] prices = Matrices.times(design.inputWeight(), largestInput);
    double[][] rows = rowsOf(share -> Vectors.scaled(share, prices), 0.1, -0.1, 0.2);
    tell(each -> each.setPrices(rows));
    noteRows("PRICES", 0, rows);
  }

  private void narrowInputs(double[] upper) {
    double[] way = Vectors.minus(upper, restingInput);
    if (Vectors.maxAbs(way) <= WIDEST_RANGE * Vectors.maxAbs(largestInput)) {
      double[][] rows =
          rowsOf(share -> Vectors.minus(upper, Vectors.scaled(share, way)), 0, 0.1, 0.2, 0);
      int result = 0;
      try {
        tell(each -> each.setSchedule(new Schedule().input(null, rows)));
      } catch (InvalidInputException refused) {
        result = -1;
      }
      noteRows("UPPER_INPUT", result, rows);
    }
  }

  private double[][] rowsOf(DoubleFunction<double[]> row, double... arguments) {
    return DoubleStream.of(arguments).mapToObj(row).map(subject::rounded).toArray(double[][]::new);
  }

  private void noteRows(String function, int result, double[][] rows) {
    note(function, result, false, Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
  }

  // C keeps the certificate that it was exported with, as an anytime update does.
  private void announce(double scale) {
    if (subject.isUpdatable() && subject.boundedSet() instanceof Box box) {
      Box scaled =
          Box.of(
              subject.rounded(Vectors.scaled(scale, box.lower())),
              subject.rounded(Vectors.scaled(scale, box.upper())));
      boolean accepted =
          controller.updateDisturbanceAnytime(subject.disturbanceOf(scaled)).accepted();
      twin.updateDisturbanceAnytime(subject.disturbanceOf(scaled));
      note("DISTURBANCE", accepted ? 0 : 1, false, Vectors.concat(scaled.lower(), scaled.upper()));
      disturbance = accepted ? subject.disturbanceOf(scaled) : disturbance;
    }
  }

  private void setReference(double[] far) {
    double[] reference = subject.rounded(subject.outputAt(far, restingInput));
    tell(each -> each.setReference(reference));
    note("REFERENCE", 0, false, reference);
  }

  private void previewTheWayBackFrom(double[] far) {
    double[] way = Vectors.minus(far, rest);
    double[][] rows =
        rowsOf(
            share -> subject.outputAt(along(way, share), restingInput), 1, 1, 0.75, 0.5, 0.25, 0);
    tell(each -> each.setPreview(rows));
    noteRows("PREVIEW", 0, rows);
  }

  private double[] vertexOf(ConvexSet set) {
    double[] vertex = new double[set.dimension()];
    double[] opposite = new double[vertex.length];
    double[] direction = random.doubles(vertex.length, -1, 1).toArray();
    set.supportPoint(direction, vertex);
    set.supportPoint(Vectors.negated(direction), opposite);
    Vectors.addScaled(accuracy.inset(), Vectors.minus(opposite, vertex), vertex);
    return vertex;
  }

  private void note(String function, int result, boolean guaranteed, double[] values) {
    calls.add(
        Text.format(
            "    {%s, %d, %d, %d, %s},",
            CText.named("CTL_CALL_" + function, subject.name()),
            result,
            guaranteed ? 1 : 0,
            values.length,
            values.length == 0
                ? "0"
                : "(const " + subject.name() + "_real[]){" + subject.reals(values) + "}"));
  }

  private double toleranceOf(int input) {
    double range =
        design
            .limits()
            .get(LimitKind.INPUT)
            .map(set -> ConvexSets.upper(set, input) - ConvexSets.lower(set, input))
            .orElse(Double.POSITIVE_INFINITY);
    double largest = subject.isSingle() ? asCostlyAsAny(input) : largestInput[input];
    return accuracy.tolerance() * (range <= WIDEST_RANGE * largest ? range : 2 * largest);
  }

  /** An input that hardly moves still gets the rounding of the others, which R relates it to. */
  private double asCostlyAsAny(int input) {
    double[][] weight = design.inputWeight();
    return IntStream.range(0, weight.length)
        .mapToDouble(j -> largestInput[j] * Math.sqrt(weight[j][j] / weight[input][input]))
        .filter(Double::isFinite)
        .reduce(largestInput[input], Math::max);
  }

  /** Returns the bound of an input on one side. Only those of a box hold exactly. */
  private double boundOf(int input, double side) {
    return side
        * design
            .limits()
            .get(LimitKind.INPUT)
            .map(
                set ->
                    set.support(Vectors.axis(largestInput.length, input, side))
                        + (set instanceof Box ? 0 : toleranceOf(input)))
            .orElse(Double.POSITIVE_INFINITY);
  }

  private String forEachInput(IntToDoubleFunction value) {
    return subject.reals(IntStream.range(0, largestInput.length).mapToDouble(value).toArray());
  }

  /** Returns what {@code ctl_recording.c} and the page need. */
  Map<String, String> blanks() {
    return Map.of(
        "CALLS",
        calls.toString(),
        "TOLERANCE",
        forEachInput(this::toleranceOf),
        "LOWEST",
        forEachInput(input -> boundOf(input, -1)),
        "HIGHEST",
        forEachInput(input -> boundOf(input, 1)),
        "SHARE",
        CText.literal(accuracy.tolerance()));
  }
}
