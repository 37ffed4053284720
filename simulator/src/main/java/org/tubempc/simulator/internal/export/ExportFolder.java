package org.tubempc.simulator.internal.export;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.TextFiles;

/**
 * The folder that an export goes into. A hidden list of checksums tells which files an earlier
 * export of the same name wrote, and only those are ever replaced or removed.
 */
final class ExportFolder {
  private static final Pattern LISTED = Pattern.compile("([0-9a-f]{64})  (\\w+(?:/\\w+)*\\.\\w+)");
  private static final String HEADING = "# The files that tubempc export may replace.";

  private final Path folder;
  private final String listName;

  ExportFolder(Path folder, String name) {
    this.folder = folder;
    listName = "." + name + ".tubempc";
  }

  /** Puts the files in place of those of the earlier export, or changes nothing. */
  void replaceWith(Map<String, byte[]> files) {
    try {
      Map<String, String> earlier = readList();
      Set<String> touched = new LinkedHashSet<>(files.keySet());
      touched.addAll(earlier.keySet());
      for (String file : touched) {
        requireOurs(file, earlier.get(file), files.get(file));
      }
      Map<String, byte[]> all = new LinkedHashMap<>(files);
      all.put(listName, listOf(files));
      touched.add(listName);
      new FolderChange(folder).apply(touched, all);
    } catch (IOException failure) {
      throw new InvalidInputException(
          folder.toString(), "cannot be written: " + TextFiles.cause(failure));
    }
  }

  private Map<String, String> readList() throws IOException {
    Path list = folder.resolve(listName);
    if (!Files.exists(list, LinkOption.NOFOLLOW_LINKS)) {
      return Map.of();
    }
    String text =
        Files.isRegularFile(list, LinkOption.NOFOLLOW_LINKS)
            ? Files.readString(list, StandardCharsets.ISO_8859_1)
            : "";
    if (!text.startsWith(HEADING)) {
      throw notOurs(list, "was not written by tubempc");
    }
    return text.lines()
        .map(LISTED::matcher)
        .filter(Matcher::matches)
        .collect(
            Collectors.toMap(
                line -> line.group(2), line -> line.group(1), (first, second) -> first));
  }

  private void requireOurs(String file, @Nullable String earlier, byte @Nullable [] content)
      throws IOException {
    Path path = folder.resolve(file);
    for (Path parent = path.getParent(); parent != null; parent = parent.getParent()) {
      if (Files.exists(parent, LinkOption.NOFOLLOW_LINKS) && !Files.isDirectory(parent)) {
        throw notOurs(parent, "is not a folder");
      }
    }
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    String present =
        Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)
            ? checksum(Files.readAllBytes(path))
            : "";
    if (!present.equals(earlier) && (content == null || !present.equals(checksum(content)))) {
      throw notOurs(
          path,
          earlier == null
              ? "was not written by an export of this name"
              : "has been changed since it was exported");
    }
  }

  private static InvalidInputException notOurs(Path path, String reason) {
    return new InvalidInputException(
        path.toString(),
        reason + ", so nothing was written. Move it away, or choose another folder or name");
  }

  private static byte[] listOf(Map<String, byte[]> files) {
    var text = new StringJoiner("\n", HEADING + "\n", "\n");
    files.forEach((file, content) -> text.add(checksum(content) + "  " + file));
    return text.toString().getBytes(StandardCharsets.UTF_8);
  }

  // Version control may change the line ends, which is no edit.
  private static String checksum(byte[] content) {
    String text = new String(content, StandardCharsets.ISO_8859_1).replace("\r\n", "\n");
    try {
      return HexFormat.of()
          .formatHex(
              MessageDigest.getInstance("SHA-256")
                  .digest(text.getBytes(StandardCharsets.ISO_8859_1)));
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError(impossible);
    }
  }
}
