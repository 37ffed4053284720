package org.tubempc.examples.benchmark;

import java.util.Random;
import org.apache.commons.math3.linear.MatrixUtils;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.UpdateResult;

/**
 * A new model for the quadrotor, whose mass changes by up to 15 %, beside a design from scratch.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = 6, time = 1)
public class ModelBenchmark extends Timed {
  private static final int MODELS = 16;

  private TubeMpcBuilder builder;
  private TubeMpc controller;
  private LinearSystem[] models;
  private int call;

  /** Checks that each update leaves a tube within the gap. */
  @Setup
  public void prepare() {
    builder = Workloads.problem("quadrotor").builder();
    controller = builder.build();
    LinearSystem first = controller.design().system();
    models =
        new Random(1)
            .doubles(MODELS, 0.85, 1.15)
            .mapToObj(
                mass ->
                    LinearSystem.of(
                        first.a(),
                        MatrixUtils.createRealMatrix(first.b()).scalarMultiply(1 / mass).getData()))
            .toArray(LinearSystem[]::new);
    for (int k = 0; k < MODELS; k++) {
      if (!update().accepted() || !(controller.gap() <= 0.01)) {
        throw new IllegalStateException("the gap is " + controller.gap());
      }
    }
  }

  /** Begun from the design before. */
  @Benchmark
  public UpdateResult update() {
    return controller.updateSystem(models[call++ % MODELS]);
  }

  /** From the matrices to a controller. */
  @Benchmark
  public TubeMpc fromScratch() {
    return builder.system(models[call++ % MODELS]).build();
  }
}
