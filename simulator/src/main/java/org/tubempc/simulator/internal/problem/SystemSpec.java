package org.tubempc.simulator.internal.problem;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.ParsedValue;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.matrix.MatrixReader;

/** The keys {@code system} and {@code measuredDisturbance}, and later models in their terms. */
public final class SystemSpec {
  private final boolean continuous;
  private final double sampleTime;

  /** The file's own offset and plant, which fill in what a later model leaves out. */
  private final double[] firstOffset;

  private final LinearSystem first;

  private final Coefficients nominal;
  private final List<Coefficients> models;

  /** The range of d or, with a forecast, the set of its error. */
  private final @Nullable ConvexSet range;

  private final boolean forecast;
  private final LinearSystem system;

  /** Reads the plant. Without B it gets one input that does nothing. */
  SystemSpec(Node node, @Nullable Node measuredDisturbance) {
    Fields fields =
        node.fields(
            "A",
            "B",
            "offset",
            "operatingPoint",
            "models",
            "inputDelay",
            "continuous",
            "sampleTime",
            "states",
            "inputs");
    Fields measured =
        measuredDisturbance == null
            ? null
            : measuredDisturbance.fields("E", "range", "forecastError", "feedforward");
    double[][] a = MatrixReader.square(fields.required("A"));
    PlantReader.requireAtMost(fields.required("A"), a.length, SizeLimits.STATES, "states");
    double[][] b =
        fields
            .optional("B")
            .map(value -> MatrixReader.matrix(value, a.length, MatrixReader.ANY))
            .orElse(new double[a.length][1]);
    PlantReader.requireAtMost(
        fields.optional("B").orElse(node), b[0].length, SizeLimits.INPUTS, "inputs");
    sampleTime = fields.optional("sampleTime").map(PlantReader::positive).orElse(Double.NaN);
    continuous = fields.optional("continuous").map(Node::flag).orElse(false);
    if (continuous) {
      fields.required("sampleTime");
    }
    firstOffset = PlantReader.vectorOrZero(fields, "offset", a.length);
    double[][] e =
        measured == null
            ? new double[a.length][0]
            : MatrixReader.matrix(measured.required("E"), a.length, MatrixReader.ANY);
    if (measured != null) {
      PlantReader.requireAtMost(measured.required("E"), e[0].length, SizeLimits.STATES, "columns");
    }
    forecast = measured != null && measured.has("forecastError");
    range =
        measuredDisturbance == null || measured == null
            ? null
            : SetReader.compact(bound(measuredDisturbance, measured), e[0].length);
    int delay = fields.optional("inputDelay").map(SystemSpec::delay).orElse(0);
    nominal = new Coefficients(a, b, firstOffset, e);
    models = fields.optional("models").map(nominal::readModels).orElse(List.of());
    LinearSystem plain = about(node.checked(() -> discrete(nominal)), fields).withInputDelay(delay);
    LinearSystem named = labelled(fields.optional("states"), plain::withStateLabels).orElse(plain);
    first = labelled(fields.optional("inputs"), named::withInputLabels).orElse(named);
    system = withModels(first, fields.optional("models").orElse(node));
  }

  private SystemSpec(SystemSpec before, Node node) {
    continuous = before.continuous;
    sampleTime = before.sampleTime;
    firstOffset = before.firstOffset;
    first = before.first;
    range = before.range;
    forecast = before.forecast;
    Fields keys = node.fields("A", "B", "offset", "operatingPoint", "models");
    boolean stays = keys.keys().equals(List.of("models"));
    nominal = stays ? before.nominal : readNominal(keys, before.nominal.e());
    if (keys.has("models")) {
      models = nominal.readModels(keys.required("models"));
    } else {
      node.countValues(before.models.size() * nominal.size());
      models = before.models.stream().map(model -> model.moved(before.nominal, nominal)).toList();
    }
    LinearSystem plain =
        stays
            ? before.system
            : about(
                    node.checked(() -> discrete(nominal))
                        .withOperatingPoint(first.operatingState(), first.operatingInput()),
                    keys)
                .withInputDelay(first.inputDelay());
    system = withModels(plain, keys.optional("models").orElse(node));
  }

  private Coefficients readNominal(Fields keys, double[][] e) {
    int n = first.stateCount();
    return new Coefficients(
        MatrixReader.matrix(keys.required("A"), n, n),
        MatrixReader.matrix(keys.required("B"), n, first.inputCount()),
        keys.optional("offset").map(value -> MatrixReader.vector(value, n)).orElse(firstOffset),
        e);
  }

  private LinearSystem withModels(LinearSystem plant, Node place) {
    return place.checked(() -> plant.withModels(models.stream().map(this::discrete).toList()));
  }

  private static Node bound(Node node, Fields measured) {
    if (measured.has("forecastError")) {
      measured.allowOnly(
          "cannot stand beside 'forecastError': a forecast is part of the plan, so it needs no range and no feed-forward",
          "E",
          "forecastError");
    }
    return measured
        .optional("forecastError")
        .or(() -> measured.optional("range"))
        .orElseThrow(
            () -> node.error("needs the key 'range', or 'forecastError' if d is announced ahead"));
  }

  private static int delay(Node value) {
    if (value.parsed() instanceof ParsedValue.Sequence) {
      throw value.error(
          "is a list, but must be one whole number of steps for all inputs. Give the shortest delay"
              + " here, and add a state for each further step of an input: s1+ = u, s2+ = s1, and so"
              + " on. The last of them enters A with that input's column of B. Write these in"
              + " discrete time");
    }
    double steps = value.number();
    if (steps > 0 && steps != Math.rint(steps)) {
      throw value.error(
          Text.format(
              "is %s, but must be a whole number of steps. Give %s here, and add a state s+ = u for"
                  + " each input. In discrete time the plant is then x+ = Ax + B1 s + B0 u, where B0"
                  + " is B sampled over %s of the sample time, and B1 is the whole step's B less B0",
              Text.number(steps),
              Text.number(Math.floor(steps)),
              Text.number(Math.ceil(steps) - steps)));
    }
    return value.whole(0, SizeLimits.DELAY);
  }

  /** The offset and E of a continuous model are sampled with its own A. */
  private LinearSystem discrete(Coefficients model) {
    double[][] a = model.a();
    LinearSystem plain =
        continuous
            ? LinearSystem.sampled(a, model.b(), model.offset(), sampleTime)
            : LinearSystem.of(a, model.b()).withOffset(model.offset());
    if (range == null) {
      return plain;
    }
    double[][] sampled =
        continuous ? LinearSystem.sampled(a, model.e(), sampleTime).b() : model.e();
    return forecast
        ? plain.withForecast(sampled, range)
        : plain.withMeasuredDisturbance(sampled, range);
  }

  private static LinearSystem about(LinearSystem plain, Fields keys) {
    if (!keys.has("operatingPoint")) {
      return plain;
    }
    Fields point = keys.required("operatingPoint").fields("state", "input");
    return plain.withOperatingPoint(
        PlantReader.vectorOrZero(point, "state", plain.stateCount()),
        PlantReader.vectorOrZero(point, "input", plain.inputCount()));
  }

  private static Optional<LinearSystem> labelled(
      Optional<Node> labels, Function<List<String>, LinearSystem> apply) {
    return labels.map(
        node -> {
          List<String> names = node.items().stream().map(Node::text).toList();
          return node.checked(() -> apply.apply(names));
        });
  }

  /** Returns the seconds in a step, or NaN. */
  double sampleTime() {
    return sampleTime;
  }

  /** Returns the plant, with its models. */
  public LinearSystem system() {
    return system;
  }

  /**
   * Reads the plant that is announced after this one. It is continuous if the first one is, and an
   * offset or an operating point that it leaves out is the first's. Without {@code models}, each
   * model keeps its difference from the nominal one. With {@code models} alone, the nominal one
   * stays.
   */
  public SystemSpec successor(Node node) {
    return new SystemSpec(this, node);
  }

  /** Reads one model. What it leaves out is the nominal one's. */
  LinearSystem oneModel(Node node) {
    Coefficients model = nominal.readModel(node);
    return node.checked(() -> discrete(model));
  }
}
