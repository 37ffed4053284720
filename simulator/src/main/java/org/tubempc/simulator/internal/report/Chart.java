package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.output.Json;

/**
 * One quantity over time: named series with a value for each sample, and marks on its run. The
 * page's script has a style for each name.
 */
final class Chart {
  enum Kind {
    STATE,
    INPUT,
    OUTPUT,
    MEASURED,
    PRICE
  }

  private final String label;
  private final Kind kind;
  private final int entry;
  private final Map<String, DoubleArrayList> series = new LinkedHashMap<>();
  private final DoubleArrayList run = new DoubleArrayList();
  private final List<Json> marks = new ArrayList<>();

  /** Starts the chart of an entry of {@link Envelope#valuesOf}. */
  Chart(String label, Kind kind, int entry) {
    this.label = label;
    this.kind = kind;
    this.entry = entry;
  }

  int entry() {
    return entry;
  }

  /** Starts the next sample with the run's value, which is among those of a step. */
  Chart next(double[] values) {
    run.add(values[entry]);
    return this;
  }

  /** Sets a series at the present sample. Until then it has a gap. */
  Chart put(String name, double value) {
    if (Double.isFinite(value)) {
      padded(series.computeIfAbsent(name, absent -> new DoubleArrayList()), run.size() - 1)
          .add(value);
    }
    return this;
  }

  /** Sets the two series of a pair of bounds. */
  Chart put(String name, Bounds bounds, int coordinate) {
    return put(name + "Low", bounds.lower()[coordinate])
        .put(name + "High", bounds.upper()[coordinate]);
  }

  Chart put(Levels levels, int coordinate) {
    return put("limit", levels.hard(), coordinate)
        .put("tightened", levels.tightened(), coordinate)
        .put("soft", levels.soft(), coordinate);
  }

  /** Marks the present sample. The first failure is the one that the verdict names. */
  void mark(Marks.Kind what, boolean firstFailure) {
    var mark = new Json().put("kind", Names.of(what)).put("sample", run.size() - 1);
    marks.add(firstFailure ? mark.put("first", true) : mark);
  }

  private static DoubleArrayList padded(DoubleArrayList values, int length) {
    while (values.size() < length) {
      values.add(Double.NaN);
    }
    return values;
  }

  /** Returns it with any envelope. A series that never changes is one number. */
  Json toJson(@Nullable Envelope envelope) {
    var json = new Json().put("run", run.toArray());
    series.forEach(
        (name, values) -> {
          double first = padded(values, run.size()).get(0);
          json.put(name, values.allSatisfy(value -> value == first) ? first : values.toArray());
        });
    return new Json()
        .put("label", Report.shorten(label))
        .put("kind", Names.of(kind))
        .put("series", json)
        .put("envelope", envelope == null ? null : envelope.of(entry))
        .put("marks", marks);
  }
}
