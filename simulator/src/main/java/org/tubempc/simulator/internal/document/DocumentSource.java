package org.tubempc.simulator.internal.document;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;

/** Where a document came from, and how many more values it may hold. */
final class DocumentSource {
  private final String name;
  private final @Nullable Path folder;
  private final List<Path> files = new ArrayList<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private long values;

  /** Describes a file. */
  DocumentSource(Path file, List<String> remarks) {
    name = file.toString();
    folder = file.toAbsolutePath().getParent();
    noteFile(file, remarks);
  }

  /** Describes one line of a stream, or with a folder a problem that a program has given. */
  DocumentSource(@Nullable Path folder) {
    name = "";
    this.folder = folder;
  }

  /** Copies one, without its count of values. */
  DocumentSource(DocumentSource other) {
    name = other.name;
    folder = other.folder;
    files.addAll(other.files);
    notes.addAll(other.notes);
  }

  /** Returns the file and all that it has named so far. */
  List<Path> files() {
    return List.copyOf(files);
  }

  @Nullable Path folder() {
    return folder;
  }

  void noteFile(Path file, List<String> remarks) {
    files.add(file);
    if (!remarks.isEmpty()) {
      note(file + ": " + String.join("; ", remarks));
    }
  }

  void note(String line) {
    notes.add(line);
  }

  List<String> notes() {
    return List.copyOf(notes);
  }

  InvalidInputException error(int line, String path, String problem) {
    String place = name.isEmpty() ? "" : name + (line > 0 ? ", line " + line : "");
    String subject =
        Stream.of(place, path).filter(part -> !part.isEmpty()).collect(Collectors.joining(": "));
    String whole = folder == null ? "the line" : "the problem";
    return new InvalidInputException(subject.isEmpty() ? whole : subject, problem);
  }

  void spend(long count, int line) {
    values += count;
    if (values > SizeLimits.VALUES) {
      throw error(
          line,
          "",
          "holds more than the limit of "
              + SizeLimits.VALUES
              + " values, counting each use of an alias or a file");
    }
  }
}
