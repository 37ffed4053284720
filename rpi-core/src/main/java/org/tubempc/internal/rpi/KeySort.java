package org.tubempc.internal.rpi;

import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/** Sorts primitive keys together with their indices, in linear time if they come in order. */
final class KeySort {
  private KeySort() {}

  /** Sorts a range by ascending key. */
  static void sort(double[] keys, int[] indices, int from, int to) {
    if (to - from > 1 && keys[from] > keys[to - 1]) {
      for (int low = from, high = to - 1; low < high; low++, high--) {
        swap(keys, indices, low, high);
      }
    }
    // Insertion finishes a range that is nearly sorted. Any other runs out of moves.
    int moves = 4 * (to - from);
    for (int i = from + 1; i < to && moves >= 0; i++) {
      for (int j = i; j > from && keys[j - 1] > keys[j]; j--) {
        swap(keys, indices, j - 1, j);
        moves--;
      }
    }
    if (moves < 0) {
      double[] oldKeys = keys.clone();
      int[] oldIndices = indices.clone();
      var positions = IntArrayList.wrapCopy(IntStream.range(from, to).toArray());
      positions.sortThis((left, right) -> Double.compare(oldKeys[left], oldKeys[right]));
      for (int i = from; i < to; i++) {
        keys[i] = oldKeys[positions.get(i - from)];
        indices[i] = oldIndices[positions.get(i - from)];
      }
    }
  }

  private static void swap(double[] keys, int[] indices, int i, int j) {
    double key = keys[i];
    keys[i] = keys[j];
    keys[j] = key;
    int index = indices[i];
    indices[i] = indices[j];
    indices[j] = index;
  }
}
