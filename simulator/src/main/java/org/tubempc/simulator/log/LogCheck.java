package org.tubempc.simulator.log;

import java.nio.file.Path;
import java.util.List;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.check.Check;
import org.tubempc.simulator.internal.check.CheckReport;
import org.tubempc.simulator.internal.problem.ProblemFile;

/**
 * A problem file held against a log, as by the command {@code check}. Rows are lines of the log.
 */
public final class LogCheck {
  private final Check check;

  private LogCheck(Check check) {
    this.check = check;
  }

  /**
   * Judges the sets and the limits of a problem file.
   *
   * @throws InvalidInputException if the file is wrong, or the log does not suit it
   */
  public static LogCheck of(Path problem, Log log) {
    return new LogCheck(new Check(ProblemFile.read(problem), log.table, log.columns));
  }

  /** Returns whether the scale is at most 1, and no hard limit was broken. */
  public boolean passed() {
    return check.passed();
  }

  /** Returns the number of steps from one row to the next that were judged. */
  public int steps() {
    return check.steps();
  }

  /** Returns the least multiple of W and the noise set that explains the log, or infinity. */
  public double scale() {
    return check.scale();
  }

  /** Returns the rows that the sets do not explain. */
  public int[] unexplainedRows() {
    return check.unexplainedLines();
  }

  /** Returns the rows that break a hard limit. */
  public int[] violatingRows() {
    return check.violatingLines();
  }

  /** Returns what weakens the verdict. Show these to the user. */
  public List<String> warnings() {
    return check.warnings();
  }

  /** Returns what was skipped or guessed in reading. Show these to the user. */
  public List<String> notes() {
    return check.notes();
  }

  /** Returns what {@code check --json} prints. */
  public String toJson() {
    return check.toJson().toString();
  }

  /** Returns the page that {@code check --report} writes. */
  public String toHtml() {
    return CheckReport.html(check);
  }
}
