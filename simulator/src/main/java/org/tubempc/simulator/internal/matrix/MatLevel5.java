package org.tubempc.simulator.internal.matrix;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.document.SizeLimits;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Opaque;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/**
 * Reads a MAT file of level 5, which is what -v6 and -v7 write. The library gets only the variable
 * that is wanted, so that one which it cannot read does not spoil the others.
 */
final class MatLevel5 {
  static final int HEADER_BYTES = 128;

  private static final int SUBSYSTEM_OFFSET = 116;

  /** Enough of an array to hold its name. */
  private static final int HEAD_BYTES = 4096;

  private final MatrixSource source;
  private final ByteBuffer file;
  private final Variables variables;

  private MatLevel5(MatrixSource source, byte[] bytes) {
    this.source = source;
    boolean littleEndian = bytes[HEADER_BYTES - 1] == 'M';
    file =
        ByteBuffer.wrap(bytes).order(littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    variables = new Variables(source);
  }

  /** Reads a variable, or if none is named, the only one. */
  static double[][] read(MatrixSource source, byte[] bytes, @Nullable String variable) {
    return new MatLevel5(source, bytes).read(variable);
  }

  private double[][] read(@Nullable String variable) {
    boolean first = true;
    for (file.position(HEADER_BYTES); file.hasRemaining(); first = false) {
      MatElement stored = MatElement.next(source, file);
      MatElement head = stored.unpacked(source, HEAD_BYTES);
      String name = head.name(source);
      boolean wanted = variable == null ? first : (variable + ".").startsWith(name + ".");
      if (wanted) {
        source.variable(name).requireRoom(head.entryCount(source));
        addWanted(name, stored.unpacked(source, SizeLimits.UNPACKED_BYTES + 1));
      } else if (!name.isEmpty()) {
        // What has no name is the store of MATLAB's objects.
        variables.addName(name);
      }
    }
    return variables.read(variable);
  }

  private void addWanted(String name, MatElement array) {
    if (array.data().limit() > SizeLimits.UNPACKED_BYTES) {
      throw source.variable(name).unpacksTooFar();
    }
    array.requireSound(source, 0);
    try (Source alone = Sources.wrap(fileOf(array))) {
      add(name, Mat5.newReader(alone).disableSubsystemProcessing().readMat().getArray(0));
    } catch (IOException | RuntimeException failure) {
      if (array.isLogical(source)) {
        variables.addRefused(name, "is a sparse logical matrix. Save double() of it");
      } else if (array.isContainer(source)) {
        variables.addRefused(name, "holds a type that cannot be read. Save the matrix on its own");
      } else {
        throw source.damaged();
      }
    }
  }

  private byte[] fileOf(MatElement array) {
    int length = array.data().limit();
    return ByteBuffer.allocate(HEADER_BYTES + MatElement.TAG_BYTES + length)
        .order(file.order())
        .put(file.slice(0, HEADER_BYTES))
        .putLong(SUBSYSTEM_OFFSET, 0)
        .putInt(MatElement.ARRAY)
        .putInt(length)
        .put(array.data().duplicate())
        .array();
  }

  private static String kindOf(MatlabType type) {
    return switch (type) {
      case Cell -> "a cell array";
      case Structure -> "a struct";
      case Character -> "text";
      case Function -> "a function handle";
      default -> "an object";
    };
  }

  private void add(String name, Array value) {
    if (value instanceof Opaque object) {
      variables.addOther(name, "a MATLAB object of class " + object.getClassName());
    } else if (value instanceof Struct struct && struct.getNumElements() != 1) {
      variables.addOther(name, "an array of structs");
    } else if (value instanceof Struct struct) {
      struct.getFieldNames().forEach(field -> add(name + "." + field, struct.get(field)));
    } else if (!(value instanceof Matrix matrix)) {
      variables.addOther(name, kindOf(value.getType()));
    } else if (matrix.isComplex()) {
      variables.addOther(name, "complex");
    } else if (matrix.getNumDimensions() != 2) {
      variables.addOther(name, "an array of " + matrix.getNumDimensions() + " dimensions");
    } else {
      variables.add(name, each -> entries(each, matrix));
    }
  }

  private static double[][] entries(MatrixSource source, Matrix matrix) {
    boolean unsigned = matrix.getType() == MatlabType.UInt64;
    var entries = new Entries(source, matrix.getNumRows(), matrix.getNumCols());
    return entries.fill(
        (i, j) -> {
          try {
            double value = matrix.getDouble(i, j);
            return unsigned && value < 0 ? BinaryNumber.unsigned(matrix.getLong(i, j)) : value;
          } catch (RuntimeException damage) {
            throw source.damaged();
          }
        });
  }
}
