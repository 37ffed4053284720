package org.tubempc.simulator.internal.cli;

import java.io.InputStream;
import java.io.PrintWriter;
import java.util.function.Supplier;
import org.tubempc.InvalidInputException;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiSet;
import org.tubempc.simulator.internal.output.OutputFile;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.ProblemFile;
import org.tubempc.simulator.internal.report.Report;

/**
 * The streams of a command.
 *
 * @param terminal whether a person watches standard error
 */
public record Console(InputStream in, PrintWriter out, PrintWriter err, boolean terminal) {
  static InvalidInputException closedOutput() {
    return new InvalidInputException("standard output", "cannot be written");
  }

  /** Prints part of a long result, and ends the command if nobody reads it any more. */
  void stream(CharSequence text) {
    if (out.append(text).checkError()) {
      throw closedOutput();
    }
  }

  /** Prints a message to standard error. */
  void note(String message) {
    err.println("tubempc: " + message);
  }

  /** Writes a report, and says what could not be drawn. */
  void draw(OutputFile file, Supplier<Report> drawing) {
    Report report = Progress.timed(this, "drawing", drawing);
    file.write(report.toHtml());
    report.omissions().forEach(omission -> note(file.path().getFileName() + ": " + omission));
  }

  void warn(String warning) {
    note("warning: " + warning);
  }

  /** Says what the readers of a problem skipped or guessed, and returns it. */
  ProblemFile noted(ProblemFile problem) {
    problem.notes().forEach(this::note);
    return problem;
  }

  /** Says so if the row limit kept a set from meeting its gap. */
  void noteShortGap(RpiSet set, Normals normals) {
    // Only a search that used up its rows can have stopped short, and the gap is costly to compute.
    if (normals.rows().isEmpty()
        && set.rowCount() + 2 > normals.maxRows()
        && set.gap() > normals.tolerance()) {
      note(
          "the limit of "
              + normals.maxRows()
              + " rows stopped the search at a gap of "
              + Summary.percent(set.gap())
              + ", short of "
              + Summary.percent(normals.tolerance())
              + ". The set is invariant all the same");
    }
  }
}
