package org.tubempc.simulator.internal.matrix;

import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Text;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.document.SizeLimits;

/**
 * The place that a matrix is read from, to which a reader reports.
 *
 * @param errors makes the error for a line, or for 0 if no one line is to blame
 * @param notes takes what was skipped or guessed
 * @param stacking if the value may be several matrices in an array of three dimensions
 */
record MatrixSource(
    BiFunction<Integer, String, InvalidInputException> errors,
    Consumer<String> notes,
    @Nullable Stacking stacking) {
  static MatrixSource ofFile(String name, Consumer<String> notes) {
    return new MatrixSource(
        (line, problem) ->
            new InvalidInputException(name + (line > 0 ? ", line " + line : ""), problem),
        notes,
        null);
  }

  static MatrixSource of(Node node) {
    return new MatrixSource((line, problem) -> node.error(problem), node::note, null);
  }

  /** Returns the source of one variable, whose errors start with its name. */
  MatrixSource variable(String name) {
    return new MatrixSource((line, problem) -> error(line, name + " " + problem), notes, stacking);
  }

  MatrixSource with(@Nullable Stacking newStacking) {
    return new MatrixSource(errors, notes, newStacking);
  }

  /** Returns what cuts up an array of more than two dimensions, or refuses that array. */
  Stacking stackingFor(int[] sizes) {
    if (stacking == null || sizes.length != 3) {
      throw wrongKind("an array of " + sizes.length + " dimensions");
    }
    requireRoom((double) sizes[0] * sizes[1] * sizes[2]);
    return stacking;
  }

  InvalidInputException error(String problem) {
    return error(0, problem);
  }

  InvalidInputException error(int line, String problem) {
    return errors.apply(line, problem);
  }

  InvalidInputException damaged() {
    return error("is damaged or cut short");
  }

  InvalidInputException unpacksTooFar() {
    return error("unpacks to more than the limit of " + (SizeLimits.UNPACKED_BYTES >> 20) + " MB");
  }

  /** Refuses a value that is well formed, but no real matrix. */
  InvalidInputException wrongKind(String kind) {
    return error(notAMatrix(kind));
  }

  static String notAMatrix(String kind) {
    return "is " + kind + ", not a real matrix of two dimensions";
  }

  InvalidInputException shortened(int line) {
    return error(line, "has '...' where a print left out entries. Save the whole matrix to a file");
  }

  void note(String remark) {
    notes.accept(remark);
  }

  double number(int line, String text) {
    try {
      return Numbers.parse(text);
    } catch (InvalidInputException failure) {
      throw error(line, failure.problem());
    }
  }

  /** Returns a size or an index. */
  int count(int line, String text) {
    if (!text.matches("[0-9]{1,9}")) {
      throw error(line, "has " + Numbers.quote(text) + " where a size or an index should be");
    }
    return Integer.parseInt(text);
  }

  void requireRoom(double values) {
    if (values > SizeLimits.VALUES) {
      throw error("has more than the limit of " + SizeLimits.VALUES + " values");
    }
  }

  void requireRoom(long height, long width) {
    requireRoom((double) height * width);
    if (Math.max(height, width) > SizeLimits.ROWS) {
      throw error("has more than the limit of " + SizeLimits.ROWS + " rows or columns");
    }
  }

  static void requireRectangular(double[][] rows, IntFunction<MatrixSource> sourceOfRow) {
    if (rows.length == 0 || rows[0].length == 0) {
      throw sourceOfRow.apply(0).error("has no numbers");
    }
    for (int i = 1; i < rows.length; i++) {
      if (rows[i].length != rows[0].length) {
        throw sourceOfRow
            .apply(i)
            .error(
                Text.format(
                    "is ragged: row %d has %d entries, but row 1 has %d",
                    i + 1, rows[i].length, rows[0].length));
      }
    }
    sourceOfRow.apply(0).requireRoom(rows.length, rows[0].length);
  }
}
