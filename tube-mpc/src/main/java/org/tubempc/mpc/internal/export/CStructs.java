package org.tubempc.mpc.internal.export;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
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
      Pattern.compile("(?:const )?(\\w+) (\\*?)(\\w+)((?:\\[[^]]+])*);");
  private static final Pattern CONSTANT = Pattern.compile("extern const (\\w+) ctl_(\\w+);");
  private static final Pattern ALIAS = Pattern.compile("typedef (\\w+) (\\w+);");
  private static final Pattern TOKEN = Pattern.compile("\\w+|\\S");
  private static final Map<String, Integer> SCALAR_BYTES =
      Map.of("double", 8, "*", 8, "int", 4, "short", 2, "bool", 1);

  /** A field, or a constant, with its length along each dimension. */
  record Field(String type, String name, List<Integer> shape) {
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
            .map(match -> new Field(match.group(1), match.group(2), List.of()))
            .toList();
  }

  private Field field(MatchResult match) {
    List<Integer> shape =
        Arrays.stream(match.group(4).split("[\\[\\]]+"))
            .filter(length -> !length.isEmpty())
            .map(
                length ->
                    sum(
                        new ArrayDeque<>(
                            TOKEN.matcher(length).results().map(MatchResult::group).toList())))
            .toList();
    String type = aliases.getOrDefault(match.group(1), match.group(1));
    return new Field(match.group(2).isEmpty() ? type : "*", match.group(3), shape);
  }

  /** Works out a length from sizes, numbers, +, *, / and brackets. */
  private int sum(Deque<String> tokens) {
    int value = factor(tokens);
    while (!tokens.isEmpty() && !tokens.element().equals(")")) {
      value =
          switch (tokens.remove()) {
            case "*" -> value * factor(tokens);
            case "/" -> value / factor(tokens);
            default -> value + sum(tokens);
          };
    }
    return value;
  }

  private int factor(Deque<String> tokens) {
    String token = tokens.remove();
    if (token.equals("(")) {
      int value = sum(tokens);
      tokens.remove();
      return value;
    }
    return token.startsWith("CTL_")
        ? tables.size(token.substring("CTL_".length()))
        : Integer.parseInt(token);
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

  // Every struct of the runtime holds a double.
  private static long aligned(long bytes, String type) {
    int alignment = SCALAR_BYTES.getOrDefault(type, Double.BYTES);
    return (bytes + alignment - 1) / alignment * alignment;
  }
}
