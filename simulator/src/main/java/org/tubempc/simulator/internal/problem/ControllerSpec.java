package org.tubempc.simulator.internal.problem;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Text;
import org.tubempc.mpc.Anchor;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.ParsedValue;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.matrix.MatrixReader;

/**
 * The keys that describe one plant and its controller: those of a plain file, or of a subsystem.
 */
public final class ControllerSpec {
  static final List<String> KEYS =
      List.of(
          "system",
          "constraints",
          "disturbance",
          "cost",
          "horizon",
          "tube",
          "solver",
          "tracking",
          "measurement",
          "measuredDisturbance",
          "safetyFilter");

  /** The keys that a plain file may have too, and a subsystem may not. */
  static final List<String> SINGLE_PLANT_KEYS = List.of("adaptive");

  /** The keys that make no sense without B. */
  private static final List<String> NEED_INPUTS =
      List.of(
          "cost",
          "horizon",
          "tracking",
          "measurement",
          "adaptive",
          "safetyFilter",
          "tube.gain",
          "tube.anchor",
          "tube.shape",
          "measuredDisturbance",
          "system.inputDelay",
          "system.models",
          "constraints.soft",
          "constraints.output",
          "system.inputs",
          "system.operatingPoint.input",
          "solver.rpi",
          "constraints.input",
          "constraints.inputRate",
          "constraints.mixed");

  /** Where the file keeps the arguments that the library can refuse only when it designs. */
  private static final Map<String, String> LATE_SUBJECTS =
      Map.of(
          "normals",
          "tube.normals",
          "maxRows",
          "tube.normals.maxRows",
          "anchor",
          "tube.anchor",
          "lpBackend",
          "solver.lp",
          "rpiBackend",
          "solver.rpi",
          "iterationBudget",
          "solver.iterationBudget",
          "iterationLimit",
          "solver.iterationLimit",
          "inputRateLimits",
          "constraints.inputRate");

  private final SystemSpec model;
  private final LinearSystem system;
  private final Limits limits;
  private final ConvexSet disturbance;
  private final boolean hasInputs;
  private final int trackedCount;
  private final boolean filtering;
  private final double[][] measured;
  private final boolean needsSets;
  private final Node node;
  private final TubeMpcBuilder builder;
  private Normals normals = Normals.automatic();
  private List<String> outputLabels = List.of();
  private @Nullable ConvexSet noise;

  ControllerSpec(Node node, Fields fields) {
    this(node, fields, true);
  }

  /** Unless the sets are needed, one that is left out is zero. */
  ControllerSpec(Node node, Fields fields, boolean needsSets) {
    this.node = node;
    this.needsSets = needsSets;
    model =
        new SystemSpec(
            fields.required("system"), fields.optional("measuredDisturbance").orElse(null));
    system = model.system();
    hasInputs = fields.required("system").find("B").isPresent();
    if (!hasInputs) {
      NEED_INPUTS.stream()
          .flatMap(key -> node.find(key).stream())
          .findFirst()
          .ifPresent(
              found -> {
                throw found.error("needs a plant with inputs, but system has no B");
              });
    }
    builder = TubeMpc.builder(system);
    measured = fields.optional("measurement").map(this::readMeasurement).orElse(new double[0][]);
    limits =
        fields
            .optional("constraints")
            .map(value -> PlantReader.limits(value, system, measured, Limits.none()))
            .orElse(Limits.none());
    disturbance =
        !needsSets && !fields.has("disturbance")
            ? Box.symmetric(new double[system.stateCount()])
            : SetReader.compact(
                fields.optional("disturbance").orElseThrow(this::missingDisturbance),
                system.stateCount());
    builder.limits(limits).disturbance(disturbance);
    fields.optional("cost").ifPresent(this::readCost);
    node.find("measuredDisturbance.feedforward")
        .ifPresent(
            value -> {
              double share = value.number();
              value.checked(() -> builder.feedforward(share));
            });
    fields.optional("horizon").ifPresent(this::readHorizon);
    fields.optional("tube").ifPresent(this::readTube);
    fields.optional("solver").ifPresent(this::readSolver);
    fields
        .optional("adaptive")
        .ifPresent(
            value -> {
              double margin = value.fields("margin").required("margin").number();
              value.checked(() -> builder.adaptive(margin));
            });
    trackedCount = fields.optional("tracking").map(this::readTracking).orElse(0);
    filtering = fields.optional("safetyFilter").map(this::readSafetyFilter).orElse(false);
  }

  private boolean readSafetyFilter(Node filter) {
    if (filter.parsed() instanceof ParsedValue.Scalar && !filter.flag()) {
      return false;
    }
    builder.safetyFilter();
    if (!(filter.parsed() instanceof ParsedValue.Scalar)) {
      filter
          .fields("weight")
          .optional("weight")
          .ifPresent(
              value -> {
                double[][] weight = MatrixReader.weight(value, system.inputCount());
                value.checked(() -> builder.safetyFilter(weight));
              });
    }
    return true;
  }

  private InvalidInputException missingDisturbance() {
    String zeros = Collections.nCopies(system.stateCount(), "0").toString();
    return node.error(
        "needs the key 'disturbance': the set W that bounds w in x+ = Ax + Bu + w, with every error of"
            + " the model in it. For a plant without any, write disturbance: {lower: "
            + zeros
            + ", upper: "
            + zeros
            + "}");
  }

  private void readHorizon(Node horizon) {
    if (horizon.isWord("auto")) {
      builder.automaticHorizon();
    } else if (horizon.isLetters()) {
      throw horizon.error("is '" + horizon.text() + "', but must be a number of stages, or auto");
    } else {
      int stages = horizon.whole(1, SizeLimits.HORIZON);
      horizon.checked(() -> builder.horizon(stages));
    }
  }

  private void readCost(Node cost) {
    Fields fields = cost.fields("Q", "R", "inputRate");
    double[][] q = MatrixReader.weight(fields.required("Q"), system.stateCount());
    double[][] r = MatrixReader.weight(fields.required("R"), system.inputCount());
    cost.checked(() -> builder.cost(q, r));
    fields
        .optional("inputRate")
        .map(value -> MatrixReader.weight(value, system.inputCount()))
        .ifPresent(weight -> cost.checked(() -> builder.inputRateCost(weight)));
  }

  private void readTube(Node tube) {
    Fields fields = tube.fields("shape", "gain", "normals", "anchor");
    fields.optional("shape").ifPresent(shape -> builder.shape(shape.choice(Shape.class)));
    fields.optional("gain").ifPresent(this::readGain);
    fields.optional("anchor").ifPresent(anchor -> builder.anchor(anchor.choice(Anchor.class)));
    if (fields.has("normals")) {
      normals = readNormals(fields.required("normals"));
      builder.normals(normals);
    }
  }

  private void readGain(Node gain) {
    if (gain.isWord("auto")) {
      builder.automaticGain();
    } else if (gain.isLetters()) {
      throw gain.error("is '" + gain.text() + "', but must be a matrix, or auto");
    } else {
      // With a weight on the rate, K may act on the previous input too.
      int width = node.find("cost.inputRate").isPresent() ? MatrixReader.ANY : system.stateCount();
      double[][] k = MatrixReader.matrix(gain, system.inputCount(), width);
      gain.checked(() -> builder.gain(k));
    }
  }

  private Normals readNormals(Node choice) {
    Fields fields = choice.fields("tolerance", "maxRows", "polygon", "rows");
    String exclusive = "cannot stand beside normals that are given";
    if (fields.has("polygon")) {
      fields.allowOnly(exclusive, "polygon");
      if (system.stateCount() != 2) {
        throw fields
            .required("polygon")
            .error(
                "is for two states, but the plant has "
                    + system.stateCount()
                    + ". Use tolerance or rows");
      }
      return Normals.polygon(fields.required("polygon").whole(3, SizeLimits.ROWS));
    }
    if (fields.has("rows")) {
      fields.allowOnly(exclusive, "rows");
      boolean stacked =
          node.find("measurement").isPresent()
              || node.find("cost.inputRate").isPresent()
              || limits.get(LimitKind.INPUT_RATE).isPresent();
      double[][] rows =
          MatrixReader.matrix(
              fields.required("rows"),
              MatrixReader.ANY,
              stacked ? MatrixReader.ANY : system.stateCount());
      return fields.required("rows").checked(() -> Normals.of(rows));
    }
    double tolerance = fields.optional("tolerance").map(Node::number).orElse(normals.tolerance());
    int maxRows =
        fields
            .optional("maxRows")
            .map(value -> value.whole(2, SizeLimits.ROWS))
            .orElse(normals.maxRows());
    return choice.checked(() -> Normals.automatic(tolerance, maxRows));
  }

  private void readSolver(Node solver) {
    Fields fields = solver.fields("qp", "lp", "rpi", "iterationBudget", "iterationLimit");
    fields
        .optional("iterationLimit")
        .ifPresent(value -> builder.iterationLimit(value.whole(1, Integer.MAX_VALUE)));
    fields.optional("rpi").ifPresent(value -> named(value, builder::rpiBackend));
    fields.optional("qp").ifPresent(value -> named(value, builder::qpBackend));
    fields.optional("lp").ifPresent(value -> named(value, builder::lpBackend));
    fields
        .optional("iterationBudget")
        .ifPresent(value -> builder.iterationBudget(value.whole(1, Integer.MAX_VALUE)));
  }

  private static void named(Node value, Function<String, TubeMpcBuilder> setter) {
    String name = value.text();
    value.checked(() -> setter.apply(name));
  }

  private int readTracking(Node tracking) {
    Fields fields = tracking.fields("C", "D", "weight", "offsetFree");
    double[][] c = output(fields);
    double[][] weight = MatrixReader.weight(fields.required("weight"), c.length);
    Optional<double[][]> d =
        fields
            .optional("D")
            .map(value -> MatrixReader.matrix(value, c.length, system.inputCount()));
    fields
        .required("weight")
        .checked(
            () ->
                d.isPresent() ? builder.tracking(c, d.get(), weight) : builder.tracking(c, weight));
    if (fields.optional("offsetFree").map(Node::flag).orElse(false)) {
      builder.offsetFree();
    }
    return c.length;
  }

  private double[][] readMeasurement(Node measurement) {
    Fields fields = measurement.fields("C", "noise", "gain", "initialError", "labels");
    double[][] c = output(fields);
    noise =
        needsSets || fields.has("noise")
            ? SetReader.compact(fields.required("noise"), c.length)
            : Box.symmetric(new double[c.length]);
    builder.measurement(c, noise);
    fields
        .optional("gain")
        .ifPresent(
            gain -> builder.observerGain(MatrixReader.matrix(gain, system.stateCount(), c.length)));
    fields
        .optional("initialError")
        .ifPresent(error -> builder.initialError(SetReader.compact(error, system.stateCount())));
    fields
        .optional("labels")
        .ifPresent(
            labels -> {
              outputLabels = PlantReader.labels(labels, c.length);
              builder.outputLabels(outputLabels);
            });
    return c;
  }

  private double[][] output(Fields fields) {
    double[][] c = MatrixReader.matrix(fields.required("C"), MatrixReader.ANY, system.stateCount());
    PlantReader.requireAtMost(fields.required("C"), c.length, SizeLimits.STATES, "rows");
    return c;
  }

  /** Returns the plant. Without B it has one input that does nothing. */
  public LinearSystem system() {
    return system;
  }

  /** Returns what reads later models. */
  public SystemSpec model() {
    return model;
  }

  /** Returns the limits. */
  public Limits limits() {
    return limits;
  }

  /** Returns W. */
  public ConvexSet disturbance() {
    return disturbance;
  }

  /** Returns the noise set, under output feedback. */
  public @Nullable ConvexSet noise() {
    return noise;
  }

  /** Returns false for a file without B, which describes x+ = Ax + w. */
  public boolean hasInputs() {
    return hasInputs;
  }

  /** Returns whether the controller takes a wanted input. */
  boolean isFiltering() {
    return filtering;
  }

  /** Returns the length of the reference, or 0. */
  int trackedCount() {
    return trackedCount;
  }

  /** Returns the length of the measurement, or 0. */
  int measuredCount() {
    return measured.length;
  }

  /** Returns C of the measurement, without rows if the state is measured. The array is shared. */
  public double[][] measuredOutput() {
    return measured;
  }

  /** Returns the names of the measurement's entries. */
  public List<String> outputLabels() {
    return outputLabels.isEmpty() ? Text.numbered("y", measured.length) : outputLabels;
  }

  /** Returns the normals that the file asks for. */
  public Normals normals() {
    return normals;
  }

  /** Returns the name of the LP back end, if the file gives one. */
  public Optional<String> lpBackend() {
    return node.find("solver.lp").map(Node::text);
  }

  /** Returns the settings of the controller. */
  public TubeMpcBuilder builder() {
    if (!hasInputs) {
      throw node.find("system")
          .orElseThrow()
          .error("needs the key 'B' for a controller. Without it, only the command rpi applies");
    }
    return builder.copy();
  }

  /** Runs a design, and reports a refused setting at its key. */
  public <T> T located(Supplier<T> design) {
    try {
      return design.get();
    } catch (InvalidInputException refusal) {
      String key = LATE_SUBJECTS.getOrDefault(refusal.subject(), refusal.subject());
      throw node.find(key)
          .map(found -> found.error(refusal.problem()))
          .orElseGet(() -> node.error(String.valueOf(refusal.getMessage())));
    }
  }
}
