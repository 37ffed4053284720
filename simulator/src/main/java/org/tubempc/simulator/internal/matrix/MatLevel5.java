package org.tubempc.simulator.internal.matrix;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.document.SizeLimits;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Opaque;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/**
 * Reads a MAT file of level 5, which is what -v6 and -v7 write. The library gets one variable at a
 * time, so that one which it cannot read does not spoil the others.
 */
final class MatLevel5 {
  static final int HEADER_BYTES = 128;

  private static final int SUBSYSTEM_OFFSET = 116;
  private static final int TAG_BYTES = 8;

  private final MatrixSource source;
  private final @Nullable String wanted;
  private final Variables variables;
  private final Budget budget = new Budget();

  /** That of the variable being read, once the library has got so far. */
  private Mat5Reader.@Nullable EntryHeader header;

  private boolean sawNameless;

  private MatLevel5(MatrixSource source, @Nullable String wanted) {
    this.source = source;
    this.wanted = wanted;
    variables = new Variables(source);
  }

  /** Reads a variable, or if none is named, the only one. */
  static double[][] read(MatrixSource source, byte[] bytes, @Nullable String variable) {
    var reader = new MatLevel5(source, variable);
    ByteBuffer file = ByteBuffer.wrap(bytes);
    file.order(bytes[HEADER_BYTES - 1] == 'M' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    for (int start = HEADER_BYTES; start < bytes.length; ) {
      int room = bytes.length - start - TAG_BYTES;
      int length = room < 0 ? 0 : file.getInt(start + Integer.BYTES);
      if (length <= 0 || length > room) {
        throw source.damaged();
      }
      byte[] alone = Arrays.copyOf(bytes, HEADER_BYTES + TAG_BYTES + length);
      Arrays.fill(alone, SUBSYSTEM_OFFSET, SUBSYSTEM_OFFSET + Long.BYTES, (byte) 0);
      System.arraycopy(bytes, start, alone, HEADER_BYTES, TAG_BYTES + length);
      reader.addOnlyVariable(alone);
      start += TAG_BYTES + length;
    }
    if (reader.sawNameless && !reader.variables.has(variable)) {
      throw source.damaged();
    }
    return reader.variables.read(variable);
  }

  private void addOnlyVariable(byte[] file) {
    header = null;
    try (Source bytes = Sources.wrap(file)) {
      MatFile mat =
          Mat5.newReader(bytes)
              .disableSubsystemProcessing()
              .setBufferAllocator(budget)
              .setEntryFilter(this::isWanted)
              .readMat();
      mat.getEntries().forEach(entry -> add(entry.getName(), entry.getValue()));
    } catch (IOException | RuntimeException | StackOverflowError failure) {
      if (budget.room < 0) {
        throw source.unpacksTooFar();
      }
      addUnreadable();
    }
  }

  private boolean isWanted(Mat5Reader.EntryHeader entry) {
    header = entry;
    String name = entry.getName();
    // MATLAB keeps the contents of its objects in a last variable without a name.
    if (name.isEmpty()) {
      return false;
    }
    double size = Arrays.stream(entry.getDimensions()).asDoubleStream().reduce(1, (a, b) -> a * b);
    if (size <= SizeLimits.VALUES && (wanted == null || (wanted + ".").startsWith(name + "."))) {
      return true;
    }
    variables.addRefused(name, "has more than the limit of " + SizeLimits.VALUES + " values");
    return false;
  }

  private void addUnreadable() {
    if (header == null) {
      sawNameless = true;
    } else if (header.isLogical()) {
      variables.addRefused(
          header.getName(), "is a sparse logical matrix that cannot be read. Save double() of it");
    } else if (isNumeric(header.getType())) {
      variables.addRefused(header.getName(), "is damaged or cut short");
    } else {
      variables.addOther(header.getName(), kindOf(header.getType()) + " that cannot be read");
    }
  }

  private static boolean isNumeric(MatlabType type) {
    return switch (type) {
      case Cell, Structure, Object, Character, Function, Opaque -> false;
      default -> true;
    };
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

  /** Hands out memory up to the limit, whatever sizes a file declares. */
  private static final class Budget implements BufferAllocator {
    private long room = SizeLimits.UNPACKED_BYTES;

    @Override
    public ByteBuffer allocate(int bytes) {
      room -= Math.max(0, bytes);
      if (room < 0) {
        throw new IllegalStateException("over the limit");
      }
      return ByteBuffer.allocate(bytes);
    }

    @Override
    public void release(ByteBuffer buffer) {}
  }
}
