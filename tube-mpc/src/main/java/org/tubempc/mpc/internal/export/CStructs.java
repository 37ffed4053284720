package org.tubempc.mpc.internal.export;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.tubempc.mpc.internal.tables.Tables;

/** The structs that the runtime's headers declare: what is in them, and how large they are. */
final class CStructs {
  private static final Pattern COMMENT = Pattern.compile("/\\*.*?\\*/", Pattern.DOTALL);
  private static final Pattern STRUCT = Pattern.compile("typedef struct \\{([^}]*)} (\\w+);");
  private static final Pattern FIELD =
      Pattern.compile("(?:const )?(\\w+) (\\*?)(\\w+)\\s*((?:\\[[^]]+]\\s*)*);");
  private static final Pattern CONSTANT = Pattern.compile("extern const (\\w+) ctl_(\\w+);");
  private static final Pattern ALIAS = Pattern.compile("typedef (\\w+) (\\w+);");
  private static final Pattern LENGTH = Pattern.compile("\\[(?:CTL_PAD\\()?([^])]+)");
  private static final Map<String, Integer> SCALAR_BYTES =
      Map.of("double", 8, "float", 4, "*", 4, "int", 4, "short", 2, "bool", 1);

  /** A field, or a constant, with its length along each dimension. An unused one is padding. */
  record Field(String type, String name, List<Integer> shape, boolean unused) {
    long entries() {
      return shape.stream().mapToLong(length -> length).reduce(1, Math::multiplyExact);
    }
  }

  private final Tables tables;
  private final Map<String, List<Field>> structs = new HashMap<>();
  private final Map<String, String> aliases = new HashMap<>();
  private final List<Field> constants;

  CStructs(String headers, Tables tables) {
    this.tables = tables;
    String code = COMMENT.matcher(headers).replaceAll("");
    ALIAS.matcher(code).results().forEach(alias -> aliases.put(alias.group(2), alias.group(1)));
    STRUCT
        .matcher(code)
        .results()
        .forEach(
            struct ->
                structs.put(
                    struct.group(2),
                    FIELD.matcher(struct.group(1)).results().map(this::field).toList()));
    constants =
        CONSTANT
            .matcher(code)
            .results()
            .map(match -> new Field(match.group(1), match.group(2), List.of(), false))
            .toList();
  }

  private Field field(MatchResult match) {
    List<Integer> shape =
        LENGTH.matcher(match.group(4)).results().map(length -> sum(length.group(1))).toList();
    String type = aliases.getOrDefault(match.group(1), match.group(1));
    return new Field(
        match.group(2).isEmpty() ? type : "*",
        match.group(3),
        shape.stream().map(length -> Math.max(1, length)).toList(),
        shape.contains(0));
  }

  /** Works out a length, which is a sum of products of sizes and numbers. */
  private int sum(String length) {
    return Arrays.stream(length.split(" \\+ ")).mapToInt(this::product).sum();
  }

  private int product(String term) {
    return Arrays.stream(term.split(" \\* "))
        .mapToInt(
            word ->
                word.startsWith("CTL_")
                    ? tables.size(word.substring("CTL_".length()))
                    : Integer.parseInt(word))
        .reduce(1, Math::multiplyExact);
  }

  /** Returns the constants, each without its prefix. */
  List<Field> constants() {
    return constants;
  }

  /** Returns the fields of a type, of which a number has none. */
  List<Field> fieldsOf(String type) {
    return structs.getOrDefault(type, List.of());
  }

  /** Returns the size of a type, with each field aligned as common compilers do. */
  long bytesOf(String type) {
    long bytes = SCALAR_BYTES.getOrDefault(type, 0);
    for (Field field : fieldsOf(type)) {
      bytes = aligned(bytes, field.type()) + field.entries() * bytesOf(field.type());
    }
    return aligned(bytes, type);
  }

  // Every struct of the runtime holds a real number.
  private long aligned(long bytes, String type) {
    int alignment =
        SCALAR_BYTES.getOrDefault(type, tables.size("SINGLE") > 0 ? Float.BYTES : Double.BYTES);
    return (bytes + alignment - 1) / alignment * alignment;
  }
}
