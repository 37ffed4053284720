package org.tubempc.simulator.internal.matrix;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.document.Numbers;

/** The named values of a file, of which only the chosen one is read. A field is "sys.A". */
final class Variables {
  private static final int MOST_LISTED = 40;
  private static final Set<String> MODELS = Set.of("ss", "tf", "zpk", "idss");

  private final MatrixSource file;
  private final Set<String> names = new LinkedHashSet<>();
  private final Map<String, Function<MatrixSource, double[][]>> readers = new HashMap<>();
  private final Map<String, String> problems = new HashMap<>();
  private final Set<String> empty = new HashSet<>();

  Variables(MatrixSource file) {
    this.file = file;
  }

  void add(String name, Function<MatrixSource, double[][]> reader) {
    readers.put(name, reader);
    if (!names.add(name)) {
      addRefused(name, "is in the file twice");
    }
  }

  /** Adds a value that is refused if it, or a field of it, is chosen. */
  void addRefused(String name, String problem) {
    problems.put(name, problem);
    names.add(name);
  }

  /** Adds a value that is no real matrix. */
  void addOther(String name, String kind) {
    addRefused(name, MatrixSource.notAMatrix(kind));
  }

  void addEmpty(String name) {
    addRefused(name, "has no numbers");
    empty.add(name);
  }

  /** Adds an object whose fields cannot be read. */
  void addOpaque(String name, String kind, String className) {
    String remedy =
        MODELS.contains(className)
            ? "Save its matrices: [A, B, C, D] = ssdata(" + name + "); save -v7 model.mat A B C D"
            : "Save the matrix that you need from it on its own";
    addOther(name, kind + " of class " + className);
    problems.merge(name, ". " + remedy, String::concat);
  }

  /**
   * Adds an object of Octave's. Only its ss is read, unless that is a descriptor system, E dx/dt =
   * Ax + Bu.
   *
   * @param fields under their whole names, such as sys.a
   */
  void addObject(String name, String className, Variables fields) {
    if (!className.equals("ss")
        || !fields.empty.contains(name + ".e")
        || !fields.readers.containsKey(name + ".a")) {
      addOpaque(name, "an object", className);
      return;
    }
    for (String field : List.of("a", "b", "c", "d")) {
      Function<MatrixSource, double[][]> reader = fields.readers.get(name + "." + field);
      if (reader != null) {
        Function<MatrixSource, double[][]> noting =
            source -> {
              source.note(name + " is an ss object, whose sample time is not read");
              return reader.apply(source);
            };
        add(name + "." + field.toUpperCase(Locale.ROOT), noting);
        readers.put(name + "." + field, noting);
      }
    }
  }

  /** Adds a value that is known not to be the chosen one, for messages alone. */
  void addName(String name) {
    names.add(name);
  }

  /** Reads a variable, or if none is named, the only one. */
  double[][] read(@Nullable String variable) {
    if (names.isEmpty()) {
      throw file.error("holds no variables");
    }
    if (variable == null && names.size() > 1) {
      throw file.error("needs the key 'variable'. It holds: " + listed(""));
    }
    String name = variable == null ? names.iterator().next() : variable;
    problems.forEach(
        (refused, problem) -> {
          if ((name + ".").startsWith(refused + ".")) {
            throw file.variable(refused).error(problem);
          }
        });
    Function<MatrixSource, double[][]> reader = readers.get(name);
    if (reader != null) {
      return reader.apply(file.variable(name));
    }
    if (!listed(name + ".").isEmpty()) {
      throw file.error(name + " has fields. Name one of them: " + listed(name + "."));
    }
    throw file.error("has no variable " + Numbers.quote(name) + ". It holds: " + listed(""));
  }

  private String listed(String prefix) {
    return names.stream()
        .filter(name -> name.startsWith(prefix))
        .limit(MOST_LISTED)
        .collect(Collectors.joining(", "));
  }
}
