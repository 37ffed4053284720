package org.tubempc.simulator.internal.matrix;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.tubempc.simulator.internal.document.Numbers;

/**
 * What a text table needs if each row is a step: no row may go missing, since all later ones would
 * come a step early, and no two columns may be swapped.
 *
 * @param labels the names of its columns, in order
 * @param forNull the word that a cell with null stands for
 */
record StepRows(List<String> labels, String forNull) implements MatrixFiles.TableText {
  private static final Pattern NULL = Pattern.compile("(?i)(?<![^\\s,;|\"])null(?![^\\s,;|\"])");
  private static final Pattern EMPTY = Pattern.compile("[\\s,;|\"]*+");

  @Override
  public String prepare(MatrixSource source, String given) {
    String text = NULL.matcher(given).replaceAll(forNull);
    List<String> lines = text.lines().toList();
    boolean inData = false;
    int gap = 0;
    for (int number = 1; number <= lines.size(); number++) {
      String line = lines.get(number - 1);
      if (EMPTY.matcher(line).matches()) {
        // In a single column an empty cell is a blank line, or "" as pandas writes it.
        boolean missing =
            line.isBlank() ? inData && labels.size() == 1 : inData || line.strip().equals("\"\"");
        gap = gap == 0 && missing ? number : gap;
        continue;
      }
      List<String> cells =
          Stream.of(line.replace("\"", "").split("[,;\\t|]", -1)).map(String::strip).toList();
      boolean numeric =
          cells.stream()
              .flatMap(cell -> Stream.of(cell.split(" +", -1)))
              .allMatch(word -> word.isEmpty() || Numbers.isNumber(word));
      if (numeric && gap > 0) {
        throw source.error(
            gap,
            "is empty, but each row is a step. Fill it in, or remove it if no step is missing");
      }
      if (!numeric) {
        requireOrder(source, number, cells);
      }
      inData |= numeric;
      gap = inData ? gap : 0;
    }
    return text;
  }

  private void requireOrder(MatrixSource source, int line, List<String> cells) {
    List<String> named = cells.stream().filter(labels::contains).toList();
    if (named.size() == labels.size() && named.containsAll(labels) && !named.equals(labels)) {
      throw source.error(
          line, "has its columns in another order than " + String.join(", ", labels));
    }
  }
}
