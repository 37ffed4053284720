package org.tubempc.simulator.internal.fit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Text;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.check.Coverage;
import org.tubempc.simulator.internal.check.LimitCheck;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.identify.Realisation;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Rows;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.ProblemFile;

/** From a log to a problem file: the plant, its sets, their test on held-out rows, and the rest. */
public final class Fit {
  private static final String CAVEAT =
      "The guarantee holds only while the plant behaves as in the log: within its ranges, and with no larger disturbances or noise.";

  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings;
  private final Subject subject;
  private final LogData log;
  private final FittedSets sets;
  private final Prediction prediction;
  private final double[] lastState;
  private final @Nullable TubeDesign design;

  /**
   * Does all the work, and writes nothing.
   *
   * @throws InvalidInputException if the log cannot be read, or is too short or too quiet
   * @throws NoSolutionException if the plant cannot be stabilised or observed
   */
  public Fit(FitRequest request) {
    Path model = request.model();
    request.progress().accept("reading the log");
    subject =
        model == null
            ? Subject.identified(request, notes::add)
            : Subject.given(request, model, notes::add);
    LoggedPlant plant = subject.plant();
    log = plant.log();
    sets = FittedSets.of(subject, request.progress());
    prediction = sets.prediction();
    warnings = Doubts.of(subject, sets);

    request.progress().accept("designing the controller");
    Document document = subject.document();
    document.put(
        "disturbance",
        disturbance(),
        "W. It explains every row of the log"
            + (plant.isStateMeasured() ? "" : ", together with the noise set")
            + ", and has a reserve.");
    noise().ifPresent(box -> document.put("measurement.noise", box));
    double[] initialError =
        plant.isStateMeasured()
            ? new double[0]
            : new TubeGains(plant).estimationError(sets.boxes().halfWidths());
    var completion = new Completion(document, plant, sets.boxes(), warnings);
    lastState = completion.lastState();
    design =
        log.columns().inputs().isEmpty() ? null : completion.complete(initialError).orElse(null);
    if (model != null) {
      judgeGivenLimits();
    }
    writeHeader();
  }

  private void judgeGivenLimits() {
    LoggedPlant plant = subject.plant();
    var limits =
        new LimitCheck(
            plant, subject.document().readBack(ProblemFile::read).plant(), sets.boxes().noise());
    int[] broken = limits.brokenRows(false);
    if (broken.length > 0) {
      warnings.add("the log breaks the file's limits in " + Rows.inWords(log.linesOf(broken)));
    }
    limits.rangeWarning().ifPresent(warnings::add);
    if (!limits.unjudged().isEmpty()) {
      warnings.add(
          "the log does not measure "
              + limits.unjudged().get(0)
              + ". Other sets explain the outputs as well, so such a limit holds for the model's state, and the plant's may differ");
    }
  }

  private void writeHeader() {
    Document document = subject.document();
    document.addToHeader(
        "Written by 'tubempc fit' from " + Path.of(log.name()).getFileName() + ".");
    summary()
        .facts()
        .forEach(fact -> document.addToHeader("- " + fact.label() + ": " + fact.value()));
    document.addToHeader(CAVEAT);
    warnings.forEach(warning -> document.addToHeader("Warning: " + warning + "."));
  }

  /** Returns the order of the model. */
  public int order() {
    Realisation model = subject.fitted();
    return model == null ? subject.plant().states() : model.order();
  }

  /** Returns W. */
  public Box disturbance() {
    return sets.boxes().disturbance();
  }

  /** Returns the noise set, unless the state is measured. */
  public Optional<Box> noise() {
    return Optional.ofNullable(sets.boxes().noise());
  }

  /** Returns the multiple of the fitted rows' sets that the held-out rows needed. */
  public double heldOutScale() {
    return sets.heldOutScale();
  }

  /** Returns for each output the root of the mean squared error on the held-out rows. */
  public double[] predictionError() {
    return prediction.rms().clone();
  }

  /** Returns what was skipped or guessed in reading. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** Returns what weakens the result. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Returns the files that were read. */
  public List<Path> files() {
    return subject.files();
  }

  /** Returns the problem file for a place, which is JSON if the name says so. */
  public String textFor(Path file) {
    return subject.document().textFor(file);
  }

  /** Reads the problem file without its being saved. */
  public <T> T readBack(Function<Path, T> reader) {
    return subject.document().readBack(reader);
  }

  private int[] heldOutLines() {
    return log.linesOf(new int[] {subject.heldOut().from(), subject.heldOut().to() - 1});
  }

  /** Returns what the design takes of each output's limits, if those are one box. */
  private double[] margins() {
    return design == null ? new double[0] : Completion.margins(design, subject.plant());
  }

  /** Returns the result for a person. */
  public Summary summary() {
    var summary = new Summary(CAVEAT, warnings.isEmpty());
    int delay = subject.plant().system().inputDelay();
    summary.add(
        "model",
        (subject.fitted() == null ? "as given, of order " : "fitted, of order ")
            + order()
            + (delay > 0
                ? ", with an input delay of " + delay + (delay > 1 ? " steps" : " step")
                : ""));
    Coverage.describe(log, summary);
    summary.add(
        "held out",
        "rows "
            + heldOutLines()[0]
            + "-"
            + heldOutLines()[1]
            + ", predicted up to "
            + prediction.steps()
            + " steps ahead"
            + (subject.fitted() == null ? "" : " before the model had seen them"));
    List<String> outputs = log.columns().outputs().stream().map(Coverage::label).toList();
    for (int i = 0; i < outputs.size() && prediction.steps() > 0; i++) {
      summary.add(
          "error of " + outputs.get(i),
          Text.format("%.3g rms, %.3g at most", prediction.rms()[i], prediction.largest()[i])
              + (Double.isFinite(prediction.fit()[i])
                  ? ": a fit of " + Math.round(100 * prediction.fit()[i]) + " %"
                  : ""));
    }
    summary.add(
        "held-out scale",
        Text.format("those rows needed %.2f times the sets of the others", sets.heldOutScale()));
    summary.add(
        "widened",
        Text.format("%.2f times beyond the least that explains all rows", sets.widening()));
    double[] margins = margins();
    for (int i = 0; i < margins.length; i++) {
      summary.add(
          "margin of " + outputs.get(i),
          Text.format(
              "%.3g inside each limit, for the tube%s",
              margins[i], noise().isPresent() ? " and the noise" : ""));
    }
    return summary;
  }

  /** Returns the result for a program. */
  public Json toJson() {
    return new Json()
        .put("order", order())
        .put("inputDelay", subject.plant().system().inputDelay())
        .put("sampleTime", log.sampleTime())
        .put("rows", log.rows())
        .put("stretches", log.stretches().size())
        .put("steps", Coverage.steps(subject.plant().stretches()))
        .put("ranges", Coverage.toJson(log))
        .put(
            "heldOut",
            new Json()
                .put("firstRow", heldOutLines()[0])
                .put("lastRow", heldOutLines()[1])
                .put("scale", sets.heldOutScale()))
        .put(
            "prediction",
            new Json()
                .put("steps", prediction.steps())
                .put("rms", prediction.rms())
                .put("largest", prediction.largest())
                .put("fit", prediction.fit()))
        .put("widening", sets.widening())
        .put("disturbance", toJson(disturbance()))
        .put("noise", noise().map(Fit::toJson).orElse(null))
        .put("lastState", lastState)
        .put("designs", design != null)
        .put("margins", margins())
        .put("outlierRows", Arrays.stream(log.linesOf(sets.outliers())).boxed().toList())
        .put("warnings", warnings)
        .put("notes", notes);
  }

  private static Json toJson(Box box) {
    return new Json().put("lower", box.lower()).put("upper", box.upper());
  }
}
