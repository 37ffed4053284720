package org.tubempc.internal.rpi;

import java.util.Arrays;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.lp.SupportLp;
import org.tubempc.internal.sets.Supports;

/** The iteration q <- c(q) + d from 0, of Rakovic, Kouvaritakis and Cannon (2013). */
public final class FixedPointIteration {
  private static final double SMALLEST_STEP = 1e-6;
  private static final int MOST_ITERATIONS = 1_000_000;

  private FixedPointIteration() {}

  /** Iterates until the Euclidean step is under 1e-6. Writes q, and returns the iteration count. */
  public static int solve(Loop loop, Directions normals, double[] q) {
    var rows = new ScaledRows(normals.rows(), loop.stateScale());
    double[][] targets = Matrices.times(normals.rows(), loop.a());
    double[] d = Supports.along(loop.disturbance(), normals);
    var lp = new SupportLp(loop.dimension());
    var bases = Bases.uniform(q.length, loop.dimension());
    Arrays.fill(q, 0);
    for (int iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
      double[] last = q.clone();
      lp.bind(rows, last);
      double squaredStep = 0;
      for (int i = 0; i < q.length; i++) {
        lp.maximize(targets[i], bases, i);
        lp.save(bases, i);
        q[i] = bases.bound(i, last) + d[i];
        squaredStep += (q[i] - last[i]) * (q[i] - last[i]);
      }
      if (Math.sqrt(squaredStep) < SMALLEST_STEP) {
        return iteration;
      }
    }
    throw new NoSolutionException(
        "the iteration did not settle in " + MOST_ITERATIONS + " steps. Use the method auto");
  }
}
