package org.tubempc.simulator.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Margin;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.simulator.internal.explain.ErrorBoxes;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.explain.StateEstimate;
import org.tubempc.simulator.internal.identify.Realisation;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;
import org.tubempc.simulator.internal.problem.ProblemFile;
import org.tubempc.simulator.internal.run.Scenario;

/**
 * Gives a document that has a plant and its sets whatever it lacks to run: limits, a cost and a
 * start, all from the log. What the document has is kept. Each choice is tried by designing it.
 */
final class Completion {
  private static final int HORIZON = 30;
  private static final double TRACKING_WEIGHT = 1_000;
  private static final double[] INPUT_WEIGHT_FACTORS = {1, 10, 100, 1e3, 1e4};

  /** The most that the tube should take of an input's range. */
  private static final double INPUT_SHARE = 0.5;

  /** How far a limit is put beyond the start, in multiples of its margin. */
  private static final double[] CLEARANCES = {0, 1.1, 1.5, 2, 3, 5, 10, 30, 100};

  private static final double[] INPUT_RANGE_FACTORS = {1, 2, 4, 16};

  private final Document document;
  private final LoggedPlant plant;
  private final LogData log;
  private final List<String> warnings;
  private final String outputKey;
  private final double[] start;
  private final int lastRow;
  private String refusal = "";

  /** Takes a list to add its warnings to. */
  Completion(Document document, LoggedPlant plant, ErrorBoxes boxes, List<String> warnings) {
    this.document = document;
    this.plant = plant;
    this.warnings = warnings;
    log = plant.log();
    outputKey = plant.isStateMeasured() ? "constraints.state" : "constraints.output";
    List<Stretch> stretches = plant.stretches();
    int enough =
        Math.min(
            plant.isStateMeasured() ? 1 : 2 * plant.states() + 2,
            stretches.stream().mapToInt(Stretch::length).max().orElseThrow());
    Stretch last =
        stretches.stream()
            .filter(each -> each.length() >= enough)
            .reduce((a, b) -> b)
            .orElseThrow();
    lastRow = last.to() - 1;
    start = Realisation.rounded(StateEstimate.atEndOf(plant, boxes, last));
  }

  /**
   * Completes the document, and returns its design. If the user's own settings leave none, a
   * warning says why.
   *
   * @param initialError the half-widths of the first estimate's error, or none if x is measured
   */
  Optional<TubeDesign> complete(double[] initialError) {
    boolean ownLimits = !document.has("constraints");
    boolean ownCost = !document.has("cost");
    boolean ownStart = !document.has("simulation.initialState");
    if (ownLimits) {
      document
          .put("constraints.input", LogData.range(log.inputs()))
          .comment(
              "constraints",
              "The ranges seen in the log. Put your own limits here. Beyond these ranges the log says nothing of the plant.");
    }
    if (ownCost) {
      addCost();
    }
    if (!document.has("horizon")) {
      document.put("horizon", HORIZON);
    }
    boolean ownError =
        ownStart && initialError.length > 0 && !document.has("measurement.initialError");
    if (ownError) {
      document.put(
          "measurement.initialError",
          new ErrorBoxes(new double[initialError.length], initialError).disturbance(),
          "How far the true state may be from the first estimate: the error of an observer that has settled.");
    }
    if (ownStart) {
      addStart();
    }
    Optional<TubeDesign> design = ownLimits ? withOwnLimits(ownCost) : design();
    if (design.isEmpty()) {
      warnings.add("the file has no design: " + refusal);
    } else if (!starts(design.get())) {
      warnings.add(
          "the file's start has no plan"
              + (ownStart ? ", so it is left out" : "")
              + ": "
              + refusal);
      if (ownStart) {
        document.put("simulation.initialState", null).put("simulation.initialInput", null);
      }
    }
    return design;
  }

  /** Returns the estimate of the state at the end of the log. The array is shared. */
  double[] lastState() {
    return start;
  }

  private void addCost() {
    document
        .put("cost.Q", TubeGains.stateWeights(plant))
        .put("cost.R", TubeGains.inputWeights(log))
        .comment(
            "cost",
            "Diagonals that weigh each signal by its range. A smaller R acts faster, and uses more of the inputs.");
    if (!document.has("tube")) {
      document.put("tube.shape", "growing");
    }
    if (!document.has("tracking")) {
      document
          .put(
              "tracking.C", plant.isStateMeasured() ? Matrices.identity(plant.states()) : plant.c())
          .put("tracking.weight", times(TRACKING_WEIGHT, TubeGains.weights(log.outputs())))
          .comment(
              "tracking",
              "The outputs follow a reference. Set it by the event or stream line 'reference'.");
    }
  }

  private static double[] times(double factor, double[] weights) {
    return Realisation.rounded(Vectors.scaled(factor, weights));
  }

  private void addStart() {
    document.put(
        "simulation.initialState",
        start,
        "The estimate at row " + log.lines()[lastRow] + ", the end of the log.");
    if (!document.has("simulation.initialInput")
        && (plant.system().inputDelay() > 0 || document.has("constraints.inputRate"))) {
      document.put("simulation.initialInput", log.inputs()[lastRow - 1]);
    }
  }

  /** Tries the ranges of the log first, and widens only the sides that leave no plan. */
  private Optional<TubeDesign> withOwnLimits(boolean ownCost) {
    Box inputs = LogData.range(log.inputs());
    Box outputs = LogData.range(log.outputs());
    for (double factor : INPUT_RANGE_FACTORS) {
      Box wider = stretched(inputs, factor);
      document.put("constraints.input", wider).put(outputKey, far(outputs));
      Optional<TubeDesign> open = ownCost ? withInputWeight(wider) : design();
      for (int k = 0; open.isPresent() && k < CLEARANCES.length; k++) {
        Box limits = withRoom(outputs, margins(open.get(), plant), CLEARANCES[k]);
        document.put(outputKey, limits);
        Optional<TubeDesign> design = design().filter(this::starts);
        if (design.isPresent()) {
          noteWidened(
              factor,
              !Arrays.equals(limits.lower(), outputs.lower())
                  || !Arrays.equals(limits.upper(), outputs.upper()));
          return design;
        }
      }
    }
    document.put("constraints.input", inputs).put(outputKey, outputs);
    return design();
  }

  private void noteWidened(double inputFactor, boolean outputs) {
    if (inputFactor > 1) {
      String words =
          "the input limits are "
              + Text.number(inputFactor)
              + " times as wide as the log's ranges, since the tube does not fit into those";
      warnings.add(words);
      document.comment("constraints.input", "Beware: " + words + ".");
    }
    if (outputs) {
      Box seen = LogData.range(log.outputs());
      document.comment(
          outputKey,
          "The log has "
              + Text.vector(seen.lower())
              + " to "
              + Text.vector(seen.upper())
              + ". A side is wider where the tube needs that room around the start.");
    }
  }

  /** Raises R until the tube leaves the inputs room to move. */
  private Optional<TubeDesign> withInputWeight(Box inputs) {
    Optional<TubeDesign> best = Optional.empty();
    double[] bestWeights = TubeGains.inputWeights(log);
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < INPUT_WEIGHT_FACTORS.length && least > INPUT_SHARE; k++) {
      double[] weights = times(INPUT_WEIGHT_FACTORS[k], TubeGains.inputWeights(log));
      document.put("cost.R", weights);
      Optional<TubeDesign> design = design();
      double share = design.map(each -> inputShare(each, inputs)).orElse(Double.POSITIVE_INFINITY);
      if (share < 0.9 * least) {
        least = share;
        best = design;
        bestWeights = weights;
      }
    }
    document.put("cost.R", bestWeights);
    return best;
  }

  private static double inputShare(TubeDesign design, Box inputs) {
    double[] taken = bothSides(design, margin -> margin.kind() == LimitKind.INPUT);
    return IntStream.range(0, taken.length)
        .filter(j -> inputs.upper(j) > inputs.lower(j))
        .mapToDouble(j -> 2 * taken[j] / (inputs.upper(j) - inputs.lower(j)))
        .max()
        .orElse(0);
  }

  /** Returns the larger margin of the two sides of each entry of a box of limits. */
  private static double[] bothSides(TubeDesign design, Predicate<Margin> ofBox) {
    double[] sides = design.margins().stream().filter(ofBox).mapToDouble(Margin::amount).toArray();
    int count = sides.length / 2;
    return IntStream.range(0, count)
        .mapToDouble(j -> Math.max(sides[j], sides[count + j]))
        .toArray();
  }

  /**
   * Returns what a design takes of each output's limits, or nothing unless those are a whole box.
   */
  static double[] margins(TubeDesign design, LoggedPlant plant) {
    Optional<Polyhedron> limits =
        plant.isStateMeasured() ? design.limits().get(LimitKind.STATE) : design.limits().output();
    if (limits
        .filter(set -> set instanceof Box && set.toPolytope().rowCount() == 2 * set.dimension())
        .isEmpty()) {
      return new double[0];
    }
    return bothSides(
        design,
        margin ->
            plant.isStateMeasured()
                ? margin.kind() == LimitKind.STATE && !margin.isSoft()
                : margin.isOnOutput());
  }

  private static Box stretched(Box box, double factor) {
    double[] extra = Vectors.scaled((factor - 1) / 2, Vectors.minus(box.upper(), box.lower()));
    return factor == 1
        ? box
        : Box.of(
            Realisation.rounded(Vectors.minus(box.lower(), extra)),
            Realisation.rounded(Vectors.plus(box.upper(), extra)));
  }

  /** Returns limits that no sensible tube fills, from which to read its margins. */
  private Box far(Box outputs) {
    double[] reach =
        Arrays.stream(TubeGains.weights(log.outputs()))
            .map(weight -> 1e3 / Math.sqrt(weight))
            .toArray();
    return Box.of(Vectors.minus(outputs.lower(), reach), Vectors.plus(outputs.upper(), reach));
  }

  private Box withRoom(Box seen, double[] margins, double clearance) {
    double[] y = plant.isStateMeasured() ? start : Matrices.times(plant.c(), start);
    Box room =
        new ErrorBoxes(
                y,
                Arrays.stream(margins)
                    .map(margin -> Math.max(1e-300, clearance * Math.abs(margin)))
                    .toArray())
            .disturbance();
    double[] lower = seen.lower();
    double[] upper = seen.upper();
    for (int i = 0; clearance > 0 && i < y.length; i++) {
      lower[i] = Math.min(lower[i], room.lower(i));
      upper[i] = Math.max(upper[i], room.upper(i));
    }
    return Box.of(lower, upper);
  }

  private Optional<TubeDesign> design() {
    try {
      return Optional.of(
          document.readBack(ProblemFile::readWithoutSimulation).plant().builder().design());
    } catch (NoSolutionException none) {
      refusal = String.valueOf(none.getMessage());
      return Optional.empty();
    }
  }

  /** Returns whether the file's simulation would take its first step. */
  private boolean starts(TubeDesign design) {
    try {
      document
          .readBack(ProblemFile::read)
          .simulation()
          .applyTo(new Scenario(design))
          .steps(1)
          .runs(1)
          .run();
      return true;
    } catch (NoSolutionException none) {
      refusal = String.valueOf(none.getMessage());
      return false;
    }
  }
}
