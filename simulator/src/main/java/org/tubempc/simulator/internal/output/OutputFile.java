package org.tubempc.simulator.internal.output;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.TextFiles;

/** A file that is written whole or not at all: beside its place first, and then moved there. */
public final class OutputFile implements AutoCloseable {
  private final Path target;

  /** Null for a device or a pipe, which cannot be replaced. */
  private final @Nullable Path temporary;

  private final OutputStream stream;

  /**
   * Opens the file at once, so that a bad path is refused before any work is done.
   *
   * @param taken files that must not be overwritten
   */
  public OutputFile(Path path, List<Path> taken) {
    try {
      boolean exists = Files.exists(path);
      if (Files.isDirectory(path)) {
        throw new InvalidInputException(path.toString(), "is a folder, so it cannot be written");
      }
      boolean regular = !exists || Files.isRegularFile(path);
      target = exists && regular ? path.toRealPath() : path.toAbsolutePath().normalize();
      for (Path other : taken) {
        if (regular
            && (target.equals(other)
                || (exists && Files.exists(other) && Files.isSameFile(path, other)))) {
          throw new InvalidInputException(
              path.toString(), "is already read or written by this command. Choose another name");
        }
      }
      if (exists && !Files.isWritable(path)) {
        throw new AccessDeniedException(path.toString());
      }
      temporary =
          regular
              ? target.resolveSibling(
                  ".tubempc-" + ProcessHandle.current().pid() + "-" + System.nanoTime() + ".tmp")
              : null;
      stream =
          new BufferedOutputStream(Files.newOutputStream(temporary == null ? target : temporary));
      if (temporary != null) {
        temporary.toFile().deleteOnExit();
      }
    } catch (IOException failure) {
      throw unwritable(path, failure);
    }
  }

  private static InvalidInputException unwritable(Path path, IOException failure) {
    return new InvalidInputException(
        path.toString(), "cannot be written: " + TextFiles.cause(failure));
  }

  /** Returns where the file will be. */
  public Path path() {
    return target;
  }

  /** Appends text as UTF-8. */
  public void write(CharSequence text) {
    write(text.toString().getBytes(StandardCharsets.UTF_8));
  }

  /** Appends bytes. */
  public void write(byte[] bytes) {
    try {
      stream.write(bytes);
    } catch (IOException failure) {
      throw unwritable(target, failure);
    }
  }

  /** Finishes writing. Until {@link #commit}, an existing file is still as it was. */
  public void finish() {
    try {
      stream.close();
    } catch (IOException failure) {
      throw unwritable(target, failure);
    }
  }

  /** Puts the finished file in its place. */
  public void commit() {
    try {
      if (temporary != null) {
        if (Files.exists(target)
            && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
          Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
        }
        Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException failure) {
      throw unwritable(target, failure);
    }
  }

  /** Removes whatever has not been committed. */
  @Override
  public void close() {
    try (stream) {
      if (temporary != null) {
        Files.deleteIfExists(temporary);
      }
    } catch (IOException failure) {
      throw unwritable(target, failure);
    }
  }
}
