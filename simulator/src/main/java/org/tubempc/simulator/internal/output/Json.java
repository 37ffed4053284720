package org.tubempc.simulator.internal.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object whose values are numbers, text, arrays, lists or further objects. */
public final class Json {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  private final Map<String, @Nullable Object> values = new LinkedHashMap<>();

  /** Adds a value, and returns this object. */
  public Json put(String key, @Nullable Object value) {
    values.put(key, value);
    return this;
  }

  /** Adds all values of another object, and returns this one. */
  public Json putAll(Json other) {
    values.putAll(other.values);
    return this;
  }

  /** Returns a value, or null if there is none. */
  public @Nullable Object get(String key) {
    return values.get(key);
  }

  Map<String, @Nullable Object> values() {
    return values;
  }

  /** Returns one line, with numbers at full precision. One that is not finite becomes null. */
  @Override
  public String toString() {
    return text(false);
  }

  /**
   * Returns the same with each vector and matrix as {@code {"shape": [...], "float64": "..."}}, in
   * Base64 of its little-endian bytes. That is exact, and far quicker to read than digits.
   */
  public String toPackedString() {
    return text(true);
  }

  private String text(boolean packed) {
    var text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      write(this, packed, out);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  private static void write(@Nullable Object value, boolean packed, JsonGenerator out)
      throws IOException {
    if (packed && value instanceof double[] vector) {
      pack(new double[][] {vector}, out, vector.length);
    } else if (packed && value instanceof double[][] rows) {
      pack(rows, out, rows.length, rows.length == 0 ? 0 : rows[0].length);
    } else if (value instanceof Json object) {
      out.writeStartObject();
      for (Map.Entry<String, @Nullable Object> entry : object.values.entrySet()) {
        out.writeFieldName(entry.getKey());
        write(entry.getValue(), packed, out);
      }
      out.writeEndObject();
    } else if (value instanceof double[] vector) {
      out.writeStartArray();
      for (double entry : vector) {
        writeNumber(entry, out);
      }
      out.writeEndArray();
    } else if (value instanceof Object[] array) {
      write(Arrays.asList(array), packed, out);
    } else if (value instanceof List<?> list) {
      out.writeStartArray();
      for (Object item : list) {
        write(item, packed, out);
      }
      out.writeEndArray();
    } else if (value instanceof Float number && !Float.isFinite(number)) {
      out.writeNull();
    } else if (value instanceof Double number) {
      writeNumber(number, out);
    } else {
      out.writeObject(value);
    }
  }

  private static void pack(double[][] rows, JsonGenerator out, int... shape) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * rows.length * shape[shape.length - 1]);
    DoubleBuffer numbers = bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    for (double[] row : rows) {
      numbers.put(row);
    }
    out.writeStartObject();
    out.writeFieldName("shape");
    out.writeArray(shape, 0, shape.length);
    out.writeFieldName("float64");
    out.writeRawValue('"' + Base64.getEncoder().encodeToString(bytes.array()) + '"');
    out.writeEndObject();
  }

  private static void writeNumber(double value, JsonGenerator out) throws IOException {
    if (Double.isFinite(value)) {
      out.writeNumber(value);
    } else {
      out.writeNull();
    }
  }
}
