package org.tubempc.examples.benchmark;

import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;

/** Feeds the recorded QPs to a general solver, which may start hot. */
final class PeerReplay {
  private final String solver;
  private final List<Episodes.Qp> programs;
  private final QpSolver peer;
  private final double[][] solutions;
  private final boolean[] solved;

  /** Hands the matrix to the back end of that name. */
  PeerReplay(Episodes episodes, String solver) {
    this.solver = solver;
    programs = episodes.programs;
    peer = QpBackend.named(solver).newSolver(episodes.rows);
    solutions = new double[programs.size()][episodes.rows[0].length];
    solved = new boolean[solutions.length];
  }

  double[][] solveAll() {
    for (int k = 0; k < solutions.length; k++) {
      solved[k] = peer.solve(programs.get(k).lower(), programs.get(k).upper(), solutions[k]);
    }
    return solutions;
  }

  /** Checks every plan against ours. ojAlgo can give up, or stop short at a costlier plan. */
  void check() {
    for (int k = 0; k < solutions.length; k++) {
      double[] ours = programs.get(k).solution();
      if (!solved[k] && solver.equals("ojalgo")) {
        System.out.println("ojAlgo gave up at step " + k);
      } else if (!solved[k]) {
        throw new IllegalStateException(solver + " failed at step " + k);
      } else if (solver.equals("ojalgo")
          && MathArrays.safeNorm(solutions[k]) > MathArrays.safeNorm(ours) + 1e-12) {
        System.out.println(
            "ojAlgo stopped "
                + MathArrays.distanceInf(ours, solutions[k])
                + " short of the optimum at step "
                + k);
      } else {
        Timed.requireAgreement(solver, ours, solutions[k], 1e-6);
      }
    }
  }
}
