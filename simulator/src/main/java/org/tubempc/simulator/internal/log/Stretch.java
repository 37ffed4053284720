package org.tubempc.simulator.internal.log;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;

/** The rows from one index up to, but without, another. They follow each other without a gap. */
public record Stretch(int from, int to) {
  /** Returns the number of rows. */
  public int length() {
    return to - from;
  }

  /** Returns the number of rows in several. */
  public static int rowsIn(List<Stretch> stretches) {
    return stretches.stream().mapToInt(Stretch::length).sum();
  }

  /** Returns the index of each row in several. */
  public static IntStream rowsOf(List<Stretch> stretches) {
    return stretches.stream().flatMapToInt(each -> IntStream.range(each.from, each.to));
  }

  /** Returns what is left of stretches if only some rows are kept. A lone row is no stretch. */
  public static List<Stretch> keeping(List<Stretch> stretches, IntPredicate kept) {
    List<Stretch> parts = new ArrayList<>();
    for (Stretch stretch : stretches) {
      int start = stretch.from;
      for (int k = stretch.from; k <= stretch.to; k++) {
        if (k == stretch.to || !kept.test(k)) {
          if (k - start > 1) {
            parts.add(new Stretch(start, k));
          }
          start = k + 1;
        }
      }
    }
    return parts;
  }

  /** Cuts each stretch into equal pieces of at most some rows. */
  public static List<Stretch> cut(List<Stretch> stretches, int longest) {
    List<Stretch> pieces = new ArrayList<>();
    for (Stretch stretch : stretches) {
      long length = stretch.length();
      long count = (length + longest - 1) / longest;
      for (int i = 0; i < count; i++) {
        pieces.add(
            new Stretch(
                stretch.from + (int) (length * i / count),
                stretch.from + (int) (length * (i + 1) / count)));
      }
    }
    return pieces;
  }

  /**
   * Returns the stretches if they have few enough rows. Else it returns pieces of about that many
   * rows in all: half are those with the highest score, and half are spread evenly.
   */
  public static List<Stretch> sample(
      List<Stretch> stretches, int rows, int longest, ToDoubleFunction<Stretch> score) {
    if (rowsIn(stretches) <= rows) {
      return stretches;
    }
    List<Stretch> pieces = cut(stretches, longest);
    int count = Math.max(2, (int) ((long) pieces.size() * rows / rowsIn(stretches)));
    int[] order = Vectors.ascendingOrder(pieces.stream().mapToDouble(score).toArray());
    var chosen = new BitSet();
    for (int i = 0; i < count / 2; i++) {
      chosen.set(order[order.length - 1 - i]);
    }
    int spread = count - count / 2;
    for (int i = 0; i < spread; i++) {
      chosen.set((int) ((i + 0.5) * pieces.size() / spread));
    }
    return chosen.stream().mapToObj(pieces::get).toList();
  }
}
