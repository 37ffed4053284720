package org.tubempc.simulator.internal.document;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** Reads JSON, with the Infinity that Python writes, comments and trailing commas. */
final class JsonSyntax {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  private final DocumentSource source;
  private final JsonParser parser;
  private final boolean hasLines;

  private JsonSyntax(DocumentSource source, JsonParser parser, boolean hasLines) {
    this.hasLines = hasLines;
    this.source = source;
    this.parser = parser;
  }

  /** Returns whether a brace comes first, after any comments. */
  static boolean startsLikeAnObject(String text) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      return parser.nextToken() == JsonToken.START_OBJECT;
    } catch (IOException notJson) {
      return false;
    }
  }

  static ParsedValue parse(DocumentSource source, String text) {
    return parse(source, text, true);
  }

  /** Parses a text that is not in the source's file, so that no message may name a line of that. */
  static ParsedValue parseWithoutLines(DocumentSource source, String text) {
    return parse(source, text, false);
  }

  private static ParsedValue parse(DocumentSource source, String text, boolean hasLines) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      if (parser.nextToken() == null) {
        throw source.error(0, "", "is empty");
      }
      var syntax = new JsonSyntax(source, parser, hasLines);
      ParsedValue root = syntax.value(0);
      if (parser.nextToken() != null) {
        throw source.error(syntax.line(), "", "goes on after the end of the JSON value");
      }
      return root;
    } catch (JsonProcessingException failure) {
      String problem =
          failure
              .getOriginalMessage()
              .replaceAll(" \\((start marker at|for \\w+ starting at) \\[Source.*", "");
      throw source.error(
          failure.getLocation() == null ? 0 : failure.getLocation().getLineNr(),
          "",
          "is not valid JSON: " + problem);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private int line() {
    return hasLines ? parser.currentTokenLocation().getLineNr() : 0;
  }

  private ParsedValue value(int depth) throws IOException {
    int line = line();
    source.spend(1, line);
    ParsedValue.requireShallow(source, depth, line);
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<ParsedValue> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(depth + 1));
      }
      return ParsedValue.Sequence.of(line, false, items);
    }
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      List<ParsedValue.Entry> entries = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String key = parser.currentName();
        int keyLine = line();
        parser.nextToken();
        entries.add(new ParsedValue.Entry(keyLine, key, value(depth + 1)));
      }
      return ParsedValue.Mapping.of(line, entries);
    }
    return new ParsedValue.Scalar(
        line, parser.currentToken() == JsonToken.VALUE_NULL ? null : parser.getText());
  }
}
