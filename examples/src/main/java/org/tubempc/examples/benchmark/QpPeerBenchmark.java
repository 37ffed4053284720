package org.tubempc.examples.benchmark;

import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;

/** A general solver on the recorded QPs. Only its solves are timed, and it may start hot. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 3, time = 1)
public class QpPeerBenchmark extends Timed {
  @Param({"double-integrator", "cart-pole", "quadrotor", "masses"})
  public String name;

  @Param({"qpoases", "ojalgo"})
  public String solver;

  private List<Episodes.Qp> programs;
  private QpSolver peer;
  private double[][] solutions;
  private boolean[] solved;

  /** Tells the table how many steps one call stands for. */
  static int stepsPerCall(String name, String solver) {
    return Episodes.lengthOf(name) * runs(solver);
  }

  // ojAlgo needs over a minute for all runs of a larger plant, so it gets the first.
  private static int runs(String solver) {
    return solver.equals("ojalgo") ? 1 : StepBenchmark.RUNS;
  }

  /** Hands the matrix to the solver. */
  @Setup
  public void prepare() {
    var episodes = new Episodes(name, runs(solver));
    programs = episodes.programs;
    peer = QpBackend.named(solver).newSolver(episodes.rows);
    solutions = new double[programs.size()][episodes.rows[0].length];
    solved = new boolean[solutions.length];
  }

  /** All recorded steps. */
  @Benchmark
  public double[][] replay() {
    for (int k = 0; k < solutions.length; k++) {
      solved[k] = peer.solve(programs.get(k).lower(), programs.get(k).upper(), solutions[k]);
    }
    return solutions;
  }

  /** Checks every plan against ours. ojAlgo can give up, or stop short at a costlier plan. */
  @TearDown
  public void check() {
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
        requireAgreement(solver, ours, solutions[k], 1e-6);
      }
    }
  }
}
