package org.tubempc.examples.benchmark;

import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.tubempc.examples.DoubleIntegrator;
import org.tubempc.mpc.ErrorDynamics;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.RpiSolver;
import org.tubempc.sets.Box;

/** A loop, normals and a first W, by name: K1-48 is the paper's first gain with 48 normals. */
final class SetCase {
  private static final int CHAIN_LENGTH = 16;

  final double[][] a;
  final Normals normals;
  final Box disturbance;

  SetCase(String name) {
    if (name.equals("cart-pole")) {
      ErrorDynamics error = Workloads.problem(name).builder().errorDynamics();
      a = error.a();
      normals =
          Normals.of(
              Arrays.stream(error.watched())
                  .flatMap(row -> Stream.iterate(row, this::image).limit(CHAIN_LENGTH))
                  .toArray(double[][]::new));
      disturbance = error.disturbance().boundingBox();
    } else {
      a = DoubleIntegrator.loop(name.startsWith("K1") ? 1 : 100);
      normals = Normals.polygon(Integer.parseInt(name.substring(3)));
      disturbance = DoubleIntegrator.FIRST_W;
    }
  }

  private double[] image(double[] row) {
    return MatrixUtils.createRealMatrix(a)
        .preMultiply(MatrixUtils.createRealVector(row))
        .unitVector()
        .toArray();
  }

  RpiSet solve(Box w) {
    return RpiSolver.of(a, normals).solve(w).set();
  }
}
