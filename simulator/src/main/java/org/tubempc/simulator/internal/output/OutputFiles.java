package org.tubempc.simulator.internal.output;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The files of one command. None replaces an existing file until all have been written. */
public final class OutputFiles implements AutoCloseable {
  private final List<Path> taken;
  private final List<OutputFile> files = new ArrayList<>();

  /** Protects the files that the command reads. */
  public OutputFiles(List<Path> inputs) {
    taken = new ArrayList<>(inputs);
  }

  /** Opens a file, if the user asked for one. */
  public Optional<OutputFile> open(@Nullable Path path) {
    if (path == null) {
      return Optional.empty();
    }
    var file = new OutputFile(path, taken);
    files.add(file);
    taken.add(file.path());
    return Optional.of(file);
  }

  /** Puts all files in their places. */
  public void commit() {
    files.forEach(OutputFile::finish);
    files.forEach(OutputFile::commit);
  }

  @Override
  public void close() {
    files.forEach(OutputFile::close);
  }
}
