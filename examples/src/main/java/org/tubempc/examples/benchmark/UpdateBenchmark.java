package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;

/**
 * The whole update: set, certificate check, tightening and terminal set, for a W of another shape.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class UpdateBenchmark extends Timed {
  @Param({"double-integrator", "quadrotor"})
  public String name;

  private TubeMpc controller;
  private Box[] shapes;
  private int call;

  /** Checks each update against a design from scratch on the same normals. */
  @Setup
  public void prepare() {
    TubeDesign design = Workloads.problem(name).builder().design();
    controller = design.newController();
    shapes = Workloads.reshaped(design.disturbance());
    TubeMpcBuilder fresh = design.toBuilder().normals(Normals.of(design.invariantSet().normals()));
    for (Box w : shapes) {
      update();
      controller.reset();
      requireAgreement(
          "the update",
          fresh.disturbance(w).design().invariantSet().offsets(),
          controller.design().invariantSet().offsets(),
          1e-9);
    }
  }

  /** To the smallest set. */
  @Benchmark
  public UpdateResult update() {
    return accepted(controller.updateDisturbance(shapes[call++ & (Workloads.SHAPES - 1)]));
  }

  /** To the first valid set. */
  @Benchmark
  public UpdateResult anytime() {
    return accepted(controller.updateDisturbanceAnytime(shapes[call++ & (Workloads.SHAPES - 1)]));
  }

  private static UpdateResult accepted(UpdateResult result) {
    if (!result.accepted()) {
      throw new IllegalStateException(result.reason());
    }
    return result;
  }
}
