package org.tubempc.simulator.internal.export;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;

/** Replaces several files of a folder. If any step fails, it takes back those before it. */
final class FolderChange {
  private interface Step {
    void run() throws IOException;
  }

  private final Path folder;
  private final Deque<Step> undo = new ArrayDeque<>();

  FolderChange(Path folder) {
    this.folder = folder.toAbsolutePath();
  }

  /**
   * Writes all files aside, and then moves them into place.
   *
   * @param touched the files that are replaced, added or, if they have no content, removed
   */
  void apply(Set<String> touched, Map<String, byte[]> contents) throws IOException {
    Path aside;
    try {
      makeFolder(folder);
      aside = Files.createTempDirectory(folder, ".tubempc-");
      undo.push(() -> PathUtils.deleteDirectory(aside));
      List<String> files = List.copyOf(touched);
      for (int k = 0; k < files.size(); k++) {
        byte[] content = contents.get(files.get(k));
        if (content != null) {
          Files.write(aside.resolve("new" + k), content);
        }
      }
      for (int k = 0; k < files.size(); k++) {
        moveIfThere(folder.resolve(files.get(k)), aside.resolve("old" + k));
        moveIfThere(aside.resolve("new" + k), folder.resolve(files.get(k)));
      }
    } catch (IOException failure) {
      while (!undo.isEmpty()) {
        undo.pop().run();
      }
      throw failure;
    }
    PathUtils.deleteDirectory(aside);
  }

  private void moveIfThere(Path from, Path to) throws IOException {
    if (Files.exists(from)) {
      makeFolder(to.getParent());
      Files.move(from, to);
      undo.push(() -> Files.move(to, from));
    }
  }

  private void makeFolder(@Nullable Path path) throws IOException {
    if (path != null && !Files.isDirectory(path)) {
      makeFolder(path.getParent());
      if (!Files.isDirectory(path)) {
        Files.createDirectory(path);
        undo.push(() -> Files.delete(path));
      }
    }
  }
}
