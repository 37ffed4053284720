package org.tubempc.simulator.internal.matrix;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.document.TextFiles;

/** Unpacks the zip archive that an .npz file is. */
final class ZipArchive {
  private final MatrixSource source;
  private final Map<String, byte[]> arrays = new LinkedHashMap<>();
  private int room = SizeLimits.UNPACKED_BYTES;

  private ZipArchive(MatrixSource source) {
    this.source = source;
  }

  /** Returns each .npy file in it, by the name of its array. */
  static Map<String, byte[]> arrays(MatrixSource source, byte[] bytes) {
    var archive = new ZipArchive(source);
    try (var zip = new ZipInputStream(new ByteArrayInputStream(bytes))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        archive.add(entry, zip);
      }
      return archive.arrays;
    } catch (InvalidInputException refusal) {
      throw refusal;
    } catch (IOException | IllegalArgumentException unreadable) {
      return new ZipArchive(source).byDirectory(bytes);
    }
  }

  /** An archive that was written to a pipe has its sizes at its end, where only ZipFile looks. */
  private Map<String, byte[]> byDirectory(byte[] bytes) {
    try {
      Path copy = Files.createTempFile("tubempc", ".zip");
      try {
        addAll(Files.write(copy, bytes));
      } finally {
        Files.delete(copy);
      }
      return arrays;
    } catch (IOException failure) {
      throw source.error(
          "needs a temporary copy, which cannot be written: " + TextFiles.cause(failure));
    }
  }

  private void addAll(Path file) {
    try (var zip = new ZipFile(file.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
          add(entry, in);
          if (in.getChecksum().getValue() != entry.getCrc()) {
            throw new ZipException("wrong checksum");
          }
        }
      }
    } catch (InvalidInputException refusal) {
      throw refusal;
    } catch (IOException | IllegalArgumentException damage) {
      throw source.damaged();
    }
  }

  private void add(ZipEntry entry, InputStream in) throws IOException {
    if (!entry.getName().endsWith(".npy")) {
      throw source.error("is a workbook or another zip archive. Save the table as CSV");
    }
    byte[] content = in.readNBytes(room + 1);
    room -= content.length;
    if (room < 0) {
      throw source.unpacksTooFar();
    }
    arrays.put(entry.getName().replaceFirst("\\.npy$", ""), content);
  }
}
