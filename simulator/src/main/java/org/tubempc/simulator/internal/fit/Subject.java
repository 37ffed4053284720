package org.tubempc.simulator.internal.fit;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.check.Coverage;
import org.tubempc.simulator.internal.check.ProblemLog;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.identify.Innovations;
import org.tubempc.simulator.internal.identify.ModelSearch;
import org.tubempc.simulator.internal.identify.Realisation;
import org.tubempc.simulator.internal.log.ColumnNames;
import org.tubempc.simulator.internal.log.DecimalMark;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.LogReader;
import org.tubempc.simulator.internal.log.Stretch;
import org.tubempc.simulator.internal.problem.ProblemFile;

/**
 * The plant whose sets are to be found, with a document that holds it.
 *
 * @param toJudge the plant as it was before it had seen the held-out rows
 * @param fitted the model, unless the user gave it
 * @param files all that were read
 */
record Subject(
    LoggedPlant plant,
    LoggedPlant toJudge,
    Document document,
    Innovations innovations,
    HeldOut heldOut,
    @Nullable Realisation fitted,
    List<Path> files) {
  private static final int FEWEST_STEPS = 20;
  private static final int FEWEST_STEPS_WITH_MODEL = 6;
  private static final int MOST_SIGNALS = 24;

  /** Takes the plant from a problem file, which may lack its sets. */
  static Subject given(FitRequest request, Path model, Consumer<String> notes) {
    ProblemFile file = ProblemFile.readModel(model);
    file.notes().forEach(notes);
    LoggedPlant plant = ProblemLog.read(file, request.table(), request.columns(), notes);
    LogData log = plant.log();
    requireSteps(log, plant.stretches(), FEWEST_STEPS_WITH_MODEL);
    if (plant.isStateMeasured() && file.plant().measuredOutput().length > 0) {
      throw new InvalidInputException(
          log.name(),
          "has no column for the measurement "
              + String.join(", ", file.plant().outputLabels())
              + ", so it cannot give the noise. Name them with --outputs");
    }
    Document document = Document.copyOf(model);
    if (!request.columns().equals(ColumnNames.NONE)) {
      storeColumns(log, true, document);
    }
    List<Path> files =
        Stream.concat(file.files().stream(), request.table().files().stream()).toList();
    return new Subject(
        plant,
        plant,
        document,
        new Innovations(log),
        HeldOut.of(log, plant.stretches()),
        null,
        files);
  }

  /** Finds the plant. */
  static Subject identified(FitRequest request, Consumer<String> notes) {
    LogData log = LogReader.read(request.table(), request.columns());
    log.notes().forEach(notes);
    List<Stretch> stretches = log.stretchesAfter(request.delay().orElse(0));
    requireSteps(log, stretches, Math.max(FEWEST_STEPS, 6 * request.order().orElse(0)));
    requireSignals(log);
    var innovations = new Innovations(log);
    HeldOut heldOut = HeldOut.of(log, stretches);
    ModelSearch.Models models =
        ModelSearch.find(
            log,
            innovations,
            heldOut::isFitted,
            request.order(),
            request.delay(),
            (candidate, rows) -> SetSearch.widthFor(candidate, log, innovations, rows),
            request.progress());
    Realisation model = models.refitted();
    return new Subject(
        new LoggedPlant(model.system(), model.c(), log),
        new LoggedPlant(models.toJudge().system(), models.toJudge().c(), log),
        describe(model, log),
        innovations,
        heldOut,
        model,
        request.table().files());
  }

  /**
   * Returns the search for a plant's sets. A fitted model has its own offset, as has each of a set.
   */
  SetSearch searchFor(LoggedPlant each) {
    return new SetSearch(each, innovations, fitted == null && !each.hasModels());
  }

  private static void requireSteps(LogData log, List<Stretch> stretches, int fewest) {
    int steps = Coverage.steps(stretches);
    if (steps < fewest) {
      throw new InvalidInputException(
          log.name(),
          "is too short: it has "
              + steps
              + " steps from one row to the next, and this fit needs at least "
              + fewest);
    }
  }

  private static void requireSignals(LogData log) {
    int signals = log.inputs()[0].length + log.outputs()[0].length + log.measured()[0].length;
    if (signals > MOST_SIGNALS) {
      throw new InvalidInputException(
          log.name(),
          signals
              + " columns are named, more than the limit of "
              + MOST_SIGNALS
              + " for finding a model");
    }
    Box inputs = LogData.range(log.inputs());
    if (Arrays.equals(inputs.lower(), inputs.upper())) {
      throw new InvalidInputException(
          log.name(),
          "is too quiet: "
              + Coverage.label(log.columns().inputs().get(0))
              + " never moves"
              + (inputs.dimension() > 1 ? ", nor does any other input" : "")
              + ". Log the plant while its inputs change");
    }
    Box outputs = LogData.range(log.outputs());
    for (int i = 0; i < outputs.dimension(); i++) {
      if (outputs.lower(i) == outputs.upper(i)) {
        throw new InvalidInputException(
            log.name(),
            "is too quiet: the output "
                + Coverage.label(log.columns().outputs().get(i))
                + " never moves. Leave it out, or check its sensor");
      }
    }
  }

  private static Document describe(Realisation model, LogData log) {
    LinearSystem system = model.system();
    ColumnNames columns = log.columns();
    boolean labelled =
        log.headed()
            && Stream.of(columns.inputs(), columns.outputs())
                .flatMap(List::stream)
                .allMatch(name -> Coverage.label(name).equals(name));
    List<String> outputs = labelled ? columns.outputs() : Text.numbered("y", model.c().length);
    var document =
        new Document()
            .put("version", 1)
            .put("name", "Fitted to " + Path.of(log.name()).getFileName());
    document
        .put("system.A", system.a())
        .put("system.B", system.b())
        .put("system.offset", Vectors.maxAbs(system.offset()) > 0 ? system.offset() : null)
        .put("system.operatingPoint.state", system.operatingState())
        .put("system.operatingPoint.input", system.operatingInput())
        .put("system.inputDelay", system.inputDelay() > 0 ? system.inputDelay() : null)
        .put("system.sampleTime", Double.isNaN(log.sampleTime()) ? null : log.sampleTime())
        .put("system.states", Text.numbered("state", system.stateCount()))
        .put("system.inputs", labelled ? columns.inputs() : null)
        .comment(
            "system",
            "x+ - x0 = A (x - x0) + B (u - u0) + offset + w, about the operating point (x0, u0). "
                + (model.startsWithOutputs()
                    ? "The states begin with the outputs, free of noise. Any others have no physical meaning."
                    : "The states have no physical meaning.")
                + (system.stateCount() > model.order()
                    ? " The last is the constant 1, which gives the outputs their offsets."
                    : ""));
    system
        .e()
        .ifPresent(
            e ->
                document
                    .put("measuredDisturbance.E", e)
                    .put(
                        "measuredDisturbance.range",
                        LogData.range(log.measured()),
                        "The range of " + String.join(", ", columns.measured()) + " in the log."));
    document
        .put("measurement.C", model.c())
        .put("measurement.labels", outputs)
        .comment("measurement", "y = Cx + v");
    storeColumns(log, !labelled, document);
    return document;
  }

  private static void storeColumns(LogData log, boolean all, Document document) {
    ColumnNames columns = log.columns();
    DecimalMark decimal = columns.decimal();
    document
        .put("log.time", columns.time())
        .put("log.inputs", all && !columns.inputs().isEmpty() ? columns.inputs() : null)
        .put("log.outputs", all ? columns.outputs() : null)
        .put("log.measured", columns.measured().isEmpty() ? null : columns.measured())
        .put("log.decimal", decimal == null ? null : Names.of(decimal))
        .comment("log", "Where 'tubempc check' finds the signals that the labels do not name.");
  }
}
