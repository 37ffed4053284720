package org.tubempc.simulator.internal.matrix;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.zip.InflaterInputStream;
import org.tubempc.simulator.internal.document.SizeLimits;

/**
 * A tagged part of a MAT file of level 5. An array is one, made of others: its flags, its sizes,
 * its name and its contents.
 */
record MatElement(int type, ByteBuffer data) {
  static final int TAG_BYTES = 8;
  static final int ARRAY = 14;
  private static final int COMPRESSED = 15;
  private static final int OPAQUE_CLASS = 17;
  private static final int LAST_CONTAINER_CLASS = 4;
  private static final int LOGICAL_FLAG = 0x200;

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

  /** Returns the array that this is or unpacks to, cut off after so many bytes. */
  MatElement unpacked(MatrixSource source, int most) {
    if (type != COMPRESSED) {
      return this;
    }
    var packed = new ByteArrayInputStream(bytes());
    try (var in = new InflaterInputStream(packed)) {
      ByteBuffer array = ByteBuffer.wrap(in.readNBytes(TAG_BYTES + most)).order(data.order());
      if (array.remaining() < TAG_BYTES) {
        throw source.damaged();
      }
      int inner = array.getInt(0);
      return new MatElement(inner, array.position(TAG_BYTES).slice().order(data.order()));
    } catch (IOException damage) {
      throw source.damaged();
    }
  }

  byte[] bytes() {
    byte[] bytes = new byte[data.limit()];
    data.get(0, bytes);
    return bytes;
  }

  private ByteBuffer parts() {
    return data.duplicate().order(data.order());
  }

  private int flags(MatrixSource source) {
    ByteBuffer flags = next(source, parts()).data;
    if (type != ARRAY || flags.limit() < Integer.BYTES) {
      throw source.damaged();
    }
    return flags.getInt(0);
  }

  private MatElement part(MatrixSource source, int index) {
    ByteBuffer parts = parts();
    for (int k = 0; k < index; k++) {
      next(source, parts);
    }
    return next(source, parts);
  }

  /** An object of MATLAB's own has no sizes. */
  private boolean isOpaque(MatrixSource source) {
    return (flags(source) & 0xFF) == OPAQUE_CLASS;
  }

  boolean isLogical(MatrixSource source) {
    return (flags(source) & LOGICAL_FLAG) != 0;
  }

  /** Returns whether this is a cell array, a struct, an object or text. */
  boolean isContainer(MatrixSource source) {
    return isOpaque(source) || (flags(source) & 0xFF) <= LAST_CONTAINER_CLASS;
  }

  String name(MatrixSource source) {
    return new String(part(source, isOpaque(source) ? 1 : 2).bytes(), StandardCharsets.ISO_8859_1);
  }

  double entryCount(MatrixSource source) {
    double count = 1;
    if (!isOpaque(source)) {
      for (var sizes = part(source, 1).data.asIntBuffer(); sizes.hasRemaining(); ) {
        count *= Math.abs((double) sizes.get());
      }
    }
    return count;
  }

  /** Checks every length within this array, since the library allocates whatever they say. */
  void requireSound(MatrixSource source, int depth) {
    if (depth > SizeLimits.NESTING || (isContainer(source) && entryCount(source) > data.limit())) {
      throw source.damaged();
    }
    for (ByteBuffer parts = parts(); parts.hasRemaining(); ) {
      MatElement part = next(source, parts);
      if (part.type == ARRAY && part.data.hasRemaining()) {
        part.requireSound(source, depth + 1);
      }
    }
  }
}
