package org.tubempc.simulator.internal.output;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;

/**
 * Writes a JSON result as a MAT file of level 5: objects become structs, lists cells, and vectors
 * columns. Such a file is a header and then elements, each with its type and its length.
 */
public final class MatExport {
  private static final int INT8 = 1;
  private static final int UINT8 = 2;
  private static final int INT32 = 5;
  private static final int UINT32 = 6;
  private static final int DOUBLE = 9;
  private static final int ARRAY = 14;
  private static final int UTF16 = 17;
  private static final int UTF32 = 18;

  private static final int CELL_CLASS = 1;
  private static final int STRUCT_CLASS = 2;
  private static final int TEXT_CLASS = 4;
  private static final int DOUBLE_CLASS = 6;
  private static final int LOGICAL_CLASS = 0x209;

  /** The bytes that the name of each field has, with a zero at its end. */
  private static final int FIELD_NAME_BYTES = 32;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  private MatExport() {}

  /** Returns the file, with one variable for each key. */
  public static byte[] bytes(Json result) {
    var file = new MatExport();
    file.out.writeBytes(ascii(Text.format("%-116s", "MATLAB 5.0 MAT-file, written by tubempc")));
    // There is no store of objects, the version is 1, and the byte order is little-endian.
    file.out.writeBytes(new byte[] {0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 'I', 'M'});
    result.values().forEach(file::array);
    return file.out.toByteArray();
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }

  private static byte[] pair(int first, int second) {
    byte[] bytes = new byte[2 * Integer.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(first).putInt(second);
    return bytes;
  }

  private void element(int type, byte[] data) {
    out.writeBytes(pair(type, data.length));
    out.writeBytes(data);
    out.writeBytes(new byte[-data.length & 7]);
  }

  private void array(String name, @Nullable Object value) {
    var parts = new MatExport();
    if (value instanceof Json object) {
      parts.struct(name, object);
    } else if (value instanceof List<?> list) {
      parts.head(CELL_CLASS, list.size(), 1, name);
      list.forEach(item -> parts.array("", item));
    } else if (value instanceof String text) {
      parts.text(name, text);
    } else if (value instanceof Boolean flag) {
      parts.head(LOGICAL_CLASS, 1, 1, name);
      parts.element(UINT8, new byte[] {(byte) (flag ? 1 : 0)});
    } else if (value instanceof Number number) {
      parts.matrix(name, new double[][] {{number.doubleValue()}});
    } else if (value instanceof double[] vector) {
      parts.matrix(name, Matrices.transpose(new double[][] {vector}));
    } else {
      parts.matrix(name, value instanceof double[][] rows ? rows : new double[0][]);
    }
    element(ARRAY, parts.out.toByteArray());
  }

  private void head(int kind, int height, int width, String name) {
    element(UINT32, pair(kind, 0));
    element(INT32, pair(height, width));
    element(INT8, ascii(name));
  }

  private void struct(String name, Json object) {
    head(STRUCT_CLASS, 1, 1, name);
    // This element must be of the small kind, whose length shares a word with its type.
    out.writeBytes(pair(INT32 | (Integer.BYTES << 16), FIELD_NAME_BYTES));
    var names = new ByteArrayOutputStream();
    object
        .values()
        .keySet()
        .forEach(key -> names.writeBytes(Arrays.copyOf(ascii(key), FIELD_NAME_BYTES)));
    element(INT8, names.toByteArray());
    object.values().values().forEach(field -> array("", field));
  }

  /**
   * SciPy takes the width for a count of characters, and Octave for one of code units. So the
   * encoding is one in which those are the same.
   */
  private void text(String name, String text) {
    int characters = text.codePointCount(0, text.length());
    head(TEXT_CLASS, 1, characters, name);
    boolean wide = characters < text.length();
    element(
        wide ? UTF32 : UTF16,
        text.getBytes(wide ? Charset.forName("UTF-32LE") : StandardCharsets.UTF_16LE));
  }

  private void matrix(String name, double[][] rows) {
    int width = rows.length == 0 ? 0 : rows[0].length;
    head(DOUBLE_CLASS, rows.length, width, name);
    byte[] bytes = new byte[Double.BYTES * rows.length * width];
    ByteBuffer values = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    for (int j = 0; j < width; j++) {
      for (double[] row : rows) {
        values.putDouble(row[j]);
      }
    }
    element(DOUBLE, bytes);
  }
}
