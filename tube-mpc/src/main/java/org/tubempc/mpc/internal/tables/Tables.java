package org.tubempc.mpc.internal.tables;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;

/**
 * What the C runtime needs to know of a design. The names are those of {@code ctl_sizes.h} and
 * {@code ctl_tables.h}, less their prefixes. What the runtime does not declare is left unused.
 */
public final class Tables {

  private final Map<String, Integer> sizes = new HashMap<>();
  private final Map<String, Boolean> features = new HashMap<>();
  private final Map<String, Object> values = new HashMap<>();

  /** Sets a size, such as {@code STATES}. */
  public void size(String name, int size) {
    sizes.put(name, size);
  }

  /** Returns a size that has been set. */
  public int size(String name) {
    return Objects.requireNonNull(sizes.get(name), name);
  }

  /** Sets whether the code for a feature, such as {@code TRACKING}, is kept. */
  public void feature(String name, boolean present) {
    features.put(name, present);
  }

  /** Returns whether it is. */
  public boolean has(String feature) {
    return Objects.requireNonNull(features.get(feature), feature);
  }

  /** Sets a field, such as {@code plant.a}, to a number, a flag, or arrays of them to any depth. */
  public void put(String field, Object value) {
    values.put(field, value);
  }

  /** Sets a field to an array with one value for each index. */
  public void put(String field, int count, IntFunction<Object> value) {
    put(field, IntStream.range(0, count).mapToObj(value).toArray());
  }

  /**
   * Sets a field to a matrix by columns, with zero rows up to a multiple. Returns how many rows.
   */
  public int putColumns(String field, double[][] rows, int columns, int multiple) {
    int padded = (rows.length + multiple - 1) / multiple * multiple;
    put(field, Matrices.transpose(Matrices.block(rows, 0, 0, padded, columns), columns));
    return padded;
  }

  /** Returns a field that has been set. */
  public Object get(String field) {
    return Objects.requireNonNull(values.get(field), field);
  }
}
