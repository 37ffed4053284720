package org.tubempc.simulator.internal.document;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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
  /** The anchor, the tag and the comments that may stand before a value. */
  private static final Pattern PROPERTIES = Pattern.compile("^(?:[&!]\\S*+\\s*+|#.*+\\s*+)++");

  /**
   * White space before what may be a key or an item of a block, where a tab would be indentation.
   */
  private static final Pattern INDENTATION =
      Pattern.compile("[ \\t]*+(?=[\\p{L}\"'<&*!?]|-[ \\t])");

  private final DocumentSource source;
  private final String text;
  private final Parser parser;
  private final Map<String, ParsedValue> anchors = new HashMap<>();

  /** How far the text has been walked, in code points and in chars. */
  private int points;

  private int chars;

  private YamlSyntax(DocumentSource source, String text) {
    this.source = source;
    this.text = text;
    var options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    parser = new ParserImpl(new StreamReader(text), options);
  }

  static ParsedValue parse(DocumentSource source, String text) {
    requireShortLines(source, text);
    try {
      return new YamlSyntax(source, PastedValues.quoted(text)).document();
    } catch (MarkedYAMLException failure) {
      String context =
          failure.getContext() == null || failure.getContextMark() == null
              ? ""
              : " ("
                  + failure.getContext()
                  + " that starts on line "
                  + (failure.getContextMark().getLine() + 1)
                  + ")";
      throw source.error(
          failure.getProblemMark().getLine() + 1,
          "",
          "is not valid YAML: " + failure.getProblem() + context);
    } catch (ReaderException failure) {
      int line = (int) text.substring(0, text.indexOf(failure.getCodePoint()) + 1).lines().count();
      throw source.error(
          line, "", Text.format("holds the control character U+%04X", failure.getCodePoint()));
    } catch (YAMLException failure) {
      throw source.error(0, "", "is not valid YAML: " + failure.getMessage());
    }
  }

  /** Returns a text with a space for each tab, except for tabs that indent, which YAML forbids. */
  static String withoutSeparatingTabs(String text) {
    var spaced = new StringBuilder();
    for (String line : text.split("(?<=\n)", -1)) {
      Matcher indentation = INDENTATION.matcher(line);
      int kept = indentation.lookingAt() ? indentation.end() : 0;
      spaced.append(line, 0, kept).append(line.substring(kept).replace('\t', ' '));
    }
    return spaced.toString();
  }

  // The parser's time grows with the square of a line's length.
  private static void requireShortLines(DocumentSource source, String text) {
    for (int start = 0, line = 1; start < text.length(); line++) {
      int end = text.indexOf('\n', start) < 0 ? text.length() : text.indexOf('\n', start);
      if (end - start > SizeLimits.LINE_CHARACTERS) {
        throw source.error(
            line, "", "is longer than the limit of " + SizeLimits.LINE_CHARACTERS + " characters");
      }
      start = end + 1;
    }
  }

  private ParsedValue document() {
    parser.getEvent();
    if (!parser.getEvent().is(Event.ID.DocumentStart)) {
      throw source.error(0, "", "is empty");
    }
    ParsedValue root = value(0);
    parser.getEvent();
    while (parser.getEvent().is(Event.ID.DocumentStart)) {
      if (!(value(0) instanceof ParsedValue.Scalar rest && "".equals(rest.text()))) {
        throw source.error(
            0, "", "holds a second YAML document after '---', but a file has one problem");
      }
      parser.getEvent();
    }
    return root;
  }

  private ParsedValue value(int depth) {
    var event = (NodeEvent) parser.getEvent();
    int line = event.getStartMark().getLine() + 1;
    if (event instanceof AliasEvent) {
      ParsedValue known = anchors.get(event.getAnchor());
      if (known == null) {
        throw source.error(
            line, "", "the alias *" + event.getAnchor() + " has no finished anchor before it");
      }
      source.spend(known.size(), line);
      ParsedValue.requireShallow(source, depth + known.depth(), line);
      return known;
    }
    source.spend(1, line);
    ParsedValue.requireShallow(source, depth, line);
    ParsedValue value;
    if (event instanceof ScalarEvent scalar) {
      value = scalar(line, scalar);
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

  private ParsedValue scalar(int line, ScalarEvent scalar) {
    String value = scalar.getValue();
    if (scalar.isPlain() && (value.equals("~") || value.equalsIgnoreCase("null"))) {
      return new ParsedValue.Scalar(line, null);
    }
    if (scalar.getEndMark().getLine() == scalar.getStartMark().getLine() || scalar.isLiteral()) {
      return new ParsedValue.Scalar(line, value);
    }
    // YAML folds line ends into spaces, but in a MATLAB matrix they end a row.
    String written =
        text.substring(
            charIndex(scalar.getStartMark().getIndex()), charIndex(scalar.getEndMark().getIndex()));
    String bare = PROPERTIES.matcher(written).replaceFirst("");
    if (scalar.isPlain()) {
      return new ParsedValue.Scalar(line, bare);
    }
    String unfolded =
        scalar.isFolded()
            ? bare.substring(bare.indexOf('\n') + 1)
            : unquoted(bare.substring(1, bare.length() - 1));
    return new ParsedValue.Scalar(line, value, unfolded);
  }

  /** Undoes the escapes that a matrix may have. */
  private static String unquoted(String text) {
    return text.replace("\\\n", "")
        .replace("\\n", "\n")
        .replace("\\t", " ")
        .replace("\\ ", " ")
        .replace("''", "'");
  }

  private int charIndex(int point) {
    chars = text.offsetByCodePoints(chars, point - points);
    points = point;
    return chars;
  }

  private ParsedValue sequence(int line, boolean bracketed, int depth) {
    List<ParsedValue> items = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.SequenceEnd)) {
      items.add(value(depth + 1));
    }
    parser.getEvent();
    return ParsedValue.Sequence.of(line, bracketed, items);
  }

  private ParsedValue mapping(int line, int depth) {
    List<ParsedValue.Entry> entries = new ArrayList<>();
    List<ParsedValue.Mapping> merged = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.MappingEnd)) {
      if (!(value(depth + 1) instanceof ParsedValue.Scalar key)) {
        throw source.error(line, "", "a key must be plain text");
      }
      ParsedValue value = value(depth + 1);
      if ("<<".equals(key.text())) {
        merged.addAll(defaults(value));
      } else {
        entries.add(new ParsedValue.Entry(key.line(), String.valueOf(key.text()), value));
      }
    }
    parser.getEvent();
    // A mapping's own keys win, and then those that are merged first.
    for (ParsedValue.Mapping defaults : merged) {
      Set<String> taken =
          entries.stream().map(entry -> Fields.fold(entry.key())).collect(Collectors.toSet());
      defaults.entries().stream()
          .filter(entry -> !taken.contains(Fields.fold(entry.key())))
          .forEach(entries::add);
    }
    return ParsedValue.Mapping.of(line, entries);
  }

  private List<ParsedValue.Mapping> defaults(ParsedValue value) {
    List<ParsedValue> all =
        value instanceof ParsedValue.Sequence list ? list.items() : List.of(value);
    if (all.size() > SizeLimits.NESTING
        || !all.stream().allMatch(ParsedValue.Mapping.class::isInstance)) {
      throw source.error(
          value.line(),
          "<<",
          "must be a group of keys, or a list of up to " + SizeLimits.NESTING + " of them");
    }
    return all.stream().map(ParsedValue.Mapping.class::cast).toList();
  }
}
