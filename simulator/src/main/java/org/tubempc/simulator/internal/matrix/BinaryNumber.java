package org.tubempc.simulator.internal.matrix;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/** The types of number in binary files, by NumPy's codes. */
enum BinaryNumber {
  BOOLEAN("b1"),
  INT8("i1"),
  INT16("i2"),
  INT32("i4"),
  INT64("i8"),
  UINT8("u1"),
  UINT16("u2"),
  UINT32("u4"),
  UINT64("u8"),
  SINGLE("f4"),
  DOUBLE("f8");

  private final String code;

  BinaryNumber(String code) {
    this.code = code;
  }

  static Optional<BinaryNumber> ofCode(String code) {
    return Arrays.stream(values()).filter(type -> type.code.equals(code)).findFirst();
  }

  static double unsigned(long bits) {
    return Double.parseDouble(Long.toUnsignedString(bits));
  }

  int bytes() {
    return code.charAt(1) - '0';
  }

  /** Returns a number of the array that starts at the buffer's position. */
  double at(ByteBuffer data, int index) {
    int offset = data.position() + index * bytes();
    return switch (this) {
      case BOOLEAN -> data.get(offset) == 0 ? 0 : 1;
      case INT8 -> data.get(offset);
      case INT16 -> data.getShort(offset);
      case INT32 -> data.getInt(offset);
      case INT64 -> (double) data.getLong(offset);
      case UINT8 -> Byte.toUnsignedInt(data.get(offset));
      case UINT16 -> Short.toUnsignedInt(data.getShort(offset));
      case UINT32 -> (double) Integer.toUnsignedLong(data.getInt(offset));
      case UINT64 -> unsigned(data.getLong(offset));
      case SINGLE -> data.getFloat(offset);
      case DOUBLE -> data.getDouble(offset);
    };
  }
}
