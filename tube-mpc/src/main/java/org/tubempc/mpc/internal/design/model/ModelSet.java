package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.ConvexHull;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * The extreme models, of which the true plant is any convex combination. Model i predicts the next
 * state of the nominal plant plus Delta_i (x - x0, u - u0, d - d_c, 1). Immutable: the arrays that
 * it returns are its own, and must not be changed.
 */
public final class ModelSet {
  /** The set of a plant whose model is exact. */
  public static final ModelSet NONE = new ModelSet(List.of(), new double[0][][]);

  /** One model as it was given. What it does not have of its own is the nominal plant's. */
  public record Extreme(Plant plant, boolean ownOffset, boolean ownOperatingPoint) {}

  private final List<Extreme> extremes;
  private final double[][][] differences;

  private ModelSet(List<Extreme> extremes, double[][][] differences) {
    this.extremes = extremes;
    this.differences = differences;
  }

  /** Measures models from a nominal plant of the same sizes. */
  static ModelSet of(List<Extreme> extremes, Plant nominal) {
    return new ModelSet(
        extremes,
        extremes.stream()
            .map(extreme -> difference(completed(extreme, nominal), nominal))
            .toArray(double[][][]::new));
  }

  private static Plant completed(Extreme extreme, Plant nominal) {
    Plant own = extreme.plant();
    Plant about = extreme.ownOperatingPoint() ? own : nominal;
    MeasuredDisturbance measured = nominal.measured();
    MeasuredDisturbance ofModel = own.measured();
    if (measured != null && ofModel != null && sameWidth(own, nominal)) {
      measured = measured.withEffect(ofModel.effect());
    }
    return new Plant(
        own.a(),
        own.b(),
        (extreme.ownOffset() ? own : nominal).offset(),
        about.operatingState(),
        about.operatingInput(),
        nominal.delay(),
        measured,
        nominal.stateLabels(),
        nominal.inputLabels(),
        NONE);
  }

  private static boolean sameWidth(Plant own, Plant nominal) {
    return own.measuredCenter().length == nominal.measuredCenter().length;
  }

  private static double[][] difference(Plant model, Plant nominal) {
    double[] shift = Vectors.minus(nominal.operatingState(), model.operatingState());
    double[] constant = Vectors.minus(Vectors.minus(model.offset(), nominal.offset()), shift);
    Matrices.multiplyAdd(model.a(), shift, constant);
    Matrices.multiplyAdd(
        model.b(), Vectors.minus(nominal.operatingInput(), model.operatingInput()), constant);
    double[][] onMeasured = Matrices.minus(effectOf(model), effectOf(nominal));
    Matrices.multiplyAdd(onMeasured, nominal.measuredCenter(), constant);
    return Stream.of(
            Matrices.minus(model.a(), nominal.a()),
            Matrices.minus(model.b(), nominal.b()),
            onMeasured,
            Matrices.transpose(new double[][] {constant}))
        .reduce(Matrices::beside)
        .orElseThrow();
  }

  static double[][] effectOf(Plant plant) {
    MeasuredDisturbance measured = plant.measured();
    return measured == null ? new double[plant.states()][0] : measured.effect();
  }

  /** Returns the models as they were given. */
  public List<Extreme> extremes() {
    return extremes;
  }

  /** Returns each as a whole plant. */
  public List<Plant> plants(Plant nominal) {
    return extremes.stream().map(extreme -> completed(extreme, nominal)).toList();
  }

  /** Returns each Delta_i. */
  public double[][][] differences() {
    return differences;
  }

  /** Returns whether no model is listed. */
  public boolean isEmpty() {
    return extremes.isEmpty();
  }

  /** Requires any delay or measured disturbance of a model to be like the nominal plant's. */
  public void check(Plant nominal) {
    for (int i = 0; i < extremes.size(); i++) {
      Plant own = extremes.get(i).plant();
      if (own.measured() != null && !sameWidth(own, nominal)) {
        Checks.count(
            "models",
            "measured disturbances in model " + (i + 1),
            own.measuredCenter().length,
            nominal.measuredCenter().length);
      }
      if (own.delay() != 0 && own.delay() != nominal.delay()) {
        throw new InvalidInputException(
            "models", "model " + (i + 1) + " has another input delay than the plant");
      }
    }
  }

  /**
   * Returns how far each state can be moved, because the models differ in E and d is not known
   * ahead: it is anywhere in its range, or within the error of its forecast.
   */
  public Box ofUnknownMeasured(Plant nominal) {
    double[] most = new double[nominal.states()];
    MeasuredDisturbance measured = nominal.measured();
    for (int i = 0; measured != null && i < differences.length; i++) {
      @Nullable ConvexSet error = measured.forecastError();
      ConvexSet unknown = error == null ? measured.centeredRange() : error;
      int first = nominal.states() + nominal.inputs();
      for (int j = 0; j < most.length; j++) {
        double[] row = Arrays.copyOfRange(differences[i][j], first, first + unknown.dimension());
        if (Vectors.maxAbs(row) > 0) {
          most[j] = Math.max(most[j], unknown.support(row));
          most[j] = Math.max(most[j], unknown.support(Vectors.negated(row)));
        }
      }
    }
    return Box.symmetric(most);
  }

  /** Returns the half-widths of that box if d has a forecast. Else d is known once it has acted. */
  public double[] ofForecastError(Plant nominal) {
    return nominal.hasForecast()
        ? ofUnknownMeasured(nominal).upper()
        : new double[nominal.states()];
  }

  /** Returns whether every model of another set, about the same plant, is a mixture of these. */
  boolean holds(ModelSet other, Plant nominal) {
    double[] terms = termsOf(nominal);
    double[][] own = flattened(terms.length);
    double[][] inner = other.flattened(terms.length);
    double[][] all = Matrices.above(own, inner);
    double[][] byEntry = Matrices.transpose(all);
    // A difference has the rounding of the matrices that it was taken of, however small it is.
    double[] scale =
        IntStream.range(0, terms.length)
            .mapToDouble(
                k -> Vectors.maxAbs(byEntry[k]) + Channels.ROUNDING / Channels.IMPLIED * terms[k])
            .map(size -> size > 0 ? 1 / size : 0)
            .toArray();
    double[][] scaled = Matrices.scale(Vectors.filled(all.length, 1), all, scale);
    double[][] basis = Decompositions.rowSpace(scaled, Channels.IMPLIED);
    if (basis.length == 0) {
      return true;
    }
    double[][] points = Matrices.times(scaled, Matrices.transpose(basis));
    var hull = new ConvexHull(basis.length);
    Arrays.fill(hull.slack(), Channels.IMPLIED);
    return Arrays.stream(points, own.length, points.length)
        .noneMatch(
            point ->
                hull.excludesOrigin(
                    Arrays.stream(points, 0, own.length)
                        .map(vertex -> Vectors.minus(vertex, point))
                        .toArray(double[][]::new),
                    null));
  }

  /** Returns the size of the nominal plant's part in each entry of a Delta_i, as one row. */
  private static double[] termsOf(Plant nominal) {
    double[] point = Vectors.concat(nominal.operatingState(), nominal.operatingInput());
    double[][] dynamics = Matrices.beside(nominal.a(), nominal.b());
    double[][] effect = effectOf(nominal);
    double[] terms = {};
    for (int i = 0; i < dynamics.length; i++) {
      double[] constant = {
        Math.abs(nominal.offset()[i])
            + Math.abs(point[i])
            + Vectors.absDot(dynamics[i], point)
            + Vectors.absDot(effect[i], nominal.measuredCenter())
      };
      terms =
          Vectors.concat(Vectors.concat(terms, dynamics[i]), Vectors.concat(effect[i], constant));
    }
    return Vectors.abs(terms);
  }

  /** Returns each Delta_i as one row. An exact model is a set of one. */
  private double[][] flattened(int entries) {
    return isEmpty()
        ? new double[1][entries]
        : Arrays.stream(differences)
            .map(rows -> Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray())
            .toArray(double[][]::new);
  }
}
