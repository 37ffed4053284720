package org.tubempc.mpc.internal.runtime;

import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.sets.ConvexSet;

/** Drives a spare controller through easy, hard and infeasible states, and through updates. */
public final class WarmUp {
  private static final int EPISODES = 3_000;
  private static final int STEPS = 12;
  private static final long TIME_LIMIT = TimeUnit.SECONDS.toNanos(2);

  /** The states of an automatic horizon stay near enough for plans of this many stages. */
  private static final int AUTOMATIC_STAGES = 30;

  private final Model model;
  private final @Nullable Observer observer;
  private final ConvexSet disturbance;
  private final Updater updater;
  private final ControlLoop loop;

  private WarmUp(Design design, Redesign redesign) {
    Horizon horizon = design.structure().settings().horizon();
    model = design.model();
    observer = design.structure().error().observer();
    disturbance = design.uncertainty().disturbance();
    var shorter = new Horizon(Math.min(AUTOMATIC_STAGES, horizon.stages()), true);
    updater =
        new Updater(horizon.automatic() ? design.withHorizon(shorter, false) : design, redesign);
    loop = new ControlLoop(updater);
  }

  /** Does so for a design that nobody changes, for up to two seconds. */
  public static void run(Design design, Redesign redesign) {
    var warmUp = new WarmUp(design, redesign);
    double reach = 1;
    long start = System.nanoTime();
    for (int episode = 0; episode < EPISODES && System.nanoTime() - start < TIME_LIMIT; episode++) {
      // The starts settle near the edge of the feasible region, where steps work hardest.
      reach = Math.min(1e6, reach * (warmUp.runEpisode(episode, reach) ? 1.1 : 0.5));
    }
  }

  private boolean runEpisode(int episode, double reach) {
    int n = model.states();
    double[] state = Vectors.scaled(reach, Vectors.times(wobble(episode), model.lqr().costSizes()));
    Vectors.addScaled(1, model.originState(), n, state);
    double[] input = new double[model.inputs()];
    double[] w = new double[n];
    loop.reset();
    if (observer != null) {
      loop.setEstimate(state);
    }
    for (int step = 0; step < STEPS; step++) {
      double[] measurement = observer == null ? state : Matrices.times(observer.c(), state);
      if (loop.step(measurement, input) == ControlStep.Source.RECOVERY) {
        return false;
      }
      disturbance.supportPoint(wobble(episode + step), w);
      model.plant().predict(state.clone(), input, model.plant().measuredCenter(), state);
      Vectors.addScaled(1, w, state);
      if (step % 4 == 3) {
        updater.update(null, disturbance, null, loop.design().limits().sets(), false);
      }
    }
    return true;
  }

  private double[] wobble(int phase) {
    return IntStream.range(0, model.states())
        .mapToDouble(j -> Math.sin((phase + 1.0) * (j + Math.PI / 2)))
        .toArray();
  }
}
