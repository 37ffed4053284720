package org.tubempc.examples.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.examples.Shapes;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;
import org.tubempc.rpi.Normals;
import org.tubempc.simulator.Problem;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;

/** Closed-loop runs under vertex disturbances, recorded so that any solver can replay them. */
final class Episodes {
  /** One QP as a back end sees it, with its solution. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Qp(double[] lower, double[] upper, double[] solution) {}

  final TubeDesign design;
  final int length;
  final List<double[]> states = new ArrayList<>();
  final List<double[]> inputs = new ArrayList<>();
  final List<Qp> programs = new ArrayList<>();
  double[][] rows = new double[0][];
  private @Nullable Qp lastProgram;

  /**
   * Records a plant such as {@code cart-pole}, or with ten times the horizon {@code cart-pole*N},
   * or the normals {@code *r}, or with the tube {@code *growing}.
   */
  Episodes(String name, int runs) {
    String plant = name.replaceFirst("\\*.*", "");
    Problem problem = Workloads.problem(plant);
    TubeMpcBuilder builder = problem.builder();
    TubeDesign plain = builder.design();
    if (name.endsWith("*N")) {
      builder.horizon(10 * plain.horizon());
    } else if (name.endsWith("*r")) {
      builder.normals(Normals.polygon(10 * plain.invariantSet().rowCount()));
    } else if (name.endsWith("*growing")) {
      builder = Shapes.regulator(plain, Shape.GROWING, plain.disturbance()).toBuilder();
    }
    design = builder.design();
    length = lengthOf(plant);
    Simulation.of(builder.qpBackend(new Recorder()).design())
        .initialState(problem.initialState())
        .steps(length)
        .runs(runs)
        .sampling(Sampling.VERTEX)
        .listener(
            step -> {
              states.add(step.state().clone());
              inputs.add(step.input().clone());
              programs.add(Objects.requireNonNull(lastProgram));
            })
        .run();
    programs.replaceAll(this::padded);
  }

  /** Extends a QP to the longest matrix, whose later rows it leaves free. */
  private Qp padded(Qp program) {
    double[] lower = Arrays.copyOf(program.lower, rows.length);
    double[] upper = Arrays.copyOf(program.upper, rows.length);
    Arrays.fill(lower, program.lower.length, rows.length, Double.NEGATIVE_INFINITY);
    Arrays.fill(upper, program.upper.length, rows.length, Double.POSITIVE_INFINITY);
    return new Qp(lower, upper, program.solution);
  }

  /**
   * Returns the steps in a run, which ends before idle steps at the origin could flatter a solver.
   */
  static int lengthOf(String plant) {
    return plant.equals("double-integrator") ? 25 : 60;
  }

  private final class Recorder implements QpBackend {
    @Override
    public String name() {
      return "recorder";
    }

    @Override
    public QpSolver newSolver(double[][] matrix) {
      // The controller adds terminal rows when a plan needs them, and solves again.
      rows = matrix.length > rows.length ? matrix : rows;
      QpSolver dense = QpBackend.named("active-set").newSolver(matrix);
      return (lower, upper, solution) -> {
        boolean solved = dense.solve(lower, upper, solution);
        lastProgram = new Qp(lower.clone(), upper.clone(), solution.clone());
        return solved;
      };
    }
  }
}
