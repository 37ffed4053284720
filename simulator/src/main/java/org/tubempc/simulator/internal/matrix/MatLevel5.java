package org.tubempc.simulator.internal.matrix;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.document.SizeLimits;

/**
 * Reads a MAT file of level 5, which is what -v6 and -v7 write. Only the variable that is wanted is
 * unpacked.
 */
final class MatLevel5 {
  static final int HEADER_BYTES = 128;

  /** Enough of an array to hold its name. */
  private static final int HEAD_BYTES = 8192;

  private final MatrixSource source;

  /** The length of all the fields' names so far, with the names of their structs. */
  private long lettersKept;

  private MatLevel5(MatrixSource source) {
    this.source = source;
  }

  /** Reads a variable, or if none is named, the only one. */
  static double[][] read(MatrixSource source, byte[] bytes, @Nullable String variable) {
    boolean littleEndian = bytes[HEADER_BYTES - 1] == 'M';
    ByteBuffer file =
        ByteBuffer.wrap(bytes).order(littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    return new MatLevel5(source).variables(file, variable).read(variable);
  }

  private Variables variables(ByteBuffer file, @Nullable String variable) {
    var variables = new Variables(source);
    boolean first = true;
    for (file.position(HEADER_BYTES); file.hasRemaining(); first = false) {
      boolean compressed =
          file.remaining() >= MatElement.TAG_BYTES
              && file.getInt(file.position()) == MatElement.COMPRESSED;
      MatElement packed = compressed ? MatElement.next(source, file) : null;
      MatArray head =
          MatArray.next(source, packed == null ? file : packed.unpacked(source, HEAD_BYTES));
      String name = head.name();
      boolean wanted = variable == null ? first : (variable + ".").startsWith(name + ".");
      if (wanted) {
        source.variable(name).requireRoom(head.entryCount());
        take(head, packed == null ? file : contentsOf(packed, name), name, variables, 0);
        continue;
      }
      if (packed == null) {
        take(head, file, name, null, 0);
      }
      // What has no name is the store of MATLAB's objects.
      if (!name.isEmpty()) {
        variables.addName(name);
      }
    }
    return variables;
  }

  private ByteBuffer contentsOf(MatElement packed, String name) {
    int most = MatElement.TAG_BYTES + SizeLimits.UNPACKED_BYTES;
    ByteBuffer array = packed.unpacked(source, most + 1);
    if (array.limit() > most) {
      throw source.variable(name).unpacksTooFar();
    }
    MatArray.next(source, array);
    return array;
  }

  /**
   * Takes an array's contents from a buffer, and adds its value to any variables. Returns whether
   * it is or holds an object, since Octave overstates the length of those.
   */
  private boolean take(
      MatArray head, ByteBuffer from, String name, @Nullable Variables into, int depth) {
    if (depth > SizeLimits.NESTING) {
      throw source.damaged();
    }
    if (head.kind() != MatArray.CELL
        && head.kind() != MatArray.STRUCT
        && head.kind() != MatArray.OBJECT) {
      ByteBuffer contents = head.contents(source, from);
      if (into != null) {
        addValue(head, contents, name, into);
      }
      return false;
    }
    boolean object = head.kind() == MatArray.OBJECT;
    String className = object ? MatElement.next(source, from).name() : "";
    boolean single = head.kind() != MatArray.CELL && head.entryCount() == 1;
    Variables fields = into == null || !single ? null : object ? new Variables(source) : into;
    boolean overstated = takeParts(head, from, name, fields, depth);
    if (!overstated && !object) {
      head.contents(source, from);
    }
    if (into != null && object) {
      into.addObject(name, className, fields == null ? new Variables(source) : fields);
    } else if (into != null && !single) {
      into.addOther(name, head.kind() == MatArray.CELL ? "a cell array" : "an array of structs");
    }
    return overstated || object;
  }

  private boolean takeParts(
      MatArray head, ByteBuffer from, String name, @Nullable Variables into, int depth) {
    int nameLength =
        head.kind() == MatArray.CELL ? 0 : MatElement.next(source, from).whole(source, 0);
    MatElement names = head.kind() == MatArray.CELL ? null : MatElement.next(source, from);
    double parts =
        head.entryCount() * (names == null ? 1 : names.data().limit() / Math.max(1, nameLength));
    boolean overstated = false;
    for (int k = 0; k < parts; k++) {
      String field = name;
      if (into != null && names != null) {
        field += "." + names.name(k * nameLength, nameLength);
        lettersKept += field.length();
        if (lettersKept > SizeLimits.VALUES) {
          throw source.error("has too many fields. Save the matrix on its own");
        }
      }
      overstated |= take(MatArray.next(source, from), from, field, into, depth + 1);
    }
    return overstated;
  }

  private void addValue(MatArray head, ByteBuffer contents, String name, Variables into) {
    if (head.kind() == MatArray.OPAQUE) {
      // The name of the type system comes before that of the class.
      MatElement.next(source, contents);
      into.addOpaque(name, "a MATLAB object", MatElement.next(source, contents).name());
    } else if (!head.isNumeric()) {
      into.addOther(
          name,
          head.kind() == MatArray.TEXT
              ? "text"
              : head.kind() == MatArray.FUNCTION ? "a function handle" : "an object");
    } else if (head.isComplex()) {
      into.addOther(name, "complex");
    } else if (head.sizes().size() != 2) {
      into.add(name, each -> head.stack(each, contents));
    } else if (head.entryCount() == 0) {
      into.addEmpty(name);
    } else {
      into.add(name, each -> head.matrix(each, contents));
    }
  }
}
