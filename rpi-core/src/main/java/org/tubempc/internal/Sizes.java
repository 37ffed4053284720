package org.tubempc.internal;

/** Sizes for coordinates that have none of their own, which follow a change of units. */
public final class Sizes {
  private Sizes() {}

  /**
   * Returns the sizes with each zero replaced: by what x+ = Ax carries into that coordinate, or
   * else by what it takes to move another one by its size.
   *
   * @param lastResort the size of a coordinate that A links to none that has one
   */
  public static double[] completed(double[][] a, double[] known, double[] lastResort) {
    double[] size = known.clone();
    for (int j = 0; j < size.length; j++) {
      while (size[j] == 0) {
        if (!spread(a, size, true) && !spread(a, size, false)) {
          size[j] = lastResort[j];
        }
      }
    }
    return size;
  }

  private static boolean spread(double[][] a, double[] size, boolean forwards) {
    double[] before = size.clone();
    boolean progress = false;
    for (int j = 0; j < size.length; j++) {
      double link = 0;
      for (int i = 0; before[j] == 0 && i < size.length; i++) {
        if (before[i] != 0) {
          link =
              Math.max(
                  link, forwards ? Math.abs(a[j][i]) * before[i] : Math.abs(a[i][j]) / before[i]);
        }
      }
      if (link >= Double.MIN_NORMAL && link <= 1 / Double.MIN_NORMAL) {
        size[j] = forwards ? link : 1 / link;
        progress = true;
      }
    }
    return progress;
  }
}
