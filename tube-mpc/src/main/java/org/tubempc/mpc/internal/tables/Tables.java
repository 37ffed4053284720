package org.tubempc.mpc.internal.tables;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;

/**
 * What the C runtime needs to know of a design. The names are those of {@code ctl_sizes.h} and
 * {@code ctl_tables.h}, less their prefixes. A field that the runtime does not declare, or that has
 * no entries, need not be set.
 */
public final class Tables {

  private final Map<String, Integer> sizes = new HashMap<>();

  private final Map<String, Object> values = new HashMap<>();

  /** Sets a size, such as {@code STATES}. */
  public void size(String name, int size) {
    sizes.put(name, size);
  }

  /** Returns a size that has been set. */
  public int size(String name) {
    return Objects.requireNonNull(sizes.get(name), name);
  }

  /** Sets a setting, such as {@code TRACKING}, which is a size of 1 or 0. */
  public void flag(String name, boolean on) {
    size(name, on ? 1 : 0);
  }

  /** Sets a field, such as {@code plant.a}, to a number, a flag, or arrays of them to any depth. */
  public void put(String field, Object value) {
    values.put(field, value);
  }

  /** Sets a field to an array with one value for each index. */
  public void put(String field, int count, IntFunction<Object> value) {
    put(field, IntStream.range(0, count).mapToObj(value).toArray());
  }

  /** Sets a field to a matrix by columns, with an even number of rows. Returns that number. */
  public int putColumns(String field, double[][] rows, int columns) {
    int padded = rows.length + rows.length % 2;
    put(field, Matrices.transpose(Matrices.block(rows, 0, 0, padded, columns), columns));
    return padded;
  }

  /** Returns a field that has been set. */
  public Object get(String field) {
    return Objects.requireNonNull(values.get(field), field);
  }
}
