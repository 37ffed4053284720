package org.tubempc.simulator.internal.cli;

import java.io.InputStream;
import java.io.PrintWriter;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiSet;
import org.tubempc.simulator.internal.output.Summary;

/**
 * The streams of a command.
 *
 * @param terminal whether a person watches standard error
 */
public record Console(InputStream in, PrintWriter out, PrintWriter err, boolean terminal) {
  /** Prints a message to standard error. */
  void note(String message) {
    err.println("tubempc: " + message);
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
