package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.RpiSolver;
import org.tubempc.sets.Box;

/**
 * The invariant set on given normals. Each call has another W, and includes the certificate check.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class SetBenchmark extends Timed {
  @Param({"K1-6", "K1-20", "K1-48", "K2-20", "K2-60", "K2-172", "K2-1720", "cart-pole"})
  public String name;

  private SetCase problem;
  private Box[] shapes;
  private RpiSolver solver;
  private double[] offsets;
  private int call;

  /** Checks that both paths give one answer. */
  @Setup
  public void prepare() {
    problem = new SetCase(name);
    shapes = Workloads.reshaped(problem.disturbance);
    solver = RpiSolver.of(problem.a, problem.normals);
    offsets = solver.solve(problem.disturbance).set().offsets();
    for (Box w : shapes) {
      solver.recompute(w, offsets);
      requireAgreement("the recomputed set", problem.solve(w).offsets(), offsets, 1e-9);
    }
  }

  /** From A, P and W alone. */
  @Benchmark
  public RpiSet fromScratch() {
    return problem.solve(shapes[call++ & (Workloads.SHAPES - 1)]);
  }

  /** On the factors that the last W left. */
  @Benchmark
  public double[] newDisturbance() {
    solver.recompute(shapes[call++ & (Workloads.SHAPES - 1)], offsets);
    return offsets;
  }
}
