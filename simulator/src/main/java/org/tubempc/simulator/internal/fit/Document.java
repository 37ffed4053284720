package org.tubempc.simulator.internal.fit;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.WordUtils;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.ParsedValue;
import org.tubempc.simulator.internal.document.TextFiles;

/**
 * A problem file in the making, which can be written as YAML with comments or as JSON. Its values
 * are maps, lists, single values as JSON text, and the files that it names.
 */
final class Document {
  private static final Pattern PLAIN =
      Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++)?([eE][-+]?\\d++)?|true|false");
  private static final Pattern PASTED = Pattern.compile("[;\\s]");

  /** The keys whose values are names, and no matrices. */
  private static final Pattern WORDS =
      Pattern.compile("\\.(name|\\$schema|log\\..*|system\\.(states|inputs)|measurement\\.labels)");

  private static final int WIDTH = 100;

  private final Map<String, Object> root = new LinkedHashMap<>();
  private final Map<String, String> comments = new HashMap<>();
  private final List<String> header = new ArrayList<>();

  /** Returns a user's file, without its comments. */
  static Document copyOf(Path file) {
    var document = new Document();
    document.root.putAll(asMap(copy(Node.read(file).parsed(), "", file.toAbsolutePath())));
    return document;
  }

  private static Object copy(ParsedValue value, String path, Path file) {
    if (value instanceof ParsedValue.Mapping mapping) {
      Map<String, Object> entries = new LinkedHashMap<>();
      mapping
          .entries()
          .forEach(
              entry ->
                  entries.put(
                      entry.key(), copy(entry.value(), path + "." + fold(entry.key()), file)));
      return entries;
    }
    boolean words = WORDS.matcher(path).matches();
    if (value instanceof ParsedValue.Sequence sequence) {
      List<String> texts =
          sequence.items().stream()
              .map(
                  item ->
                      item instanceof ParsedValue.Scalar scalar
                          ? String.valueOf(scalar.text()).strip()
                          : "")
              .toList();
      // A pasted matrix that YAML took for a list becomes one text, which JSON can hold too.
      if (!words
          && !texts.contains("")
          && texts.stream().anyMatch(text -> PASTED.matcher(text).find())) {
        return quoted(
            sequence.bracketed() ? "[" + String.join(",", texts) + "]" : String.join("\n", texts));
      }
      return sequence.items().stream().map(item -> copy(item, path, file)).toList();
    }
    var scalar = (ParsedValue.Scalar) value;
    String text = scalar.text();
    if (text != null && path.endsWith(".file")) {
      return file.resolveSibling(text.strip().replace('\\', '/')).normalize();
    }
    String unfolded = scalar.unfolded();
    return text == null
        ? "null"
        : PLAIN.matcher(text).matches()
            ? text
            : quoted(words || unfolded == null ? text : unfolded);
  }

  @SuppressWarnings("unchecked") // Every map in the tree has this type.
  private static Map<String, Object> asMap(Object value) {
    return (Map<String, Object>) value;
  }

  /** Keys may be spelled in any letter case, and with marks between their words. */
  private static String fold(String key) {
    return key.replaceAll("[-_\\s]", "").toLowerCase(Locale.ROOT);
  }

  private static String keyIn(Map<String, Object> map, String key) {
    return map.keySet().stream()
        .filter(each -> fold(each).equals(fold(key)))
        .findFirst()
        .orElse(key);
  }

  private static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }

  /** Returns whether a path of keys that dots separate has a value. */
  boolean has(String path) {
    Object value = root;
    for (String key : path.split("\\.", -1)) {
      value = value instanceof Map ? asMap(value).get(keyIn(asMap(value), key)) : null;
    }
    return value != null && !value.equals("null");
  }

  /** Sets a number, a text, a list of texts, a vector, a matrix or a box. Null removes the key. */
  Document put(String path, @Nullable Object value) {
    if (value == null && !has(path)) {
      return this;
    }
    Map<String, Object> map = root;
    String[] keys = path.split("\\.", -1);
    for (int k = 0; k < keys.length - 1; k++) {
      map =
          asMap(
              map.compute(
                  keyIn(map, keys[k]),
                  (key, old) -> old instanceof Map ? old : new LinkedHashMap<String, Object>()));
    }
    map.compute(
        keyIn(map, keys[keys.length - 1]), (key, old) -> value == null ? null : converted(value));
    return this;
  }

  /** Sets a value, with a comment above its key. */
  Document put(String path, Object value, String comment) {
    return put(path, value).comment(path, comment);
  }

  Document comment(String path, String comment) {
    comments.put(fold(path), comment);
    return this;
  }

  /** Adds a paragraph to the comment at the top. */
  void addToHeader(String paragraph) {
    header.add(paragraph);
  }

  private static Object converted(Object value) {
    if (value instanceof Box box) {
      Map<String, Object> sides = new LinkedHashMap<>();
      sides.put("lower", converted(box.lower()));
      sides.put("upper", converted(box.upper()));
      return sides;
    }
    if (value instanceof double[][] matrix) {
      return Stream.of(matrix).map(Document::converted).toList();
    }
    if (value instanceof double[] vector) {
      return Arrays.stream(vector).mapToObj(Document::converted).toList();
    }
    if (value instanceof List<?> list) {
      return list.stream().map(Document::converted).toList();
    }
    if (value instanceof Double number) {
      BigDecimal shortest =
          new BigDecimal(NumberOutput.toString(number, true)).stripTrailingZeros();
      return Math.abs(shortest.scale()) <= 20 ? shortest.toPlainString() : shortest.toString();
    }
    return value instanceof String text ? quoted(text) : value.toString();
  }

  /** Returns the text for a file, which is JSON if its name says so. */
  String textFor(Path file) {
    Path folder = Objects.requireNonNull(file.toAbsolutePath().normalize().getParent());
    var text = new StringBuilder();
    if (file.toString().toLowerCase(Locale.ROOT).endsWith(".json")) {
      writeJson(root, "", folder, text);
      return text.append('\n').toString();
    }
    header.forEach(paragraph -> writeComment(paragraph, "", text));
    writeYaml(root, "", "", folder, text);
    return text.toString();
  }

  private void writeYaml(
      Map<String, Object> map, String path, String indent, Path folder, StringBuilder text) {
    map.forEach(
        (key, value) -> {
          String comment = comments.get(fold(path + key));
          text.append(indent.isEmpty() && (comment != null || value instanceof Map) ? "\n" : "");
          if (comment != null) {
            writeComment(comment, indent, text);
          }
          text.append(indent).append(key).append(':');
          if (value instanceof Map && !asMap(value).isEmpty()) {
            writeYaml(asMap(value), path + key + ".", indent + "  ", folder, text.append('\n'));
          } else if (isTable(value)) {
            ((List<?>) value)
                .forEach(
                    row ->
                        text.append('\n')
                            .append(indent)
                            .append("  - ")
                            .append(inline(row, folder)));
            text.append('\n');
          } else {
            text.append(' ').append(inline(value, folder)).append('\n');
          }
        });
  }

  private static void writeComment(String comment, String indent, StringBuilder text) {
    WordUtils.wrap(
            comment.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", " "),
            WIDTH - indent.length() - 2,
            "\n",
            false)
        .lines()
        .forEach(line -> text.append(indent).append("# ").append(line).append('\n'));
  }

  private static void writeJson(Object value, String indent, Path folder, StringBuilder text) {
    String inner = indent + "  ";
    if (value instanceof Map && !asMap(value).isEmpty()) {
      String before = "{\n";
      for (Map.Entry<String, Object> entry : asMap(value).entrySet()) {
        writeJson(
            entry.getValue(),
            inner,
            folder,
            text.append(before + inner + quoted(entry.getKey()) + ": "));
        before = ",\n";
      }
      text.append('\n').append(indent).append('}');
    } else if (isTable(value)) {
      text.append(
          ((List<?>) value)
              .stream()
                  .map(row -> inner + inline(row, folder))
                  .collect(Collectors.joining(",\n", "[\n", "\n" + indent + "]")));
    } else {
      text.append(inline(value, folder));
    }
  }

  /** Returns whether a value is a list that is best written with an item on each line. */
  private static boolean isTable(Object value) {
    return value instanceof List<?> list
        && list.size() > 1
        && list.stream().noneMatch(String.class::isInstance);
  }

  private static String inline(Object value, Path folder) {
    if (value instanceof Map) {
      return asMap(value).entrySet().stream()
          .map(entry -> quoted(entry.getKey()) + ": " + inline(entry.getValue(), folder))
          .collect(Collectors.joining(", ", "{", "}"));
    }
    if (value instanceof List<?> list) {
      return list.stream()
          .map(item -> inline(item, folder))
          .collect(Collectors.joining(", ", "[", "]"));
    }
    if (value instanceof Path file) {
      Path named =
          Objects.equals(file.getRoot(), folder.getRoot()) ? folder.relativize(file) : file;
      return quoted(named.toString().replace('\\', '/'));
    }
    return value.toString();
  }

  /** Reads the text back from a temporary file, as a command would read the real one. */
  <T> T readBack(Function<Path, T> reader) {
    try {
      Path file = Files.createTempFile("tubempc-fit", ".yaml").toRealPath();
      try {
        return reader.apply(Files.writeString(file, textFor(file)));
      } finally {
        Files.delete(file);
      }
    } catch (IOException failure) {
      throw new InvalidInputException(
          "the folder for temporary files", "cannot be written: " + TextFiles.cause(failure));
    }
  }
}
