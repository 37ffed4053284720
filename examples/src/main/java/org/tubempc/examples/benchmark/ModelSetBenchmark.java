package org.tubempc.examples.benchmark;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.simulator.Problem;

/** The quadrotor's growing tube, with all of B uncertain by 20 % and with an exact model. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = Timed.WARM_STEP, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class ModelSetBenchmark extends Timed {
  private static final double FAR = 3.5;

  /** At rest and far away along x, or as in the file. */
  @Param({"far", "file"})
  public String start;

  @Param({"true", "false"})
  public boolean withModels;

  private Replay replay;

  /** Records the controller's own runs. */
  @Setup
  public void prepare() {
    Problem problem = Workloads.problem("quadrotor");
    TubeMpcBuilder builder = problem.builder().shape(Shape.GROWING);
    LinearSystem exact = builder.design().system();
    if (withModels) {
      builder.system(exact.withModels(List.of(withThrust(exact, 0.8), withThrust(exact, 1.2))));
    }
    double[] far = new double[exact.stateCount()];
    far[0] = FAR;
    double[] state = start.equals("far") ? far : problem.initialState();
    replay = Replay.checked(Episodes.from(state, builder.design(), Episodes.lengthOf("quadrotor")));
  }

  private static LinearSystem withThrust(LinearSystem exact, double factor) {
    return LinearSystem.of(
        exact.a(),
        Stream.of(exact.b()).map(row -> MathArrays.scale(factor, row)).toArray(double[][]::new));
  }

  /** One step. The score is the mean over all recorded steps. */
  @Benchmark
  public ControlStatus step() {
    return replay.step();
  }
}
