package org.tubempc.simulator.internal.document;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parsed value before it has a place: an alias uses one in several. */
sealed interface Raw {
  int line();

  /** How many values it stands for. */
  long size();

  /** How many levels it has. */
  int depth();

  /** Text, or null for an explicit null. */
  record Scalar(int line, @Nullable String text) implements Raw {
    @Override
    public long size() {
      return 1;
    }

    @Override
    public int depth() {
      return 0;
    }
  }

  record Sequence(int line, long size, int depth, boolean bracketed, List<Raw> items)
      implements Raw {
    static Sequence of(int line, boolean bracketed, List<Raw> items) {
      return new Sequence(line, sizeOf(items), depthOf(items), bracketed, items);
    }
  }

  record Entry(int line, String key, Raw value) {}

  record Mapping(int line, long size, int depth, List<Entry> entries) implements Raw {
    static Mapping of(int line, List<Entry> entries) {
      List<Raw> values = entries.stream().map(Entry::value).toList();
      return new Mapping(line, sizeOf(values), depthOf(values), entries);
    }
  }

  private static long sizeOf(List<Raw> values) {
    return 1 + values.stream().mapToLong(Raw::size).sum();
  }

  private static int depthOf(List<Raw> values) {
    return 1 + values.stream().mapToInt(Raw::depth).max().orElse(0);
  }

  static void requireShallow(Origin origin, int depth, int line) {
    if (depth > SizeLimits.NESTING) {
      throw origin.error(
          line, "", "is nested deeper than the limit of " + SizeLimits.NESTING + " levels");
    }
  }
}
