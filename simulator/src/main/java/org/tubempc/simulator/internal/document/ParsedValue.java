package org.tubempc.simulator.internal.document;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parsed value before it has a place: an alias uses one in several. */
public sealed interface ParsedValue {
  int line();

  /** How many values it stands for. */
  long size();

  /** How many levels it has. */
  int depth();

  /**
   * A single value.
   *
   * @param text null for an explicit null
   * @param unfolded the text with the line breaks that YAML turned into spaces, if there were any
   */
  record Scalar(int line, @Nullable String text, @Nullable String unfolded) implements ParsedValue {
    public Scalar(int line, @Nullable String text) {
      this(line, text, null);
    }

    @Override
    public long size() {
      return 1;
    }

    @Override
    public int depth() {
      return 0;
    }
  }

  record Sequence(int line, long size, int depth, boolean bracketed, List<ParsedValue> items)
      implements ParsedValue {
    static Sequence of(int line, boolean bracketed, List<ParsedValue> items) {
      return new Sequence(line, sizeOf(items), depthOf(items), bracketed, items);
    }
  }

  record Entry(int line, String key, ParsedValue value) {}

  record Mapping(int line, long size, int depth, List<Entry> entries) implements ParsedValue {
    static Mapping of(int line, List<Entry> entries) {
      List<ParsedValue> values = entries.stream().map(Entry::value).toList();
      return new Mapping(line, sizeOf(values), depthOf(values), entries);
    }
  }

  private static long sizeOf(List<ParsedValue> values) {
    return 1 + values.stream().mapToLong(ParsedValue::size).sum();
  }

  private static int depthOf(List<ParsedValue> values) {
    return 1 + values.stream().mapToInt(ParsedValue::depth).max().orElse(0);
  }

  static void requireShallow(DocumentSource source, int depth, int line) {
    if (depth > SizeLimits.NESTING) {
      throw source.error(
          line, "", "is nested deeper than the limit of " + SizeLimits.NESTING + " levels");
    }
  }
}
