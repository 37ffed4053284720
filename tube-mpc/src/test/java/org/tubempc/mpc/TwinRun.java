package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** Java and C, each in a closed loop of its own, under the same disturbances and changes. */
final class TwinRun {
  private static final double TOLERANCE = 1e-8;

  ControlStatus status;
  private final RandomPlant plant;
  private final TubeDesign design;
  private final LinearSystem system;
  private final TubeMpc java;
  private final CompiledController c;
  private final Random random;

  private final double[] largest;
  private ConvexSet disturbance;
  private Loop ofJava;
  private Loop ofC;
  private double[] load;

  TwinRun(RandomPlant plant, TubeDesign design, CompiledController c, Random random) {
    this.plant = plant;
    this.design = design;
    this.c = c;
    this.random = random;
    system = design.system();
    java = design.newController();
    largest = new double[plant.m];
  }

  void start(double[] state) {
    java.reset(design);
    c.call("init");
    double[] x = state.clone();
    load = system.measuredCenter();
    disturbance = design.disturbance();

    if (plant.measured != null) {
      java.setEstimate(state);
      c.call("estimate", state);
      Vectors.addScaled(1, Plants.vertex(random, plant.initialError), x);
    }
    ofJava = new Loop(x);
    ofC = new Loop(x);
    if (random.nextInt(4) == 0) {
      assertThat(c.call("prepare", state) == 0).as("prepared").isEqualTo(java.prepare(state));
    }
  }

  /** Takes a step in both, and returns whether it was guaranteed. */
  boolean step() {
    double[] noise = plant.noise == null ? new double[plant.n] : Plants.vertex(random, plant.noise);
    double[] u = new double[plant.m];
    status = java.step(ofJava.measured(noise), u);
    assertThat(c.step(ofC.measured(noise))).isEqualTo(status);
    assertThat(c.guaranteed).as("guaranteed").isEqualTo(java.guaranteed());
    if (design.disturbance() instanceof Box) {
      assertThat(c.exceeded).as("exceeded").isEqualTo(java.disturbanceExceeded());
    }
    for (int j = 0; j < u.length; j++) {
      largest[j] = Math.max(largest[j], Math.abs(u[j] - plant.point[plant.n + j]));
      assertThat(c.u[j])
          .as("input when %s", status)
          .isCloseTo(u[j], within(TOLERANCE * rangeOf(j)));
    }

    double[] w = new double[plant.n];
    disturbance.supportPoint(Plants.gaussian(random, plant.n), w);
    ofJava.move(u, w);
    ofC.move(c.u, w);
    return c.guaranteed;
  }

  /** An input without two real bounds has the range of the others, or that which it has used. */
  private double rangeOf(int input) {
    double range = plant.upper[plant.n + input] - plant.lower[plant.n + input];
    double unit = plant.unit[plant.n + input];
    return range < 1e8 * unit ? range : Math.max(10 * unit, 2 * largest[input]);
  }

  /** At times changes the measured disturbance, the references or W, in both. */
  void stir(Trials trials) {
    if (plant.loadRange != null && random.nextBoolean()) {
      load =
          Vectors.scaled(random.nextInt(20) == 0 ? 1.5 : 1, Plants.vertex(random, plant.loadRange));
      java.setMeasuredDisturbance(load);
      c.call("measured", load);
    }
    if (plant.tracked != null && random.nextInt(6) == 0) {
      double size = Math.pow(10, random.nextDouble(-1, 2));
      double[] references =
          DoubleStream.generate(() -> plant.outputAtPoint() + size * random.nextGaussian())
              .limit(random.nextBoolean() ? 1 : random.nextInt(2, 30))
              .toArray();
      if (references.length == 1) {
        java.setReference(references);
      } else {
        java.setPreview(Matrices.transpose(new double[][] {references}));
      }
      assertThat(c.call(references.length == 1 ? "reference" : "preview", references)).isZero();
    }
    if (random.nextInt(12) == 0) {
      announce(trials);
    }
  }

  private void announce(Trials trials) {
    double scale = random.nextInt(5) == 0 ? 1e7 : random.nextDouble(0.3, 2);
    Box around = plant.disturbance;
    double[] factors = random.doubles(plant.n, 0.8, 1.2).map(factor -> scale * factor).toArray();
    Box box =
        Box.of(Vectors.times(around.lower(), factors), Vectors.times(around.upper(), factors));
    // Only where the certificate of the export has room does an anytime update keep it, as C does.
    if (c.announce(box) == 0) {
      assertThat(java.updateDisturbanceAnytime(box).accepted()).as("accepted").isTrue();
      disturbance = box;
      trials.countIf(true, "accepted");
    } else {
      Box hopeless = Box.symmetric(Vectors.scaled(1e30, plant.states(plant.unit)));
      assertThat(c.announce(hopeless)).isEqualTo(1);
      assertThat(java.updateDisturbanceAnytime(hopeless).accepted()).as("accepted").isFalse();
      trials.countIf(true, "rejected");
    }
  }

  private final class Loop {
    private final Deque<double[]> onTheirWay = new ArrayDeque<>();
    private final double[] x;

    Loop(double[] start) {
      x = start.clone();
      IntStream.range(0, plant.delay).forEach(k -> onTheirWay.add(system.operatingInput()));
    }

    double[] measured(double[] noise) {
      return Vectors.plus(plant.measured == null ? x : Matrices.times(plant.measured, x), noise);
    }

    void move(double[] input, double[] w) {
      onTheirWay.add(input.clone());
      system.predict(x.clone(), onTheirWay.remove(), load, x);
      Vectors.addScaled(1, w, x);
    }
  }
}
