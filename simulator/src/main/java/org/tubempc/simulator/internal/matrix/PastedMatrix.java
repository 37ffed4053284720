package org.tubempc.simulator.internal.matrix;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tubempc.internal.Matrices;
import org.tubempc.simulator.internal.document.Numbers;

/**
 * Reads a matrix as it is typed into MATLAB or NumPy, or as they print it:
 *
 * <pre>
 * text       = [name "="] expression [";"]
 * expression = [number "*"] (rows | function "(" arguments ")") ["'" | ".T"]
 * </pre>
 */
final class PastedMatrix {
  private static final String NAME = "[A-Za-z][\\w.]*+\\h*+=";
  private static final String FUNCTION =
      "(np\\.|numpy\\.)?(array|matrix|diag|eye|zeros|ones)\\h*+\\(";

  /** Before anything else, as in "2*3 4", a factor would be that of one entry. */
  private static final String FACTOR =
      "([-+\\u2212]?+[.\\d][-+.\\deE]*+)\\h*+\\*(?=\\h*+(?:[\\n\\[]|" + FUNCTION + "))";

  private static final Pattern FILE_START =
      Pattern.compile(
          "(?:\\s*+%[^\\n]*+)*+\\s*+(?:"
              + NAME
              + ")?\\s*+(?:(?:\\[|-?"
              + FUNCTION
              + ")[\\s\\[(]*+(?:[-+\\u2212]?+(?:\\.?\\d|(?i:inf))|\\.\\.\\.|(?:np|numpy)\\.(?:float|u?int)\\d)|Columns 1 |"
              + FACTOR
              + ")");
  private static final Pattern ASSIGNMENT = Pattern.compile("^" + NAME);
  private static final Pattern SCALED = Pattern.compile(FACTOR + "|-(?=" + FUNCTION + "|\\[)");
  private static final Pattern TRANSPOSED = Pattern.compile("(?<=[\\])])(?:\\.?['\u2019]|\\.T)$");
  private static final Pattern CALL = Pattern.compile(FUNCTION + "(.*)\\)", Pattern.DOTALL);
  private static final Pattern SIZES =
      Pattern.compile("[(\\[]?\\s*+(\\d++)\\s*+(?:,\\s*+(\\d++)\\s*+)?[)\\]]?");
  private static final Pattern DATA_TYPE = Pattern.compile(",\\s*+dtype=[\\w.']++$");
  private static final Pattern COMMENT = Pattern.compile("%[^\\n]*+");
  private static final Pattern COMMENT_LINE = Pattern.compile("(?m)^\\h*+%.*+");

  private final MatrixSource source;

  private PastedMatrix(MatrixSource source) {
    this.source = source;
  }

  /** Returns whether a file starts as such a text does, and as no table does. */
  static boolean recognizes(String text) {
    return FILE_START.matcher(text).lookingAt();
  }

  /** Returns the matrix, which may be one number. A null entry becomes NaN. */
  static double[][] read(MatrixSource source, String text) {
    // Without brackets, "5 %" is more likely a percentage than a comment.
    boolean bracketed = text.contains("[") || text.contains("(");
    String plain = (bracketed ? COMMENT : COMMENT_LINE).matcher(text).replaceAll("");
    String body = ASSIGNMENT.matcher(plain.strip()).replaceFirst("").replaceFirst(";$", "");
    return new PastedMatrix(source).expression(body.strip());
  }

  private double[][] expression(String text) {
    Matcher scaled = SCALED.matcher(text);
    if (!scaled.lookingAt()) {
      return unscaled(text);
    }
    double factor = scaled.group(1) == null ? -1 : source.number(0, scaled.group(1));
    String rest = text.substring(scaled.end());
    double[][] rows = unscaled(rest.strip());
    if (!rest.contains("[") && !rest.contains("(")) {
      source.note("is a display with a common factor, which shows only a few digits of each entry");
    }
    return new Entries(source, rows.length, rows[0].length)
        .fill(
            (i, j) -> {
              double value = factor * rows[i][j];
              if (Double.isInfinite(value) && Double.isFinite(rows[i][j])) {
                throw source.error("has an entry that its factor makes too large for a double");
              }
              return value + 0.0; // A negated zero is plain zero.
            });
  }

  private double[][] unscaled(String text) {
    Matcher transposed = TRANSPOSED.matcher(text);
    return transposed.find()
        ? Matrices.transpose(primary(text.substring(0, transposed.start())))
        : primary(text);
  }

  private double[][] primary(String text) {
    Matcher call = CALL.matcher(text);
    if (!call.matches()) {
      return new PastedRows(source).read(text);
    }
    String function = call.group(2);
    String arguments = DATA_TYPE.matcher(call.group(3).strip()).replaceFirst("");
    return switch (function) {
      case "array", "matrix" -> new PastedRows(source).read(arguments.replace('\n', ' '));
      case "diag" -> diagonal(new PastedRows(source).read(arguments));
      default -> filled(function, arguments, call.group(1) != null);
    };
  }

  private double[][] diagonal(double[][] list) {
    if (list.length > 1 && list[0].length > 1) {
      throw source.error("has diag of a matrix, but only diag of a list can be read");
    }
    double[] entries = list.length == 1 ? list[0] : Matrices.transpose(list)[0];
    return new Entries(source, entries.length, entries.length)
        .fill((i, j) -> i == j ? entries[i] : 0);
  }

  private double[][] filled(String function, String arguments, boolean numpy) {
    Matcher sizes = SIZES.matcher(arguments);
    if (!sizes.matches()) {
      throw source.error(function + " needs one or two sizes, not " + Numbers.quote(arguments));
    }
    boolean identity = function.equals("eye");
    int first = source.count(0, sizes.group(1));
    // One size makes a square in MATLAB, and a list in NumPy.
    Entries entries =
        sizes.group(2) == null
            ? new Entries(source, numpy && !identity ? 1 : first, first)
            : new Entries(source, first, source.count(0, sizes.group(2)));
    return entries.fill((i, j) -> function.equals("ones") || (identity && i == j) ? 1 : 0);
  }
}
