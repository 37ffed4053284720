package org.tubempc.examples.benchmark;

import com.google.ortools.Loader;
import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.sets.Box;

/** The paper's LP on a general solver. The model is built outside the timed call. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 3, time = 1)
public class LpPeerBenchmark extends Timed {
  @Param({"K1-6", "K1-20", "K1-48", "K2-20", "K2-60", "K2-172", "cart-pole"})
  public String name;

  @Param({"GLOP", "CLP", "HiGHS"})
  public String solver;

  private SetCase problem;
  private Box[] shapes;
  private int call;
  private Box disturbance;
  private MPSolver model;
  private MPVariable[] c;
  private MPVariable[] d;

  /** Loads the native code. */
  @Setup
  public void prepare() {
    Loader.loadNativeLibraries();
    problem = new SetCase(name);
    shapes = Workloads.reshaped(problem.disturbance);
  }

  /**
   * Builds: max sum (c + d) with c_i &lt;= P_i A xi_i, P xi_i &lt;= c + d, d_i &lt;= P_i omega_i
   * and omega_i in W.
   */
  @Setup(Level.Invocation)
  public void build() {
    disturbance = shapes[call++ & (Workloads.SHAPES - 1)];
    double[][] p = problem.normals.rows().orElseThrow();
    model = MPSolver.createSolver(solver.equals("HiGHS") ? "HIGHS_LP" : solver);
    model.setSolverSpecificParametersAsString(solver.equals("HiGHS") ? "output_flag=false" : "");
    c = free(p.length);
    d = free(p.length);
    for (int i = 0; i < p.length; i++) {
      MPVariable[] xi = free(problem.a.length);
      MPVariable[] omega = new MPVariable[xi.length];
      Arrays.setAll(omega, k -> model.makeNumVar(disturbance.lower(k), disturbance.upper(k), ""));
      addRow(
          0,
          MPSolver.infinity(),
          MatrixUtils.createRealMatrix(problem.a).preMultiply(p[i]),
          xi,
          c[i]);
      addRow(0, MPSolver.infinity(), p[i], omega, d[i]);
      for (int j = 0; j < p.length; j++) {
        addRow(-MPSolver.infinity(), 0, p[j], xi, c[j], d[j]);
      }
      model.objective().setCoefficient(c[i], 1);
      model.objective().setCoefficient(d[i], 1);
    }
    model.objective().setMaximization();
  }

  private MPVariable[] free(int count) {
    return model.makeNumVarArray(count, -MPSolver.infinity(), MPSolver.infinity());
  }

  private void addRow(
      double least, double most, double[] normal, MPVariable[] point, MPVariable... subtracted) {
    MPConstraint row = model.makeConstraint(least, most);
    for (int k = 0; k < normal.length; k++) {
      row.setCoefficient(point[k], normal[k]);
    }
    for (MPVariable variable : subtracted) {
      row.setCoefficient(variable, -1);
    }
  }

  /** One solve. */
  @Benchmark
  public MPSolver.ResultStatus solve() {
    return model.solve();
  }

  /** Checks q = c + d against ours, to the peers' own tolerance. */
  @TearDown(Level.Invocation)
  public void check() {
    double[] q = new double[c.length];
    Arrays.setAll(q, i -> c[i].solutionValue() + d[i].solutionValue());
    requireAgreement(solver, problem.solve(disturbance).offsets(), q, 1e-6);
    model.delete();
  }
}
