package org.tubempc.examples.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tubempc.examples.Shapes;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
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

  /** Gives a controller what is known at the start of a run. */
  final Consumer<TubeMpc> tables;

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
    this(designOf(name), lengthOf(plantOf(name)), controller -> {});
    recordSteps(
        Simulation.of(recordingDesign())
            .initialState(Workloads.problem(plantOf(name)).initialState()),
        runs);
  }

  private Episodes(TubeDesign design, int length, Consumer<TubeMpc> tables) {
    this.design = design;
    this.length = length;
    this.tables = tables;
  }

  /** Records a design from a start, without its QPs. */
  static Episodes from(double[] start, TubeDesign design, int length) {
    var episodes = new Episodes(design, length, controller -> {});
    episodes.recordSteps(Simulation.of(design).initialState(start), StepBenchmark.RUNS);
    return episodes;
  }

  /** Records one whole run of a file that looks ahead, with its QPs or without. */
  static Episodes lookingAhead(String plant, boolean withPrograms) {
    Problem problem = Workloads.problem(plant);
    TubeDesign design = problem.builder().design();
    var episodes = new Episodes(design, problem.simulation(design).steps(), KnownAhead.of(plant));
    episodes.recordSteps(problem.simulation(withPrograms ? episodes.recordingDesign() : design), 1);
    return episodes;
  }

  private static String plantOf(String name) {
    return name.replaceFirst("\\*.*", "");
  }

  private static TubeDesign designOf(String name) {
    TubeMpcBuilder builder = Workloads.problem(plantOf(name)).builder();
    TubeDesign plain = builder.design();
    if (name.endsWith("*N")) {
      return builder.horizon(10 * plain.horizon()).design();
    }
    if (name.endsWith("*r")) {
      return builder.normals(Normals.polygon(10 * plain.invariantSet().rowCount())).design();
    }
    return name.endsWith("*growing")
        ? Shapes.regulator(plain, Shape.GROWING, plain.disturbance())
        : plain;
  }

  private TubeDesign recordingDesign() {
    return design.toBuilder().qpBackend(new Recorder()).design();
  }

  private void recordSteps(Simulation simulation, int runs) {
    simulation
        .steps(length)
        .runs(runs)
        .sampling(Sampling.VERTEX)
        .listener(
            step -> {
              states.add(step.state().clone());
              inputs.add(step.input().clone());
              if (lastProgram != null) {
                programs.add(lastProgram);
              }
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
