package org.tubempc.simulator.internal.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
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
    var text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      write(this, out);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  private static void write(@Nullable Object value, JsonGenerator out) throws IOException {
    if (value instanceof Json object) {
      out.writeStartObject();
      for (Map.Entry<String, @Nullable Object> entry : object.values.entrySet()) {
        out.writeFieldName(entry.getKey());
        write(entry.getValue(), out);
      }
      out.writeEndObject();
    } else if (value instanceof double[] vector) {
      out.writeStartArray();
      for (double entry : vector) {
        writeNumber(entry, out);
      }
      out.writeEndArray();
    } else if (value instanceof Object[] array) {
      write(Arrays.asList(array), out);
    } else if (value instanceof List<?> list) {
      out.writeStartArray();
      for (Object item : list) {
        write(item, out);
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

  private static void writeNumber(double value, JsonGenerator out) throws IOException {
    if (Double.isFinite(value)) {
      out.writeNumber(value);
    } else {
      out.writeNull();
    }
  }
}
