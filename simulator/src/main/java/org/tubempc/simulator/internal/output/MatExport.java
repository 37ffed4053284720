package org.tubempc.simulator.internal.output;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sink;
import us.hebi.matlab.mat.types.Sinks;
import us.hebi.matlab.mat.types.Struct;

/** Writes a JSON result as a MAT file: objects become structs, lists cells, and vectors columns. */
public final class MatExport {
  private MatExport() {}

  /** Returns the file, with one variable for each key. */
  public static byte[] bytes(Json result) {
    try (MatFile mat = Mat5.newMatFile()) {
      result.values().forEach((key, value) -> mat.addArray(key, array(value)));
      var bytes = new ByteArrayOutputStream();
      try (Sink sink = Sinks.wrapNonSeeking(bytes)) {
        Mat5.newWriter(sink).setDeflateLevel(Deflater.NO_COMPRESSION).writeMat(mat);
      }
      return bytes.toByteArray();
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private static Array array(@Nullable Object value) {
    if (value instanceof Json object) {
      Struct struct = Mat5.newStruct();
      object.values().forEach((key, field) -> struct.set(key, array(field)));
      return struct;
    }
    if (value instanceof List<?> list) {
      Cell cell = Mat5.newCell(list.size(), 1);
      for (int i = 0; i < list.size(); i++) {
        cell.set(i, array(list.get(i)));
      }
      return cell;
    }
    if (value instanceof double[] vector) {
      return matrix(Matrices.transpose(new double[][] {vector}));
    }
    if (value instanceof Number number) {
      return Mat5.newScalar(number.doubleValue());
    }
    if (value instanceof Boolean flag) {
      return Mat5.newLogicalScalar(flag);
    }
    if (value instanceof String text) {
      return Mat5.newString(text);
    }
    return matrix(value instanceof double[][] rows ? rows : new double[0][]);
  }

  private static Matrix matrix(double[][] rows) {
    Matrix matrix = Mat5.newMatrix(rows.length, rows.length == 0 ? 0 : rows[0].length);
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        matrix.setDouble(i, j, rows[i][j]);
      }
    }
    return matrix;
  }
}
