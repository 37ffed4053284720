package org.tubempc.simulator.internal.document;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.events.SequenceStartEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.ReaderException;
import org.yaml.snakeyaml.reader.StreamReader;

/** Reads YAML from the parser's events, which keep lines, repeated keys and the text of numbers. */
final class YamlSyntax {
  private final Origin origin;
  private final String text;
  private final Parser parser;
  private final Map<String, Raw> anchors = new HashMap<>();

  /** How far the text has been walked, in code points and in chars. */
  private int points;

  private int chars;

  private YamlSyntax(Origin origin, String text) {
    this.origin = origin;
    this.text = text;
    var options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    parser = new ParserImpl(new StreamReader(text), options);
  }

  static Raw parse(Origin origin, String text) {
    requireShortLines(origin, text);
    try {
      return new YamlSyntax(origin, text).document();
    } catch (MarkedYAMLException failure) {
      String context =
          failure.getContext() == null || failure.getContextMark() == null
              ? ""
              : " ("
                  + failure.getContext()
                  + " that starts on line "
                  + (failure.getContextMark().getLine() + 1)
                  + ")";
      throw origin.error(
          failure.getProblemMark().getLine() + 1,
          "",
          "is not valid YAML: " + failure.getProblem() + context);
    } catch (ReaderException failure) {
      int line = (int) text.substring(0, text.indexOf(failure.getCodePoint()) + 1).lines().count();
      throw origin.error(
          line, "", Text.format("holds the control character U+%04X", failure.getCodePoint()));
    } catch (YAMLException failure) {
      throw origin.error(0, "", "is not valid YAML: " + failure.getMessage());
    }
  }

  // The parser's time grows with the square of a line's length.
  private static void requireShortLines(Origin origin, String text) {
    for (int start = 0, line = 1; start < text.length(); line++) {
      int end = text.indexOf('\n', start) < 0 ? text.length() : text.indexOf('\n', start);
      if (end - start > SizeLimits.LINE_CHARACTERS) {
        throw origin.error(
            line, "", "is longer than the limit of " + SizeLimits.LINE_CHARACTERS + " characters");
      }
      start = end + 1;
    }
  }

  private Raw document() {
    parser.getEvent();
    if (!parser.getEvent().is(Event.ID.DocumentStart)) {
      throw origin.error(0, "", "is empty");
    }
    Raw root = value(0);
    parser.getEvent();
    while (parser.getEvent().is(Event.ID.DocumentStart)) {
      if (!(value(0) instanceof Raw.Scalar rest && "".equals(rest.text()))) {
        throw origin.error(
            0, "", "holds a second YAML document after '---', but a file has one problem");
      }
      parser.getEvent();
    }
    return root;
  }

  private Raw value(int depth) {
    var event = (NodeEvent) parser.getEvent();
    int line = event.getStartMark().getLine() + 1;
    if (event instanceof AliasEvent) {
      Raw known = anchors.get(event.getAnchor());
      if (known == null) {
        throw origin.error(
            line, "", "the alias *" + event.getAnchor() + " has no finished anchor before it");
      }
      origin.spend(known.size(), line);
      Raw.requireShallow(origin, depth + known.depth(), line);
      return known;
    }
    origin.spend(1, line);
    Raw.requireShallow(origin, depth, line);
    Raw value;
    if (event instanceof ScalarEvent scalar) {
      value = new Raw.Scalar(line, textOf(scalar));
    } else if (event instanceof SequenceStartEvent start) {
      value = sequence(line, start.isFlow(), depth);
    } else {
      value = mapping(line, depth);
    }
    if (event.getAnchor() != null) {
      anchors.put(event.getAnchor(), value);
    }
    return value;
  }

  private @Nullable String textOf(ScalarEvent scalar) {
    String value = scalar.getValue();
    if (scalar.isPlain() && (value.equals("~") || value.equalsIgnoreCase("null"))) {
      return null;
    }
    // YAML folds line ends into spaces, but in a MATLAB matrix they end a row.
    boolean folded = scalar.getEndMark().getLine() > scalar.getStartMark().getLine();
    if (folded && scalar.getAnchor() == null && (scalar.isPlain() || value.startsWith("["))) {
      String source =
          text.substring(
              charIndex(scalar.getStartMark().getIndex()),
              charIndex(scalar.getEndMark().getIndex()));
      boolean quoted = source.startsWith("\"") || source.startsWith("'");
      return scalar.isPlain() ? source : quoted ? source.substring(1, source.length() - 1) : value;
    }
    return value;
  }

  private int charIndex(int point) {
    chars = text.offsetByCodePoints(chars, point - points);
    points = point;
    return chars;
  }

  private Raw sequence(int line, boolean bracketed, int depth) {
    List<Raw> items = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.SequenceEnd)) {
      items.add(value(depth + 1));
    }
    parser.getEvent();
    return Raw.Sequence.of(line, bracketed, items);
  }

  private Raw mapping(int line, int depth) {
    List<Raw.Entry> entries = new ArrayList<>();
    List<Raw.Entry> merged = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.MappingEnd)) {
      if (!(value(depth + 1) instanceof Raw.Scalar key)) {
        throw origin.error(line, "", "a key must be plain text");
      }
      Raw value = value(depth + 1);
      if ("<<".equals(key.text()) && value instanceof Raw.Mapping defaults) {
        merged.addAll(defaults.entries());
      } else {
        entries.add(new Raw.Entry(key.line(), String.valueOf(key.text()), value));
      }
    }
    parser.getEvent();
    Set<String> own =
        entries.stream().map(entry -> Fields.fold(entry.key())).collect(Collectors.toSet());
    merged.stream().filter(entry -> !own.contains(Fields.fold(entry.key()))).forEach(entries::add);
    return Raw.Mapping.of(line, entries);
  }
}
