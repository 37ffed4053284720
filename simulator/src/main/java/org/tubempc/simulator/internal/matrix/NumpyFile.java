package org.tubempc.simulator.internal.matrix;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads NumPy's .npy, which holds one array, and .npz, which is a zip archive of those. */
final class NumpyFile {
  static final String MAGIC = "\u0093NUMPY";

  private static final int LONGEST_PREAMBLE = 12;
  private static final Pattern TYPE = Pattern.compile("'descr': *'([<>|])(\\w+)");
  private static final Pattern ORDER = Pattern.compile("'fortran_order': *(True|False)");
  private static final Pattern SHAPE = Pattern.compile("'shape': *\\(([\\d, L]*+)\\)");

  private NumpyFile() {}

  /** Reads an array. One of a single dimension is a row. */
  static double[][] array(MatrixSource source, byte[] bytes) {
    if (bytes.length < LONGEST_PREAMBLE || !text(bytes, 0, MAGIC.length()).equals(MAGIC)) {
      throw source.damaged();
    }
    ByteBuffer data = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    boolean firstVersion = data.get(MAGIC.length()) == 1;
    data.position(MAGIC.length() + 2);
    int headerLength = firstVersion ? Short.toUnsignedInt(data.getShort()) : data.getInt();
    if (headerLength < 0 || headerLength > data.remaining()) {
      throw source.damaged();
    }
    String header = text(bytes, data.position(), headerLength);
    Matcher order = ORDER.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    Matcher descr = TYPE.matcher(header);
    if (!order.find() || !shape.find()) {
      throw source.damaged();
    }
    if (!descr.find()) {
      throw source.wrongKind("an array of records");
    }
    BinaryNumber type =
        BinaryNumber.ofCode(descr.group(2)).orElseThrow(() -> otherType(source, descr.group(2)));
    int[] sizes =
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .mapToInt(size -> source.count(0, size.group()))
            .toArray();
    Stacking stacking = sizes.length > 2 ? source.stackingFor(sizes) : null;
    int height = sizes.length >= 2 ? sizes[0] : 1;
    int width = sizes.length == 0 ? 1 : sizes[Math.min(1, sizes.length - 1)];
    int depth = stacking == null ? 1 : sizes[2];
    var entries = new Entries(source, height, width);
    data.position(data.position() + headerLength);
    data.order(descr.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    int expected = height * width * depth * type.bytes();
    if (data.remaining() != expected) {
      throw data.remaining() < expected
          ? source.damaged()
          : source.error("goes on after its array. To keep several in one file, use numpy.savez");
    }
    boolean byColumns = order.group(1).equals("True");
    Stacking.Formula array =
        (i, j, k) ->
            type.at(data, byColumns ? (k * width + j) * height + i : (i * width + j) * depth + k);
    return stacking == null
        ? entries.fill((i, j) -> array.at(i, j, 0))
        : stacking.cut(source, sizes, Stacking.Axis.FIRST, array);
  }

  private static RuntimeException otherType(MatrixSource source, String code) {
    return switch (code.charAt(0)) {
      case 'c' -> source.wrongKind("complex");
      case 'O' -> source.wrongKind("an array of Python objects");
      case 'S', 'U' -> source.wrongKind("text");
      default -> source.error("has NumPy's type " + code + ". Save it after .astype(float)");
    };
  }

  private static String text(byte[] bytes, int start, int length) {
    return new String(bytes, start, length, StandardCharsets.ISO_8859_1);
  }

  static Variables archive(MatrixSource source, byte[] bytes) {
    Map<String, byte[]> arrays = ZipArchive.arrays(source, bytes);
    if (arrays.keySet().containsAll(Set.of("format", "shape", "data"))) {
      throw source.error("is a sparse matrix of SciPy. Save its .toarray(), or use mmwrite");
    }
    var variables = new Variables(source);
    arrays.forEach((name, content) -> variables.add(name, each -> array(each, content)));
    return variables;
  }
}
