package org.tubempc.simulator.internal.log;

import java.util.ArrayList;
import java.util.List;

/** Names rows for a person, by their lines in the file. */
public final class Rows {
  private static final int MOST_LISTED = 8;

  private Rows() {}

  /** Returns "row 4" or "rows 4, 7-9 and 12 more", for ascending numbers. */
  public static String inWords(int[] lines) {
    List<String> runs = new ArrayList<>();
    int next = 0;
    while (next < lines.length && runs.size() < MOST_LISTED) {
      int first = next++;
      while (next < lines.length && lines[next] == lines[next - 1] + 1) {
        next++;
      }
      runs.add(lines[first] + (next - first > 1 ? "-" + lines[next - 1] : ""));
    }
    return (lines.length == 1 ? "row " : "rows ")
        + String.join(", ", runs)
        + (next < lines.length ? " and " + (lines.length - next) + " more" : "");
  }
}
