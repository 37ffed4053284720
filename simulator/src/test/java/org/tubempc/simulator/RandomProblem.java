package org.tubempc.simulator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.output.Json;

/**
 * A problem file with a random plant in odd units, and random features and events. Its limits are
 * about one unit from the operating point, and its runs press on them.
 */
final class RandomProblem {
  private final Random random;
  private final int n;
  private final int m;
  private final double unit;
  private final double[] rest;
  private final int steps;
  private final Json file = new Json();
  private final Json system = new Json();
  private final Json limits = new Json();
  private final Json simulation = new Json();
  private final List<Json> events = new ArrayList<>();

  RandomProblem(int seed) {
    random = new Random(new Random(seed).nextLong());
    n = 1 + random.nextInt(3);
    m = 1 + random.nextInt(2);
    unit = Math.pow(10, random.nextInt(7) - 3);
    rest = vector(n, oneIn(3) ? 1e4 * unit : 0);
    steps = oneIn(12) ? 1700 : 30;
    file.put("system", system).put("constraints", limits).put("simulation", simulation);
    drawPlant();
    drawSensor();
    drawSignals();
    drawUpdates();
    simulation
        .put("initialState", Vectors.plus(rest, vector(n, 0.7 * unit)))
        .put("start", oneIn(4) ? "any" : "feasible")
        .put("steps", steps)
        .put("runs", steps < 100 && oneIn(3) ? 4 : 1)
        .put("sampling", List.of("uniform", "vertex", "worst-case").get(random.nextInt(3)))
        .put("events", events);
    if (oneIn(3)) {
      drawModels();
    }
  }

  private void drawModels() {
    system.put("models", Stream.generate(this::model).limit(1 + random.nextInt(3)).toList());
    if (oneIn(3)) {
      event(anyStep()).put("system", new Json().put("models", List.of(model(), model())));
    }
    if (oneIn(4)) {
      simulation.put("trueSystem", model());
    }
  }

  private Json model() {
    return new Json()
        .put("A", Matrices.plus((double[][]) system.get("A"), matrix(n, n, 0.01)))
        .put("B", Matrices.scale(random.nextDouble(0.95, 1.05), (double[][]) system.get("B")))
        .put("offset", vector(n, 0.01 * unit));
  }

  private void drawPlant() {
    double[][] a = Matrices.plusScaled(matrix(n, n, 0.6 / n), 0.5, Matrices.identity(n));
    system
        .put("A", a)
        .put("B", matrix(n, m, unit))
        .put("inputDelay", Math.max(0, random.nextInt(6) - 2))
        .put("operatingPoint", new Json().put("state", rest).put("input", new double[m]));
    limits.put("state", n > 1 && oneIn(5) ? cutBox() : around(rest, unit));
    limits.put("input", around(new double[m], 2));
    if (oneIn(4)) {
      limits.put("inputRate", around(new double[m], 1.5));
    }
    if (oneIn(6)) {
      limits.put(
          "soft",
          new Json().put("state", around(rest, 0.5 * unit)).put("weight", 10 / unit / unit));
    }
    file.put("disturbance", disturbance(0.02))
        .put("cost", new Json().put("Q", 1 / (unit * unit)).put("R", 1))
        .put("horizon", 4 + random.nextInt(8))
        .put(
            "tube",
            oneIn(2)
                ? new Json().put("shape", "growing")
                : new Json().put("anchor", oneIn(3) ? "propagated" : "optimized"));
    if (oneIn(4)) {
      event(0).put("cost", new Json().put("Q", 5 / (unit * unit)).put("R", 1));
    }
    if (oneIn(6)) {
      event(anyStep())
          .put("system", new Json().put("A", Matrices.scale(0.97, a)).put("B", system.get("B")));
    }
  }

  private void drawSensor() {
    if (oneIn(3)) {
      Json sensor = new Json().put("C", matrix(1 + random.nextInt(n), n, 1));
      int outputs = ((double[][]) sensor.get("C")).length;
      sensor.put("noise", around(new double[outputs], 0.01 * unit));
      file.put(
          "measurement",
          oneIn(2) ? sensor.put("initialError", around(new double[n], 0.04 * unit)) : sensor);
      if (oneIn(3)) {
        event(anyStep()).put("noise", around(new double[outputs], 0.01 * unit));
      }
    }
  }

  private void drawSignals() {
    if (!oneIn(3)) {
      file.put(
          "tracking",
          new Json()
              .put("C", new double[][] {Vectors.axis(n, 0, 1)})
              .put("weight", 100 / (unit * unit))
              .put("offsetFree", oneIn(3)));
      for (int step : new int[] {0, anyStep()}) {
        event(step).put("reference", new double[] {rest[0] + (oneIn(2) ? 2 : -2) * unit});
      }
    }
    int kind = random.nextInt(4);
    Json measured = new Json().put("E", matrix(n, 1, 0.05 * unit));
    if (kind == 0) {
      file.put(
          "measuredDisturbance", measured.put("range", box(new double[] {-1}, new double[] {0.5})));
      IntStream.range(0, 4)
          .forEach(k -> event(anyStep()).put("measured", new double[] {oneIn(2) ? -1 : 0.5}));
    } else if (kind == 1) {
      file.put("measuredDisturbance", measured.put("forecastError", around(new double[1], 0.2)));
      IntStream.of(0, anyStep()).forEach(step -> event(step).put("forecast", matrix(20, 1, 1)));
    }
  }

  private void drawUpdates() {
    if (oneIn(3)) {
      event(anyStep()).put("disturbance", disturbance(oneIn(2) ? 0.005 : 0.04));
    }
    if (oneIn(5)) {
      event(anyStep()).put("constraints", new Json().put("state", around(rest, 1.1 * unit)));
    } else if (oneIn(3) && !limits.toString().contains("\"F\"")) {
      double[][] upper =
          IntStream.range(0, 25)
              .mapToObj(row -> entries(n, j -> rest[j] + (row > 12 && row < 20 ? 0.6 : 2) * unit))
              .toArray(double[][]::new);
      event(oneIn(2) ? 0 : anyStep())
          .put(
              "schedule",
              new Json()
                  .put(
                      "state",
                      new Json().put("upper", Arrays.copyOfRange(upper, random.nextInt(14), 25))));
    }
    if (oneIn(3)) {
      int step = oneIn(4) ? steps - 1 : anyStep();
      event(step)
          .put("trueDisturbance", disturbance(List.of(0.03, 0.2, 1.5).get(random.nextInt(3))));
    }
  }

  private Json disturbance(double size) {
    double[] middle = vector(n, oneIn(3) ? size * unit : 0);
    return oneIn(4)
        ? new Json().put("center", middle).put("generators", matrix(2, n, 0.7 * size * unit))
        : around(middle, size * unit);
  }

  /** Returns a box with one corner cut off, as half-spaces. */
  private Json cutBox() {
    double[][] axes = Matrices.identity(n);
    double[][] f = Matrices.above(Matrices.above(axes, Matrices.scale(-1, axes)), matrix(1, n, 1));
    return new Json()
        .put("F", f)
        .put("g", entries(f.length, i -> Vectors.dot(f[i], rest) + (i < 2 * n ? 1 : 0.6) * unit));
  }

  private Json around(double[] middle, double size) {
    return box(
        entries(middle.length, j -> middle[j] - size * random.nextDouble(0.8, 1.2)),
        entries(middle.length, j -> middle[j] + size * random.nextDouble(0.8, 1.2)));
  }

  private static Json box(double[] lower, double[] upper) {
    return new Json().put("lower", lower).put("upper", upper);
  }

  private Json event(int step) {
    events.add(new Json().put("step", step));
    return events.get(events.size() - 1);
  }

  private int anyStep() {
    return 1 + random.nextInt(steps - 1);
  }

  private boolean oneIn(int count) {
    return random.nextInt(count) == 0;
  }

  private static double[] entries(int length, IntToDoubleFunction entry) {
    return IntStream.range(0, length).mapToDouble(entry).toArray();
  }

  private double[] vector(int length, double size) {
    return entries(length, j -> size * random.nextDouble(-1, 1));
  }

  private double[][] matrix(int rows, int columns, double size) {
    return Stream.generate(() -> vector(columns, size)).limit(rows).toArray(double[][]::new);
  }

  /** Returns the size of the states' limits. */
  double unit() {
    return unit;
  }

  @Override
  public String toString() {
    return file.toString();
  }
}
