package org.tubempc.internal;

import java.util.ArrayList;
import java.util.List;

/** Temporary vectors for immutable sets, kept per thread so that a support allocates nothing. */
public final class Scratch {
  private static final ThreadLocal<List<double[]>> FREE = ThreadLocal.withInitial(ArrayList::new);

  private Scratch() {}

  /** Returns a vector with any contents. One that is never released is merely collected. */
  public static double[] borrow(int length) {
    List<double[]> free = FREE.get();
    for (int i = free.size() - 1; i >= 0; i--) {
      if (free.get(i).length == length) {
        return free.remove(i);
      }
    }
    return new double[length];
  }

  /** Takes back a borrowed vector. */
  public static void release(double[] vector) {
    FREE.get().add(vector);
  }
}
