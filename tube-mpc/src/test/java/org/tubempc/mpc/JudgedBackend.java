package org.tubempc.mpc;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/**
 * ojAlgo, judged by the optimality condition of a least-distance problem: no feasible point lies
 * nearer the origin than the plane through y. ojAlgo can stop short of that and call it optimal;
 * the dense kernel then answers, and must pass the same judge.
 */
final class JudgedBackend implements QpBackend {
  boolean overruledOjAlgo;

  @Override
  public String name() {
    return "judged";
  }

  @Override
  public QpSolver newSolver(double[][] rows) {
    QpSolver ojAlgo = QpBackend.named("ojalgo").newSolver(rows);
    QpSolver dense = QpBackend.named("active-set").newSolver(rows);
    return (lower, upper, y) -> {
      overruledOjAlgo = !(ojAlgo.solve(lower, upper, y) && isOptimal(rows, lower, upper, y));
      return !overruledOjAlgo || (dense.solve(lower, upper, y) && isOptimal(rows, lower, upper, y));
    };
  }

  // The multipliers of this LP are those of the QP. Its box only keeps it bounded.
  private static boolean isOptimal(double[][] rows, double[] lower, double[] upper, double[] y) {
    double size = 1 + Vectors.norm(y);
    double[][] both = Matrices.above(rows, Matrices.scale(-1, rows));
    double[] slack =
        Vectors.minus(Vectors.concat(upper, Vectors.negated(lower)), Matrices.times(both, y));
    double[][] active =
        IntStream.range(0, slack.length)
            .filter(i -> slack[i] < 1e-11 * size)
            .mapToObj(i -> both[i])
            .toArray(double[][]::new);
    Polytope directions = Box.symmetric(Vectors.filled(y.length, 1)).toPolytope();
    if (active.length > 0) {
      directions = directions.intersect(Polytope.of(active, new double[active.length]));
    }
    return Arrays.stream(slack).allMatch(room -> room > -1e-11 * size)
        && directions.support(Vectors.negated(y)) < 1e-9 * size;
  }
}
