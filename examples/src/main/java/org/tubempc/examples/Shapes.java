package org.tubempc.examples;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.Problem;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;

/** Compares how far the two shapes of a tube reach, and what they cost, on the shipped plants. */
public final class Shapes {
  private static final int RAYS = 100;
  private static final int BISECTIONS = 20;
  private static final int RUNS = 200;
  private static final double HEAVY = 0.8;

  private Shapes() {}

  /** Prints the table. It takes the folder of the problem files. */
  public static void main(String[] args) {
    Path folder = Path.of(args.length > 0 ? args[0] : "examples/problems");
    System.out.println(
        "| growing over rigid | reach | reach at four fifths of the largest W | cost |\n|---|---|---|---|");
    for (String name : List.of("double-integrator", "cart-pole", "quadrotor", "masses")) {
      Problem problem = Problem.read(folder.resolve(name + ".yaml"));
      TubeDesign file = problem.builder().design();
      Box w = file.disturbance().boundingBox();
      double scale = HEAVY * file.largestScale();
      Box heavy = Box.of(times(scale, w.lower()), times(scale, w.upper()));
      System.out.printf(
          Locale.ROOT,
          "| %s | %.2f | %.2f | %.2f |%n",
          name,
          reachRatio(file, w),
          reachRatio(file, heavy),
          cost(problem, regulator(file, Shape.GROWING, w))
              / cost(problem, regulator(file, Shape.RIGID, w)));
    }
  }

  /**
   * Returns a file's plant, limits, cost and horizon with another tube, and the defaults for it.
   */
  public static TubeDesign regulator(TubeDesign file, Shape shape, ConvexSet w) {
    return TubeMpc.builder(file.system())
        .limits(file.limits())
        .cost(file.stateWeight(), file.inputWeight())
        .horizon(file.horizon())
        .disturbance(w)
        .shape(shape)
        .design();
  }

  private static double cost(Problem problem, TubeDesign design) {
    return Simulation.of(design)
        .initialState(problem.initialState())
        .runs(RUNS)
        .sampling(Sampling.VERTEX)
        .run()
        .meanCost();
  }

  /** Returns the mean ratio of the farthest starts with a plan, along random rays. */
  static double reachRatio(TubeDesign file, Box w) {
    TubeMpc rigid = regulator(file, Shape.RIGID, w).newController();
    TubeMpc growing = regulator(file, Shape.GROWING, w).newController();
    Box limits = file.limits().get(LimitKind.STATE).orElseThrow().boundingBox();
    var random = new Random(1);
    double sum = 0;
    for (int k = 0; k < RAYS; k++) {
      double[] ray =
          Arrays.stream(limits.upper())
              .map(bound -> (Double.isFinite(bound) ? bound : 1) * random.nextGaussian())
              .toArray();
      sum += reach(growing, ray) / reach(rigid, ray);
    }
    return sum / RAYS;
  }

  private static double reach(TubeMpc controller, double[] ray) {
    double inside = 0;
    double step = 16;
    for (int k = 0; k < BISECTIONS; k++) {
      inside += controller.findObstacle(times(inside + step, ray), 0).isEmpty() ? step : 0;
      step /= 2;
    }
    return inside;
  }

  private static double[] times(double factor, double[] vector) {
    return Arrays.stream(vector).map(entry -> factor * entry).toArray();
  }
}
