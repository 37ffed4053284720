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

  private final Origin origin;
  private final JsonParser parser;

  private JsonSyntax(Origin origin, JsonParser parser) {
    this.origin = origin;
    this.parser = parser;
  }

  static Raw parse(Origin origin, String text) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      if (parser.nextToken() == null) {
        throw origin.error(0, "", "is empty");
      }
      var syntax = new JsonSyntax(origin, parser);
      Raw root = syntax.value(0);
      if (parser.nextToken() != null) {
        throw origin.error(syntax.line(), "", "goes on after the end of the JSON value");
      }
      return root;
    } catch (JsonProcessingException failure) {
      String problem =
          failure
              .getOriginalMessage()
              .replaceAll(" \\((start marker at|for \\w+ starting at) \\[Source.*", "");
      throw origin.error(
          failure.getLocation() == null ? 0 : failure.getLocation().getLineNr(),
          "",
          "is not valid JSON: " + problem);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private int line() {
    return parser.currentTokenLocation().getLineNr();
  }

  private Raw value(int depth) throws IOException {
    int line = line();
    origin.spend(1, line);
    Raw.requireShallow(origin, depth, line);
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<Raw> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(depth + 1));
      }
      return Raw.Sequence.of(line, false, items);
    }
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      List<Raw.Entry> entries = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String key = parser.currentName();
        int keyLine = line();
        parser.nextToken();
        entries.add(new Raw.Entry(keyLine, key, value(depth + 1)));
      }
      return Raw.Mapping.of(line, entries);
    }
    return new Raw.Scalar(
        line, parser.currentToken() == JsonToken.VALUE_NULL ? null : parser.getText());
  }
}
