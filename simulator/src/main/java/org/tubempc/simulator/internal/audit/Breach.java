package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Text;

/**
 * A limit normal . v &lt;= bound that was broken. Its array is shared, and never changed.
 *
 * @param ahead 1 if v is the state that a step led to, and else 0
 * @param firstEntry where v starts in (x, u, y)
 * @param onRate whether v is the change of the input
 * @param value that of normal . v
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Breach(
    int ahead, double[] normal, int firstEntry, boolean onRate, double value, double bound) {
  /** Returns whether an entry of (x, u, y) has a part in the limit. */
  public boolean involves(int entry) {
    int j = entry - firstEntry;
    return j >= 0 && j < normal.length && normal[j] != 0;
  }

  /** Says what happened, given the names of the entries of (x, u, y). */
  public String describe(List<String> labels) {
    double sign = Arrays.stream(normal).allMatch(entry -> entry <= 0) ? -1 : 1;
    String terms =
        IntStream.range(0, normal.length)
            .filter(j -> normal[j] != 0)
            .mapToObj(j -> term(sign * normal[j], labels.get(firstEntry + j)))
            .reduce("", String::concat);
    String sum = (terms.startsWith(" - ") ? "-" : "") + terms.substring(3);
    return Text.format(
        "%s was %s, which is %s beyond the limit %s %s %s",
        sum,
        Text.number(sign * value),
        Text.number(value - bound),
        sum,
        sign > 0 ? "<=" : ">=",
        Text.number(sign * bound));
  }

  private String term(double factor, String label) {
    return (factor < 0 ? " - " : " + ")
        + (Math.abs(factor) == 1 ? "" : Text.number(Math.abs(factor)) + " ")
        + (onRate ? "rate(" + label + ")" : label);
  }
}
