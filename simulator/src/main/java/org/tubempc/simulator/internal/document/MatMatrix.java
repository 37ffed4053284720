package org.tubempc.simulator.internal.document;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5File;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;

/** Reads one real matrix from a MAT file of level 5, which is what -v6 and -v7 write. */
final class MatMatrix {
  private static final int HEADER_BYTES = 128;

  private MatMatrix() {}

  /** Reads a variable, or if none is named, the only one. */
  static double[][] read(Path file, @Nullable String variable) {
    byte[] bytes = TextFiles.bytes(file);
    String header =
        new String(bytes, 0, Math.min(bytes.length, HEADER_BYTES), StandardCharsets.ISO_8859_1);
    if (header.startsWith("MATLAB 7.3") || !(header.endsWith("IM") || header.endsWith("MI"))) {
      throw new InvalidInputException(
          file.toString(), "is not a MAT file of version 6 or 7. Save it with the option -v7");
    }
    List<String> names = new ArrayList<>();
    try (Source source = Sources.wrap(bytes);
        Mat5File mat =
            Mat5.newReader(source)
                .disableSubsystemProcessing()
                .setEntryFilter(
                    entry -> {
                      names.add(entry.getName());
                      boolean wanted =
                          variable == null ? names.size() == 1 : variable.equals(entry.getName());
                      boolean fits =
                          Arrays.stream(entry.getDimensions())
                                  .asDoubleStream()
                                  .reduce(1, (a, b) -> a * b)
                              <= SizeLimits.VALUES;
                      return wanted && fits;
                    })
                .readMat()) {
      if (variable == null ? names.size() != 1 : !names.contains(variable)) {
        String problem =
            variable == null
                ? "needs the key 'variable'"
                : "has no variable " + Numbers.quote(variable);
        throw new InvalidInputException(
            file.toString(), problem + ". It holds: " + String.join(", ", names));
      }
      String name = variable == null ? names.get(0) : variable;
      if (mat.getNumEntries() == 0) {
        throw new InvalidInputException(
            file.toString(), name + " has more than the limit of " + SizeLimits.VALUES + " values");
      }
      if (!(mat.getArray(name) instanceof Matrix matrix)
          || matrix.isComplex()
          || matrix.getNumDimensions() != 2) {
        throw new InvalidInputException(
            file.toString(), name + " is not a real matrix of two dimensions");
      }
      return entries(file, name, matrix);
    } catch (InvalidInputException refusal) {
      throw refusal;
    } catch (IOException | RuntimeException | StackOverflowError damage) {
      throw new InvalidInputException(file.toString(), "is damaged or cut short");
    }
  }

  private static double[][] entries(Path file, String name, Matrix matrix) {
    double[][] rows =
        new double[matrix.getNumCols() == 0 ? 0 : matrix.getNumRows()][matrix.getNumCols()];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        rows[i][j] = matrix.getDouble(i, j);
        if (Double.isNaN(rows[i][j])) {
          throw new InvalidInputException(
              file.toString(), name + "(" + (i + 1) + ", " + (j + 1) + ") is NaN");
        }
      }
    }
    return rows;
  }
}
