package org.tubempc.simulator.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.Summary;

/** What a log can say: the ranges of its signals, and how its inputs move. */
public final class Coverage {
  /** Fewer steps than this say little about how large an error can get. */
  private static final int FEW_STEPS = 100;

  private static final double TOGETHER = 0.995;

  private Coverage() {}

  /** Returns the number of pairs of rows that follow each other. */
  public static int steps(List<Stretch> stretches) {
    return Stretch.rowsIn(stretches) - stretches.size();
  }

  /** Returns a column's name for a message. */
  public static String label(String name) {
    return name.chars().allMatch(Character::isDigit) ? "column " + name : name;
  }

  /** Adds the size of the log and each signal's range. */
  public static void describe(LogData log, Summary summary) {
    summary.add(
        "log",
        log.rows()
            + " rows"
            + (log.stretches().size() > 1 ? " in " + log.stretches().size() + " stretches" : "")
            + (Double.isNaN(log.sampleTime())
                ? ""
                : ", one every " + Text.number(log.sampleTime()) + (log.inSeconds() ? " s" : "")));
    describe(log.columns().inputs(), log.inputs(), summary);
    describe(log.columns().measured(), log.measured(), summary);
    describe(log.columns().outputs(), log.outputs(), summary);
  }

  private static void describe(List<String> names, double[][] table, Summary summary) {
    if (!names.isEmpty()) {
      Box range = LogData.range(table);
      for (int j = 0; j < names.size(); j++) {
        summary.add(
            "range of " + label(names.get(j)),
            Text.number(range.lower(j)) + " to " + Text.number(range.upper(j)));
      }
    }
  }

  /** Returns the names and ranges of the signals. */
  public static Json toJson(LogData log) {
    return new Json()
        .put("inputs", toJson(log.columns().inputs(), log.inputs()))
        .put("measured", toJson(log.columns().measured(), log.measured()))
        .put("outputs", toJson(log.columns().outputs(), log.outputs()));
  }

  private static Json toJson(List<String> names, double[][] table) {
    double[] none = {};
    Box range = names.isEmpty() ? null : LogData.range(table);
    return new Json()
        .put("columns", names)
        .put("lower", range == null ? none : range.lower())
        .put("upper", range == null ? none : range.upper());
  }

  /** Says if the log is short, if an input never moves, or if two always move together. */
  public static List<String> warnings(LogData log, int steps) {
    List<String> warnings = new ArrayList<>();
    if (steps < FEW_STEPS) {
      warnings.add(
          "the log is too short to tell how large the errors can get: it has only "
              + steps
              + " steps");
    }
    List<String> names =
        Stream.concat(log.columns().inputs().stream(), log.columns().measured().stream())
            .map(Coverage::label)
            .toList();
    int inputs = log.columns().inputs().size();
    double[][] centred = new double[names.size()][];
    for (int j = 0; j < centred.length; j++) {
      int column = j < inputs ? j : j - inputs;
      double[] values =
          Stream.of(j < inputs ? log.inputs() : log.measured())
              .mapToDouble(row -> row[column])
              .toArray();
      if (Arrays.stream(values).allMatch(value -> value == values[0])) {
        warnings.add(
            names.get(j)
                + " never moves from "
                + Text.number(values[0])
                + ", so the log says nothing of what it does");
        centred[j] = new double[values.length];
        continue;
      }
      double mean = Arrays.stream(values).average().orElseThrow();
      centred[j] = Vectors.unit(Arrays.stream(values).map(value -> value - mean).toArray());
      for (int other = 0; other < j; other++) {
        if (Math.abs(Vectors.dot(centred[j], centred[other])) > TOGETHER) {
          warnings.add(
              names.get(other)
                  + " and "
                  + names.get(j)
                  + " always move together, so the log cannot tell their effects apart");
        }
      }
    }
    return warnings;
  }
}
