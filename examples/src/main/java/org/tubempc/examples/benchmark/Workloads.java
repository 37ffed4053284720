package org.tubempc.examples.benchmark;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.network.Network;
import org.tubempc.mpc.network.NetworkBuilder;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.Problem;

/** The plants and disturbance sets that the benchmarks share. */
final class Workloads {
  static final int SHAPES = 64;

  private Workloads() {}

  static Problem problem(String name) {
    return Problem.read(file(name + ".yaml"));
  }

  static Path file(String name) {
    return Path.of(System.getProperty("tubempc.problems", "problems"), name);
  }

  /** Returns boxes whose sides are each moved by up to 30 %, so that no two have one shape. */
  static Box[] reshaped(ConvexSet set) {
    Box box = set.boundingBox();
    var random = new Random(1);
    UnaryOperator<double[]> move =
        side -> Arrays.stream(side).map(bound -> bound * random.nextDouble(0.7, 1.3)).toArray();
    return Stream.generate(() -> Box.of(move.apply(box.lower()), move.apply(box.upper())))
        .limit(SHAPES)
        .toArray(Box[]::new);
  }

  /** Unit masses between unit springs, sampled at 0.5 s, with a force on every other one. */
  static TubeMpcBuilder massChain(int states) {
    int masses = states / 2;
    double[][] a = new double[states][states];
    double[][] b = new double[states][masses / 2];
    for (int i = 0; i < masses; i++) {
      a[i][masses + i] = 1;
      for (int j = Math.max(0, i - 1); j <= Math.min(masses - 1, i + 1); j++) {
        a[masses + i][j] = i == j ? -2 : 1;
      }
      b[masses + i][i / 2] = i % 2 == 0 ? 1 : 0;
    }
    double[] kicks = IntStream.range(0, states).mapToDouble(j -> j < masses ? 0 : 0.005).toArray();
    return TubeMpc.builder(LinearSystem.sampled(a, b, 0.5))
        .stateLimits(cube(states, 4))
        .inputLimits(cube(masses / 2, 0.5))
        .disturbance(Box.symmetric(kicks))
        .cost(1, 1)
        .horizon(30);
  }

  private static Box cube(int dimension, double halfWidth) {
    return Box.symmetric(DoubleStream.generate(() -> halfWidth).limit(dimension).toArray());
  }

  /**
   * Carts in a row, each tied to the next by a spring and a damper. The middle one is unplugged.
   */
  static NetworkDesign cartChain(int carts) {
    TubeDesign cart = problem("carts").networkDesign().standaloneDesign("cart1");
    double[][] pull = {{0, 0}, {0.0125, 0.005}};
    double[][] own = {{0, 0}, {-0.0125, -0.005}};
    NetworkBuilder chain = Network.builder();
    for (int i = 0; i < carts; i++) {
      if (i == carts / 2) {
        chain.unpluggedSubsystem(cartName(i), cart);
      } else {
        chain.subsystem(cartName(i), cart);
      }
      if (i > 0) {
        chain
            .coupling(cartName(i - 1), cartName(i), pull, own)
            .coupling(cartName(i), cartName(i - 1), pull, own);
      }
    }
    return chain.design();
  }

  static String cartName(int index) {
    return "cart" + index;
  }
}
