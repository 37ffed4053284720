package org.tubempc.simulator.internal.matrix;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.zip.InflaterInputStream;

/** A tagged part of a MAT file of level 5: a run of numbers or letters, or an array. */
record MatElement(int type, ByteBuffer data) {
  static final int TAG_BYTES = 8;
  static final int ARRAY = 14;
  static final int COMPRESSED = 15;

  private static final Map<Integer, BinaryNumber> NUMBERS =
      Map.of(
          1, BinaryNumber.INT8,
          2, BinaryNumber.UINT8,
          3, BinaryNumber.INT16,
          4, BinaryNumber.UINT16,
          5, BinaryNumber.INT32,
          6, BinaryNumber.UINT32,
          7, BinaryNumber.SINGLE,
          9, BinaryNumber.DOUBLE,
          12, BinaryNumber.INT64,
          13, BinaryNumber.UINT64);

  /** Takes the next element from a buffer, which must hold all of it. */
  static MatElement next(MatrixSource source, ByteBuffer from) {
    if (from.remaining() < TAG_BYTES) {
      throw source.damaged();
    }
    int tag = from.getInt();
    // Up to four bytes of data share one word with their length.
    boolean small = tag >>> 16 != 0;
    int length = small ? tag >>> 16 : from.getInt();
    if (length < 0 || length > (small ? Integer.BYTES : from.remaining())) {
      throw source.damaged();
    }
    ByteBuffer data = from.slice(from.position(), length).order(from.order());
    int taken = small ? Integer.BYTES : tag == COMPRESSED ? length : length + (-length & 7);
    from.position(Math.min(from.limit(), from.position() + taken));
    return new MatElement(tag & 0xFFFF, data);
  }

  /** Returns what a compressed element unpacks to, cut off after so many bytes. */
  ByteBuffer unpacked(MatrixSource source, int most) {
    try (var in = new InflaterInputStream(new ByteArrayInputStream(bytes()))) {
      return ByteBuffer.wrap(in.readNBytes(most)).order(data.order());
    } catch (IOException damage) {
      throw source.damaged();
    }
  }

  private byte[] bytes() {
    byte[] bytes = new byte[data.limit()];
    data.get(0, bytes);
    return bytes;
  }

  /** Returns some of its bytes as a name, which ends at the first zero. */
  String name(int from, int length) {
    byte[] letters = new byte[length];
    data.get(from, letters);
    return new String(letters, StandardCharsets.ISO_8859_1).split("\0", 2)[0];
  }

  String name() {
    return name(0, data.limit());
  }

  private BinaryNumber numbers(MatrixSource source) {
    BinaryNumber numbers = NUMBERS.get(type);
    if (numbers == null) {
      throw source.damaged();
    }
    return numbers;
  }

  /** Returns how many numbers it holds. */
  int count(MatrixSource source) {
    return data.limit() / numbers(source).bytes();
  }

  double number(MatrixSource source, int index) {
    if (index < 0 || index >= count(source)) {
      throw source.damaged();
    }
    return numbers(source).at(data, index);
  }

  /** Returns a number that is a size or an index. */
  int whole(MatrixSource source, int index) {
    double value = number(source, index);
    if (value < 0 || value != (int) value) {
      throw source.damaged();
    }
    return (int) value;
  }
}
