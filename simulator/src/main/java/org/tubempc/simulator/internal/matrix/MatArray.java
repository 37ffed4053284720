package org.tubempc.simulator.internal.matrix;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The head of an array in a MAT file of level 5. Its contents follow it.
 *
 * @param end where the file says that the array ends
 * @param flags its class in the lowest byte, and above that whether it is complex or logical
 */
record MatArray(long end, int flags, List<Integer> sizes, String name) {
  static final int CELL = 1;
  static final int STRUCT = 2;
  static final int OBJECT = 3;
  static final int TEXT = 4;
  static final int FUNCTION = 16;

  /** An object of MATLAB's own, whose data is in a store at the end of the file. */
  static final int OPAQUE = 17;

  private static final int SPARSE = 5;
  private static final int DOUBLE = 6;
  private static final int LAST_NUMERIC = 15;
  private static final int LOGICAL = 0x200;
  private static final int COMPLEX = 0x800;
  private static final int MOST_DIMENSIONS = 1_000;

  /** Takes the next head from a buffer. */
  static MatArray next(MatrixSource source, ByteBuffer from) {
    if (from.remaining() < MatElement.TAG_BYTES || from.getInt() != MatElement.ARRAY) {
      throw source.damaged();
    }
    long length = Integer.toUnsignedLong(from.getInt());
    long end = from.position() + length;
    if (length == 0) {
      return new MatArray(end, DOUBLE, List.of(0, 0), "");
    }
    int flags = (int) (long) MatElement.next(source, from).number(source, 0);
    List<Integer> sizes = List.of(1, 1);
    if ((flags & 0xFF) != OPAQUE) {
      MatElement stored = MatElement.next(source, from);
      if (stored.count(source) < 2 || stored.count(source) > MOST_DIMENSIONS) {
        throw source.damaged();
      }
      sizes =
          IntStream.range(0, stored.count(source)).mapToObj(k -> stored.whole(source, k)).toList();
    }
    return new MatArray(end, flags, sizes, MatElement.next(source, from).name());
  }

  int kind() {
    return flags & 0xFF;
  }

  double entryCount() {
    return sizes.stream().mapToDouble(size -> size).reduce(1, (a, b) -> a * b);
  }

  boolean isNumeric() {
    return kind() >= SPARSE && kind() <= LAST_NUMERIC;
  }

  boolean isComplex() {
    return (flags & COMPLEX) != 0;
  }

  /** Takes the rest of the array from the buffer that its head was in. */
  ByteBuffer contents(MatrixSource source, ByteBuffer from) {
    if (end < from.position() || end > from.limit()) {
      throw source.damaged();
    }
    ByteBuffer contents =
        from.slice(from.position(), (int) end - from.position()).order(from.order());
    from.position((int) Math.min(from.limit(), end + (-contents.limit() & 7)));
    return contents;
  }

  /** Reads a real matrix from its contents, which are by columns. */
  double[][] matrix(MatrixSource source, ByteBuffer contents) {
    int height = sizes.get(0);
    var entries = new Entries(source, height, sizes.get(1));
    MatElement first = MatElement.next(source, contents);
    // Octave gives a sparse logical matrix the class of a full one.
    if (kind() == SPARSE || ((flags & LOGICAL) != 0 && contents.hasRemaining())) {
      return sparse(source, first, contents, entries);
    }
    if (first.count(source) != entryCount()) {
      throw source.damaged();
    }
    return entries.fill((i, j) -> first.number(source, j * height + i));
  }

  /** Reads the matrices of a real array of more than two dimensions, one above the other. */
  double[][] stack(MatrixSource source, ByteBuffer contents) {
    int[] size = sizes.stream().mapToInt(Integer::intValue).toArray();
    Stacking stacking = source.stackingFor(size);
    MatElement values = MatElement.next(source, contents);
    if (kind() == SPARSE || values.count(source) != entryCount()) {
      throw source.damaged();
    }
    return stacking.cut(
        source,
        size,
        Stacking.Axis.LAST,
        (i, j, k) -> values.number(source, (k * size[1] + j) * size[0] + i));
  }

  /** After the row of each entry come the position at which each column starts, and the values. */
  private double[][] sparse(
      MatrixSource source, MatElement rows, ByteBuffer rest, Entries entries) {
    MatElement starts = MatElement.next(source, rest);
    MatElement stored = MatElement.next(source, rest);
    int count = starts.whole(source, sizes.get(1));
    // MATLAB writes logical values as bytes, and tags them as doubles.
    boolean bytes = (flags & LOGICAL) != 0 && stored.count(source) < count;
    MatElement values = bytes ? new MatElement(2, stored.data()) : stored;
    for (int j = 0; j < sizes.get(1); j++) {
      if (starts.whole(source, j) > starts.whole(source, j + 1)) {
        throw source.damaged();
      }
      for (int k = starts.whole(source, j); k < starts.whole(source, j + 1); k++) {
        entries.set(rows.whole(source, k) + 1, j + 1, values.number(source, k));
      }
    }
    return entries.rows();
  }
}
