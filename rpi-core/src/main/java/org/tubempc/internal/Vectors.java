package org.tubempc.internal;

import java.util.Arrays;

/**
 * Vector kernels. Element-wise loops index every array alike and from zero, which is the form that
 * the JIT vectorises.
 */
public final class Vectors {
  private static final double[] ZEROS = new double[1_024];

  /** Looking at so many entries one by one takes about as long as a call that skips zeros. */
  private static final int STRETCH = 24;

  private Vectors() {}

  /** Returns a . b over the length of a. */
  public static double dot(double[] a, double[] b) {
    // For a plant of a few states, starting a loop would take longer than the sum.
    return switch (a.length) {
      case 0 -> 0;
      case 1 -> a[0] * b[0];
      case 2 -> a[0] * b[0] + a[1] * b[1];
      case 3 -> a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
      case 4 -> a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
      default -> longDot(a, b);
    };
  }

  private static double longDot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** Returns a . b over a prefix. Four sums hide the latency of addition on long vectors. */
  public static double dot(double[] a, double[] b, int length) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i < length - 3; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < length; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Returns the product of two stretches, which begin at the given positions. */
  public static double dot(double[] a, int fromA, double[] b, int fromB, int length) {
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i < length - 1; i += 2) {
      even += a[fromA + i] * b[fromB + i];
      odd += a[fromA + i + 1] * b[fromB + i + 1];
    }
    return even + odd + (i < length ? a[fromA + i] * b[fromB + i] : 0);
  }

  /** Returns |a| . |b|, the size that the rounding error of a . b is relative to. */
  public static double absDot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += Math.abs(a[i] * b[i]);
    }
    return sum;
  }

  /** Adds factor * x to a prefix of y. */
  public static void addScaled(double factor, double[] x, int length, double[] y) {
    for (int i = 0; i < length; i++) {
      y[i] += factor * x[i];
    }
  }

  /** Adds factor * x to y, over the length of x. */
  public static void addScaled(double factor, double[] x, double[] y) {
    addScaled(factor, x, x.length, y);
  }

  /** Writes factor * x to y, which may be x. */
  public static void scale(double factor, double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] = factor * x[i];
    }
  }

  /**
   * Sets entries that are about to underflow to zero. In a long series a fast mode reaches the
   * subnormal numbers and stays there, which makes arithmetic a hundred times slower.
   */
  public static void flushToZero(double[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] = Math.abs(x[i]) < 1e-280 ? 0 : x[i];
    }
  }

  /** Returns factor * x. */
  public static double[] scaled(double factor, double[] x) {
    double[] y = new double[x.length];
    scale(factor, x, y);
    return y;
  }

  /** Returns -x, without negative zeros. */
  public static double[] negated(double[] x) {
    double[] y = new double[x.length];
    Arrays.setAll(y, i -> 0 - x[i]);
    return y;
  }

  /** Returns a + b. */
  public static double[] plus(double[] a, double[] b) {
    double[] sum = a.clone();
    addScaled(1, b, sum);
    return sum;
  }

  /** Returns a - b. */
  public static double[] minus(double[] a, double[] b) {
    double[] difference = a.clone();
    addScaled(-1, b, difference);
    return difference;
  }

  /** Returns the magnitude of each entry. */
  public static double[] abs(double[] x) {
    return Arrays.stream(x).map(Math::abs).toArray();
  }

  /** Returns the element-wise product. */
  public static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    Arrays.setAll(product, i -> a[i] * b[i]);
    return product;
  }

  /** Returns the element-wise reciprocal. */
  public static double[] reciprocal(double[] x) {
    double[] result = new double[x.length];
    Arrays.setAll(result, i -> 1 / x[i]);
    return result;
  }

  /** Returns the Euclidean length. */
  public static double norm(double[] x) {
    return Math.sqrt(dot(x, x));
  }

  /** Returns x at length 1, or zero if it is zero. */
  public static double[] unit(double[] x) {
    double largest = maxAbs(x);
    double[] moderate = largest == 0 ? x : scaled(1 / largest, x);
    return scaled(largest == 0 ? 0 : 1 / norm(moderate), moderate);
  }

  /** Returns the largest magnitude of an entry. */
  public static double maxAbs(double[] x) {
    double largest = 0;
    for (double value : x) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  /** Returns the position of the first largest entry above a threshold in a prefix, or -1. */
  public static int largestAbove(double threshold, double[] values, int length) {
    int position = -1;
    // A loop that only searches is twice as fast as one that also keeps a record.
    for (int i = firstAbove(threshold, values, 0, length);
        i < length;
        i = firstAbove(values[i], values, i + 1, length)) {
      while (i + 1 < length && values[i + 1] > values[i]) {
        i++;
      }
      position = i;
    }
    return position;
  }

  /** As {@link #largestAbove}, for entries that are mostly zero and a threshold of zero or more. */
  public static int largestOfFew(double threshold, double[] values, int length) {
    int position = -1;
    double largest = threshold;
    for (int i = skipZeros(values, 0, length); i < length; i = skipZeros(values, i, length)) {
      for (int end = Math.min(length, i + STRETCH); i < end; i++) {
        if (values[i] > largest) {
          largest = values[i];
          position = i;
        }
      }
    }
    return position;
  }

  /** Returns whether a prefix has only zeros. */
  public static boolean isZero(double[] values, int length) {
    for (int i = skipZeros(values, 0, length); i < length; i = skipZeros(values, i, length)) {
      for (int end = Math.min(length, i + STRETCH); i < end; i++) {
        if (values[i] != 0) {
          return false;
        }
      }
    }
    return true;
  }

  // The JIT compares arrays a vector at a time, which it does for no search that we could write.
  private static int skipZeros(double[] values, int from, int to) {
    int count = Math.min(to - from, ZEROS.length);
    if (count <= STRETCH) {
      return from;
    }
    int zeros = Arrays.mismatch(values, from, from + count, ZEROS, 0, count);
    return from + (zeros < 0 ? count : zeros);
  }

  private static int firstAbove(double threshold, double[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      if (values[i] > threshold) {
        return i;
      }
    }
    return to;
  }

  /** Returns the positions of some keys by ascending key. Equal keys keep their order. */
  public static int[] ascendingOrder(double[] keys) {
    int[] order = new int[keys.length];
    for (int i = 0; i < order.length; i++) {
      order[i] = i;
    }
    // Merging the runs that are there already takes linear time for the normals of a polygon.
    for (int from = 0, to; from < order.length; from = to) {
      for (to = from + 1; to < order.length && keys[to] < keys[to - 1]; ) {
        to++;
      }
      for (int i = from; i < to; i++) {
        order[i] = from + to - 1 - i;
      }
    }
    while (endOfRun(keys, order, 0) < order.length) {
      order = mergeRuns(keys, order);
    }
    return order;
  }

  private static int endOfRun(double[] keys, int[] order, int from) {
    int end = Math.min(from + 1, order.length);
    while (end < order.length && !(keys[order[end]] < keys[order[end - 1]])) {
      end++;
    }
    return end;
  }

  private static int[] mergeRuns(double[] keys, int[] order) {
    int[] merged = new int[order.length];
    for (int at = 0; at < order.length; ) {
      int middle = endOfRun(keys, order, at);
      int end = endOfRun(keys, order, middle);
      for (int left = at, right = middle; at < end; at++) {
        boolean fromRight =
            left == middle || (right < end && keys[order[right]] < keys[order[left]]);
        merged[at] = fromRight ? order[right++] : order[left++];
      }
    }
    return merged;
  }

  /** Returns how many entries of an ascending vector are no larger than a key. */
  public static int countUpTo(double key, double[] sorted) {
    int low = 0;
    int high = sorted.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] <= key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Returns sign * e_axis. */
  public static double[] axis(int dimension, int axis, double sign) {
    double[] unit = new double[dimension];
    unit[axis] = sign;
    return unit;
  }

  /** Returns a vector of equal entries. */
  public static double[] filled(int length, double value) {
    double[] result = new double[length];
    Arrays.fill(result, value);
    return result;
  }

  /** Returns a followed by b. */
  public static double[] concat(double[] a, double[] b) {
    double[] joined = Arrays.copyOf(a, a.length + b.length);
    System.arraycopy(b, 0, joined, a.length, b.length);
    return joined;
  }

  /** Copies all of one vector to the start of another. */
  public static void copy(double[] from, double[] to) {
    copy(from, from.length, to);
  }

  /** Copies a prefix of one vector to the start of another. */
  public static void copy(double[] from, int length, double[] to) {
    // For a plant of a few states, the call to the general routine would take longer than the copy.
    if (length < 1 || length > 4) {
      System.arraycopy(from, 0, to, 0, length);
      return;
    }
    to[0] = from[0];
    to[(length - 1) / 2] = from[(length - 1) / 2];
    to[length / 2] = from[length / 2];
    to[length - 1] = from[length - 1];
  }

  /** Returns whether a equals sign * b in every entry, within an absolute tolerance. */
  public static boolean agree(double[] a, double sign, double[] b, double tolerance) {
    for (int i = 0; i < a.length; i++) {
      if (!(Math.abs(a[i] - sign * b[i]) <= tolerance)) {
        return false;
      }
    }
    return true;
  }
}
