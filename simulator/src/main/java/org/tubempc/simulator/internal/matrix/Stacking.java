package org.tubempc.simulator.internal.matrix;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.simulator.internal.document.Names;

/** Cuts one array of three dimensions into matrices of a known size. */
final class Stacking {
  /** The axis that counts the matrices: A[k] as in NumPy, or A(:, :, k) as in MATLAB. */
  enum Axis {
    FIRST,
    LAST
  }

  /** The entry at three indices, each counted from 0. */
  interface Formula {
    double at(int i, int j, int k);
  }

  private final int height;
  private final int width;
  private final @Nullable Axis given;
  private boolean wasCut;

  Stacking(int height, int width, @Nullable Axis given) {
    this.height = height;
    this.width = width;
    this.given = given;
  }

  /** Returns whether the file had such an array, and not a plain matrix. */
  boolean wasCut() {
    return wasCut;
  }

  /**
   * Returns the matrices, one above the other.
   *
   * @param usual the axis along which the format's own language stacks
   */
  double[][] cut(MatrixSource source, int[] sizes, Axis usual, Formula array) {
    Axis axis = axisOf(source, sizes, usual);
    boolean turned = !fitsExactly(sizes, axis);
    var entries = new Entries(source, (long) sizes[axis == Axis.FIRST ? 0 : 2] * height, width);
    wasCut = true;
    return entries.fill(
        (row, column) -> {
          int i = turned ? column : row % height;
          int j = turned ? row % height : column;
          return axis == Axis.FIRST ? array.at(row / height, i, j) : array.at(i, j, row / height);
        });
  }

  private Axis axisOf(MatrixSource source, int[] sizes, Axis usual) {
    Axis other = usual == Axis.FIRST ? Axis.LAST : Axis.FIRST;
    String size = Text.format("is %d x %d x %d", sizes[0], sizes[1], sizes[2]);
    if (given != null ? !fits(sizes, given) : !fits(sizes, usual) && !fits(sizes, other)) {
      throw source.error(
          size
              + ", but must be "
              + (given == null ? shape(usual) + " or " + shape(other) : shape(given))
              + " for k models");
    }
    if (given != null) {
      return given;
    }
    if (!fits(sizes, usual)) {
      source.note(
          "took the "
              + Names.of(other)
              + " axis to count the models, since only that gives the right size");
      return other;
    }
    boolean oneNumber = sizes[0] == 1 && sizes[1] == 1 && sizes[2] == 1;
    if (!oneNumber
        && (fitsExactly(sizes, other) || (fits(sizes, other) && !fitsExactly(sizes, usual)))) {
      throw source.error(
          size
              + ", so either end could count the models. Add 'axis: last' if model k is A(:, :, k),"
              + " as in MATLAB, or 'axis: first' if it is A[k], as in NumPy");
    }
    return usual;
  }

  private String shape(Axis axis) {
    return axis == Axis.FIRST ? "k x " + height + " x " + width : height + " x " + width + " x k";
  }

  private boolean fitsExactly(int[] sizes, Axis axis) {
    return hasSlices(sizes, axis, height, width);
  }

  /** A column may be given as a row. */
  private boolean fits(int[] sizes, Axis axis) {
    return fitsExactly(sizes, axis) || (width == 1 && hasSlices(sizes, axis, 1, height));
  }

  private static boolean hasSlices(int[] sizes, Axis axis, int rows, int columns) {
    int first = axis == Axis.FIRST ? 1 : 0;
    return sizes[first] == rows && sizes[first + 1] == columns;
  }
}
