package org.tubempc.simulator.internal.matrix;

import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.matrix.FileOptions.Decimal;

/** Reads the cells of a table under one decimal mark, and watches for marks of thousands. */
final class TableNumbers {
  private static final Pattern COMMA_GROUPS =
      Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}+(?:,\\d{3})++(?:\\.\\d*+)?");
  private static final Pattern EITHER = Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}+[.,]\\d{3}");

  private final MatrixSource source;
  private final char delimiter;
  private final Decimal decimal;
  private final boolean declared;
  private int count;

  /** The first guess at a mark, and whether another cell has shown that it is right. */
  private @Nullable String guess;

  private boolean confirmed;

  TableNumbers(MatrixSource source, char delimiter, Decimal decimal, boolean declared) {
    this.source = source;
    this.delimiter = delimiter;
    this.decimal = decimal;
    this.declared = declared;
  }

  double read(TableLine line, String cell, int columns) {
    if (cell.isEmpty()) {
      throw source.error(line.number(), "has an empty cell");
    }
    if (decimal == Decimal.COMMA && cell.contains(".")) {
      throw source.error(
          line.number(), Numbers.quote(cell) + " has a point, in a file with decimal commas");
    }
    // In a lone column without quotes, such a comma would part two columns.
    boolean grouped =
        decimal == Decimal.POINT
            && (delimiter == ',' || (declared && columns > 1))
            && COMMA_GROUPS.matcher(cell).matches();
    boolean comma = decimal == Decimal.COMMA && Numbers.hasDecimalComma(cell);
    double value =
        source.number(
            line.number(), grouped ? cell.replace(",", "") : comma ? cell.replace(',', '.') : cell);
    if (grouped || ((comma || delimiter == ';') && EITHER.matcher(cell).matches())) {
      guess = guess == null ? "read " + Numbers.quote(cell) + " as " + Text.number(value) : guess;
    } else {
      confirmed |= comma || (delimiter == ';' && cell.contains("."));
    }
    count++;
    return value;
  }

  /** Returns what was made of a mark that may have meant something else. */
  Optional<String> doubt() {
    return declared || confirmed
        ? Optional.empty()
        : Optional.ofNullable(guess).map(text -> text + ". The key 'decimal' settles that");
  }

  Decimal decimal() {
    return decimal;
  }

  int count() {
    return count;
  }
}
