package org.tubempc.simulator.internal.matrix;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Reads a MAT file of level 4, in which each variable has a header of five integers. */
final class MatLevel4 {
  private static final int HEADER_BYTES = 20;
  private static final int TEXT = 1;
  private static final int SPARSE = 2;

  /** By the tens of a variable's type. Its thousands are the byte order, and its ones the kind. */
  private static final List<BinaryNumber> PRECISIONS =
      List.of(
          BinaryNumber.DOUBLE,
          BinaryNumber.SINGLE,
          BinaryNumber.INT32,
          BinaryNumber.INT16,
          BinaryNumber.UINT16,
          BinaryNumber.UINT8);

  private MatLevel4() {}

  static Variables variables(MatrixSource source, byte[] bytes) {
    var variables = new Variables(source);
    ByteBuffer data = ByteBuffer.wrap(bytes);
    while (data.hasRemaining()) {
      addNext(source, data, variables);
    }
    return variables;
  }

  private static void addNext(MatrixSource source, ByteBuffer data, Variables variables) {
    if (data.remaining() < HEADER_BYTES) {
      throw source.damaged();
    }
    boolean bigEndian = data.order(ByteOrder.BIG_ENDIAN).getInt(data.position()) / 1000 == 1;
    data.order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    int code = data.getInt() - (bigEndian ? 1000 : 0);
    int height = data.getInt();
    int width = data.getInt();
    boolean complex = data.getInt() != 0;
    int nameLength = data.getInt();
    int kind = code % 10;
    if ((code | height | width | nameLength) < 0
        || code / 10 >= PRECISIONS.size()
        || kind > SPARSE) {
      throw source.damaged();
    }
    BinaryNumber type = PRECISIONS.get(code / 10);
    double length = (double) height * width * type.bytes() * (complex ? 2 : 1);
    if (nameLength + length > data.remaining()) {
      throw source.damaged();
    }
    byte[] letters = new byte[nameLength];
    data.get(letters);
    String name = new String(letters, StandardCharsets.ISO_8859_1).replace("\0", "");
    ByteBuffer values = data.slice().order(data.order());
    data.position(data.position() + (int) length);

    Entries.Formula stored = (i, j) -> type.at(values, j * height + i);
    if (kind == TEXT) {
      variables.addOther(name, "text");
    } else if (complex || (kind == SPARSE && width != 3)) {
      variables.addOther(name, "complex");
    } else if (kind == SPARSE) {
      variables.add(name, each -> sparse(each, stored, height - 1));
    } else {
      variables.add(name, each -> new Entries(each, height, width).fill(stored));
    }
  }

  /** Each stored row has a row, a column and a value. One more at the end has the size. */
  private static double[][] sparse(MatrixSource source, Entries.Formula stored, int count) {
    if (count < 0) {
      throw source.damaged();
    }
    var entries = new Entries(source, (long) stored.at(count, 0), (long) stored.at(count, 1));
    for (int k = 0; k < count; k++) {
      entries.set((int) stored.at(k, 0), (int) stored.at(k, 1), stored.at(k, 2));
    }
    return entries.rows();
  }
}
