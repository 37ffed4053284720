package org.tubempc.simulator.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Rows;
import org.tubempc.simulator.internal.problem.ControllerSpec;

/**
 * The rows of a log at which a limit was broken. Under output feedback the state is not known. A
 * limit on it is then judged only if it is a combination g'C of the measured outputs, and counts as
 * broken only if no noise can account for the reading.
 */
public final class LimitCheck {
  private static final double TOLERANCE = 1e-8;

  /**
   * A limit, and the rows beyond it.
   *
   * @param worst the most by which its bound was passed
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Breach(String limit, boolean soft, int[] rows, double worst) {}

  private final LoggedPlant plant;
  private final LogData log;
  private final Limits limits;
  private final @Nullable ConvexSet noise;
  private final List<Breach> breaches = new ArrayList<>();
  private final List<String> unjudged = new ArrayList<>();

  /** Judges the limits of a plant, with a noise set unless the log has the state. */
  public LimitCheck(LoggedPlant plant, ControllerSpec spec, @Nullable ConvexSet noise) {
    this.plant = plant;
    this.noise = noise;
    log = plant.log();
    limits = spec.limits();
    List<String> x = plant.system().stateLabels();
    List<String> u = plant.system().inputLabels();
    each(limits.get(LimitKind.STATE), x, "", f -> onState(f, 0));
    each(
        limits.get(LimitKind.INPUT), u, "", f -> new Side(0, k -> Vectors.dot(f, log.inputs()[k])));
    each(
        limits.get(LimitKind.INPUT_RATE),
        u.stream().map(label -> "rate(" + label + ")").toList(),
        "",
        f -> new Side(1, k -> Vectors.dot(f, Vectors.minus(log.inputs()[k], log.inputs()[k - 1]))));
    each(
        limits.get(LimitKind.MIXED),
        Stream.concat(x.stream(), u.stream()).toList(),
        "",
        f -> onState(f, plant.system().inputDelay()));
    each(
        limits.output(),
        spec.outputLabels(),
        "",
        f -> plant.isStateMeasured() ? null : new Side(0, k -> Vectors.dot(f, log.outputs()[k])));
    each(limits.soft(), x, " (soft)", f -> onState(f, 0));
  }

  /** The left-hand side of a limit at each row, but for the first few of a stretch. */
  private record Side(int firstRow, IntToDoubleFunction value) {}

  /** Takes a row on x, which may go on to the input that acts. */
  private @Nullable Side onState(double[] f, int delay) {
    int n = plant.states();
    double[] onInput = Arrays.copyOfRange(f, n, f.length);
    double[] onState = Arrays.copyOf(f, n);
    double[] g = onState;
    if (!plant.isStateMeasured()) {
      double[][] c = plant.c();
      g =
          new SingularValueDecomposition(new Array2DRowRealMatrix(c))
              .getSolver()
              .getInverse()
              .preMultiply(onState);
      if (!Vectors.agree(Matrices.times(g, c), 1, onState, 1e-9 * Vectors.maxAbs(onState))) {
        return null;
      }
    }
    double[] onOutput = g;
    double ofNoise = noise == null ? 0 : noise.support(g);
    return new Side(
        delay,
        k ->
            Vectors.dot(onOutput, log.outputs()[k])
                - ofNoise
                + Vectors.dot(onInput, log.inputs()[k - delay]));
  }

  private void each(
      Optional<Polyhedron> limits,
      List<String> labels,
      String suffix,
      Function<double[], @Nullable Side> sideOf) {
    Polytope set = limits.map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
    double[][] normals = set.normals();
    for (int i = 0; i < normals.length; i++) {
      double bound = set.offset(i);
      String name = Text.inequality(normals[i], labels, bound) + suffix;
      Side side = sideOf.apply(normals[i]);
      if (side == null) {
        unjudged.add(name);
        continue;
      }
      int[] judged =
          log.stretches().stream()
              .flatMapToInt(each -> IntStream.range(each.from() + side.firstRow, each.to()))
              .toArray();
      // A limit at zero has no size, so it takes that of the values.
      double size =
          bound != 0
              ? Math.abs(bound)
              : Vectors.maxAbs(Arrays.stream(judged).mapToDouble(side.value).toArray());
      int[] rows =
          Arrays.stream(judged)
              .filter(k -> side.value.applyAsDouble(k) > bound + TOLERANCE * size)
              .toArray();
      Arrays.stream(rows)
          .mapToDouble(side.value)
          .max()
          .ifPresent(most -> breaches.add(new Breach(name, !suffix.isEmpty(), rows, most - bound)));
    }
  }

  /** Returns each limit that was broken. */
  public List<Breach> breaches() {
    return List.copyOf(breaches);
  }

  /** Returns the rows at which any hard limit, or any soft one, was broken. */
  public int[] brokenRows(boolean soft) {
    return breaches.stream()
        .filter(breach -> breach.soft == soft)
        .flatMapToInt(breach -> Arrays.stream(breach.rows))
        .distinct()
        .sorted()
        .toArray();
  }

  /** Returns the limits that the log says nothing of. */
  public List<String> unjudged() {
    return List.copyOf(unjudged);
  }

  /** Returns the box around the limits on what the log has as outputs. */
  Optional<Box> outputBounds() {
    return (plant.isStateMeasured() ? limits.get(LimitKind.STATE) : limits.output())
        .map(Polyhedron::boundingBox);
  }

  Optional<Box> inputBounds() {
    return limits.get(LimitKind.INPUT).map(Polyhedron::boundingBox);
  }

  /** Says so if the measured disturbance left its range, for which the controller is designed. */
  public Optional<String> rangeWarning() {
    ConvexSet range = plant.system().measuredRange().orElse(null);
    int[] rows =
        IntStream.range(0, log.rows())
            .filter(k -> range != null && !range.contains(log.measured()[k], TOLERANCE))
            .toArray();
    return rows.length == 0
        ? Optional.empty()
        : Optional.of(
            "the measured disturbance is outside its range in "
                + Rows.inWords(log.linesOf(rows))
                + ", where no step would be guaranteed");
  }
}
