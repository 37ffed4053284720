package org.tubempc.simulator.internal.document;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;
import org.tubempc.InvalidInputException;

/** The one place where the bytes of a user's file are read and decoded. */
public final class TextFiles {
  // UTF-32LE comes before UTF-16LE, whose mark is a prefix of its own.
  private static final List<ByteOrderMark> MARKS =
      List.of(
          ByteOrderMark.UTF_8,
          ByteOrderMark.UTF_32LE,
          ByteOrderMark.UTF_32BE,
          ByteOrderMark.UTF_16LE,
          ByteOrderMark.UTF_16BE);

  private static final Map<String, Pattern> PACKERS =
      Map.of(
          "bzip2",
          Pattern.compile("BZh\\d1AY&SY"),
          "xz",
          Pattern.compile("\u00fd7zXZ"),
          "zstd",
          Pattern.compile("\\(\u00b5/\u00fd"));

  private TextFiles() {}

  /** Returns the content of a file within the size limit. */
  public static byte[] bytes(Path file) {
    if (Files.isDirectory(file)) {
      throw new InvalidInputException(file.toString(), "is a folder, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(SizeLimits.FILE_BYTES + 1);
      if (bytes.length > SizeLimits.FILE_BYTES) {
        throw new InvalidInputException(
            file.toString(),
            "is larger than the limit of " + (SizeLimits.FILE_BYTES >> 20) + " MB");
      }
      return bytes;
    } catch (IOException failure) {
      throw new InvalidInputException(file.toString(), "cannot be read: " + cause(failure));
    }
  }

  /** Returns the path with a name. */
  public static Path path(String name) {
    try {
      Path path = Path.of(name);
      if (!path.isAbsolute()) {
        // Nor can a relative path be opened if the working folder's name is not valid.
        Path unused = Path.of(System.getProperty("user.dir"));
      }
      return path;
    } catch (InvalidPathException failure) {
      // Java encodes the names of files as the locale says, which for the locale C is ASCII.
      boolean unencodable =
          failure.getInput().chars().anyMatch(c -> c > Byte.MAX_VALUE)
              && failure.getReason().contains("unmappable");
      throw new InvalidInputException(
          name,
          unencodable
              ? "has a letter outside ASCII in its path, so Java cannot open it in this locale. Run the command with LC_ALL=C.UTF-8"
              : "is not a valid file name: " + failure.getReason());
    }
  }

  /**
   * Returns what gzip has packed, within the size limit of a file, or any other content as it is.
   */
  public static byte[] unpacked(byte[] bytes, Function<String, InvalidInputException> errors) {
    String start = new String(bytes, 0, Math.min(bytes.length, 10), StandardCharsets.ISO_8859_1);
    PACKERS.forEach(
        (packer, mark) -> {
          if (mark.matcher(start).lookingAt()) {
            throw errors.apply("is packed by " + packer + ". Unpack it with " + packer + " -d");
          }
        });
    if (!start.startsWith("\u001f\u008b")) {
      return bytes;
    }
    try (var in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
      byte[] content = in.readNBytes(SizeLimits.FILE_BYTES + 1);
      if (content.length > SizeLimits.FILE_BYTES) {
        throw errors.apply(
            "unpacks to more than the limit of " + (SizeLimits.FILE_BYTES >> 20) + " MB");
      }
      return content;
    } catch (IOException damage) {
      throw errors.apply("is damaged or cut short");
    }
  }

  /** Returns why a file operation failed, in plain words. */
  public static String cause(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "there is no such file or folder";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    return failure instanceof FileSystemException system && system.getReason() != null
        ? system.getReason()
        : String.valueOf(failure.getMessage());
  }

  /** Returns the text of a file, with plain line ends and spaces. */
  public static String text(
      byte[] bytes, Function<String, InvalidInputException> errors, Consumer<String> notes) {
    String text = decode(unpacked(bytes, errors), notes);
    if (text.indexOf(0) >= 0) {
      throw errors.apply("is not a text file");
    }
    return normalize(text);
  }

  static String normalize(String text) {
    return text.replace("\r\n", "\n")
        .replace('\r', '\n')
        .replace('\u00a0', ' ')
        .replace("\ufeff", "")
        .replace("\u001a", "");
  }

  private static String decode(byte[] bytes, Consumer<String> notes) {
    for (ByteOrderMark mark : MARKS) {
      if (bytes.length >= mark.length()
          && Arrays.equals(bytes, 0, mark.length(), mark.getBytes(), 0, mark.length())) {
        return new String(
            bytes,
            mark.length(),
            bytes.length - mark.length(),
            Charset.forName(mark.getCharsetName()));
      }
    }
    // UTF-16 without a mark shows itself by the zero half of its first, ASCII, character.
    if (bytes.length >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
      return new String(
          bytes, bytes[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUtf8) {
      notes.accept("read it as Windows-1252, since it is not UTF-8");
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }
}
