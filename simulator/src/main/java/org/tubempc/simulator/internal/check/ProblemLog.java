package org.tubempc.simulator.internal.check;

import java.util.List;
import java.util.function.Consumer;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Text;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.log.ColumnNames;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.LogReader;
import org.tubempc.simulator.internal.log.LogTable;
import org.tubempc.simulator.internal.problem.ControllerSpec;
import org.tubempc.simulator.internal.problem.ProblemFile;

/** Reads the signals of a problem file's plant from a log. */
public final class ProblemLog {
  private static final double SAMPLE_TIME_TOLERANCE = 0.05;

  private ProblemLog() {}

  /**
   * Returns the plant beside its log. The columns are those that the caller names, or else the
   * file's key {@code log}, or else its labels.
   *
   * @param notes takes what was skipped or guessed
   */
  public static LoggedPlant read(
      ProblemFile file, LogTable table, ColumnNames given, Consumer<String> notes) {
    ControllerSpec spec = file.plant();
    LinearSystem system = spec.system();
    double[][] c = spec.measuredOutput();
    ColumnNames stored = file.logColumns();
    String time = stored.time();
    ColumnNames named =
        given.or(time == null || table.hasAll(List.of(time)) ? stored : stored.withTime(null));
    // The trace of a simulation has the true state, and no measurement.
    if (c.length > 0
        && named.outputs().isEmpty()
        && !table.hasAll(spec.outputLabels())
        && table.hasAll(system.stateLabels())) {
      notes.accept(
          table.name() + ": has the state but no measurement, so it says nothing of the noise");
      c = new double[0][];
    }
    var labels =
        new ColumnNames(
            null,
            spec.hasInputs() ? system.inputLabels() : List.of(),
            c.length == 0 ? system.stateLabels() : spec.outputLabels(),
            Text.numbered("d", system.measuredCenter().length),
            null);
    ColumnNames names = named.or(labels);
    requireCount("--inputs", names.inputs(), labels.inputs());
    requireCount("--outputs", names.outputs(), labels.outputs());
    requireCount("--measured", names.measured(), labels.measured());
    LogData log = LogReader.read(table, names);
    log.notes().forEach(notes);
    compareSampleTimes(log, file.sampleTime(), notes);
    var plant = new LoggedPlant(system, c, log);
    if (plant.stretches().isEmpty()) {
      throw new InvalidInputException(
          log.name(),
          "has no stretch that is longer than the input delay of "
              + system.inputDelay()
              + " steps");
    }
    return plant;
  }

  private static void requireCount(String option, List<String> names, List<String> labels) {
    if (names.size() != labels.size()) {
      throw new InvalidInputException(
          option,
          "names "
              + names.size()
              + " columns, but the plant needs "
              + labels.size()
              + (labels.isEmpty() ? "" : ", for " + String.join(", ", labels)));
    }
  }

  private static void compareSampleTimes(LogData log, double ofFile, Consumer<String> notes) {
    if (Math.abs(log.sampleTime() - ofFile) > SAMPLE_TIME_TOLERANCE * ofFile) {
      String difference =
          Text.format(
              "has a row every %s, but the plant's sampleTime is %s",
              Text.number(log.sampleTime()), Text.number(ofFile));
      if (log.inSeconds() || log.sampleTime() != 1) {
        throw new InvalidInputException(
            log.name(),
            difference
                + (log.inSeconds()
                    ? ""
                    : ". If its time is not in seconds, put the unit in the heading, as in 'time (ms)'"));
      }
      notes.accept(log.name() + ": " + difference + ", so its time was taken to count steps");
    }
  }
}
