package org.tubempc.examples.benchmark;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.examples.Shapes;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.simulator.Problem;

/**
 * A safety filter that passes every input, and the growing tube without it, on the same states. The
 * wanted inputs are those of that tube's MPC, which are safe.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = Timed.WARM_STEP, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class FilterBenchmark extends Timed {
  @Param({"joystick", "quadrotor"})
  public String plant;

  @Param({"true", "false"})
  public boolean withFilter;

  private TubeMpc controller;
  private Replay replay;

  /** Records the MPC's runs, and checks that the filter changes none of their inputs. */
  @Setup
  public void prepare() {
    Problem problem = Workloads.problem(plant);
    TubeDesign file = problem.builder().design();
    TubeDesign growing = Shapes.regulator(file, Shape.GROWING, file.disturbance());
    // The joystick's file starts at the origin, where an MPC has nothing to do.
    Episodes episodes =
        plant.equals("joystick")
            ? Episodes.from(new double[] {-5, 0}, growing, Episodes.lengthOf("double-integrator"))
            : Episodes.from(problem.initialState(), growing, Episodes.lengthOf(plant));
    controller = withFilter ? growing.toBuilder().safetyFilter().build() : growing.newController();
    replay = new Replay(episodes, controller);
    for (int k = 0; k < episodes.states.size(); k++) {
      if (step() != ControlStatus.OPTIMAL || controller.filtered()) {
        throw new IllegalStateException("the input did not pass at step " + k);
      }
    }
  }

  /** One step, with the call that gives the wanted input. */
  @Benchmark
  public ControlStatus step() {
    if (withFilter) {
      controller.setWanted(replay.nextRecordedInput());
    }
    return replay.step();
  }
}
