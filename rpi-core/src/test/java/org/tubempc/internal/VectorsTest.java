package org.tubempc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.Randoms;

class VectorsTest {
  @Test
  void aCopyOfAnyLengthWritesThatPrefixAndNoMore() {
    double[] from = {1, 2, 3, 4, 5, 6, 7};
    for (int length = 0; length <= from.length; length++) {
      double[] to = new double[from.length];
      Vectors.copy(from, length, to);

      assertThat(to).isEqualTo(Arrays.copyOf(Arrays.copyOf(from, length), from.length));
    }
  }

  @Property(tries = 500, seed = "36")
  void bothSearchesFindTheFirstLargestEntryAmongZeros(@ForAll long seed) {
    var random = new Randoms(seed);
    double[] values = new double[random.between(1, seed % 2 == 0 ? 60 : 3_000)];
    double[] kinds = {-0.0, -1, 0.25, 1, 1, 2, Double.NaN};
    for (int left = random.between(0, 6); left > 0; left--) {
      values[random.between(0, values.length - 1)] = kinds[random.between(0, kinds.length - 1)];
    }
    int length = random.between(values.length * 9 / 10, values.length);
    double threshold = 0.25 * random.between(0, 1);
    int expected =
        IntStream.range(0, length)
            .filter(i -> values[i] > threshold)
            .reduce((first, later) -> values[later] > values[first] ? later : first)
            .orElse(-1);

    assertThat(Vectors.largestOfFew(threshold, values, length)).isEqualTo(expected);
    assertThat(Vectors.largestAbove(threshold, values, length)).isEqualTo(expected);
  }
}
