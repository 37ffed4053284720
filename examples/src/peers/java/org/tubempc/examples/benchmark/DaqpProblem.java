package org.tubempc.examples.benchmark;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The recorded QPs in DAQP's order. A row on one variable is a simple bound, and DAQP wants those
 * rows and their variables first.
 */
final class DaqpProblem {
  private static final double NO_BOUND = 1e30;

  private final Episodes episodes;
  private final int simpleBounds;

  /** Our index of each of DAQP's variables, and of each of its rows. */
  private final int[] variables;

  private final int[] rows;

  DaqpProblem(Episodes episodes) {
    this.episodes = episodes;
    Map<Integer, Integer> boundOfVariable = new LinkedHashMap<>();
    for (int i = 0; i < episodes.rows.length; i++) {
      double[] row = episodes.rows[i];
      int[] used = IntStream.range(0, row.length).filter(j -> row[j] != 0).toArray();
      if (used.length == 1) {
        boundOfVariable.putIfAbsent(used[0], i);
      }
    }
    simpleBounds = boundOfVariable.size();
    variables = startingWith(List.copyOf(boundOfVariable.keySet()), episodes.rows[0].length);
    rows = startingWith(List.copyOf(boundOfVariable.values()), episodes.rows.length);
  }

  private static int[] startingWith(List<Integer> first, int count) {
    return IntStream.concat(first.stream().mapToInt(Integer::intValue), IntStream.range(0, count))
        .distinct()
        .toArray();
  }

  /** Returns the arguments of {@code daqp_replay.c}. */
  List<String> sizes() {
    return IntStream.of(
            variables.length,
            simpleBounds,
            rows.length - simpleBounds,
            episodes.programs.size(),
            episodes.length)
        .mapToObj(Integer::toString)
        .toList();
  }

  /** Returns its input. */
  byte[] data() {
    int entries =
        (rows.length - simpleBounds) * variables.length
            + 2 * rows.length * episodes.programs.size();
    ByteBuffer data = ByteBuffer.allocate(entries * Double.BYTES).order(ByteOrder.nativeOrder());
    for (int i = simpleBounds; i < rows.length; i++) {
      Arrays.stream(ordered(episodes.rows[rows[i]])).forEach(data::putDouble);
    }
    for (Episodes.Qp program : episodes.programs) {
      putBounds(program.upper(), program.lower(), data);
      putBounds(program.lower(), program.upper(), data);
    }
    return data.array();
  }

  /** Dividing a simple bound by a negative entry swaps its sides. */
  private void putBounds(double[] side, double[] otherSide, ByteBuffer data) {
    for (int i = 0; i < rows.length; i++) {
      double entry = i < simpleBounds ? episodes.rows[rows[i]][variables[i]] : 1;
      double bound = (entry > 0 ? side : otherSide)[rows[i]] / entry;
      data.putDouble(Math.max(-NO_BOUND, Math.min(NO_BOUND, bound)));
    }
  }

  /** Returns a vector of ours in the order of DAQP's variables. */
  double[] ordered(double[] vector) {
    return Arrays.stream(variables).mapToDouble(j -> vector[j]).toArray();
  }
}
