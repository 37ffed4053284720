package org.tubempc.mpc.dense;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** The differences Delta_i = H D_i of a plant's models, on (x - x0, u - u0, d - d_c, 1). */
final class ModelError {
  static final double SCALE_UNIT = 100;

  /** Between these shares of the plant's own size, rounding decides on a channel's direction. */
  private static final double ROUNDING = 2e-15;

  private static final double DISTINCT = 1e-8;

  /** The columns of H, and for each its row of every D_i. */
  final List<double[]> columns = new ArrayList<>();

  final List<double[][]> rows = new ArrayList<>();
  final boolean isFixed;
  boolean isDefined = true;

  private final Nominal model;
  private final LinearSystem system;
  private final List<double[][]> differences;
  private final double[] point;
  private final Box domain;

  ModelError(TubeDesign design, Nominal model) {
    this.model = model;
    system = model.system;
    isFixed = design.hasFixedModelError();
    point = Vectors.concat(system.operatingState(), system.operatingInput());
    differences = system.models().stream().map(this::differenceOf).toList();
    domain = isFixed ? boxAround(design.limits()) : null;
    if (!differences.isEmpty()) {
      findChannels();
    }
  }

  private double[][] differenceOf(LinearSystem other) {
    double[] constant = new double[model.n];
    double[] center = system.measuredCenter();
    other.predict(system.operatingState(), system.operatingInput(), center, constant);
    Vectors.addScaled(
        -1, model.next(system.operatingState(), system.operatingInput(), center), constant);
    return Stream.of(
            Matrices.minus(other.a(), system.a()),
            Matrices.minus(other.b(), system.b()),
            Matrices.minus(effectOf(other), effectOf(system)),
            Matrices.transpose(new double[][] {constant}))
        .reduce(Matrices::beside)
        .orElseThrow();
  }

  private double[][] effectOf(LinearSystem plant) {
    return plant.e().orElse(new double[model.n][0]);
  }

  private void findChannels() {
    double[] sizes = signalSizes();
    double[] ofStates = Arrays.copyOf(sizes, model.n);
    double[] perState = Vectors.reciprocal(ofStates);
    double[][] all =
        differences.stream()
            .map(delta -> Matrices.scale(perState, delta, sizes))
            .reduce(Matrices::beside)
            .orElseThrow();
    double plant =
        Matrices.maxAbs(Matrices.scale(perState, Matrices.beside(system.a(), system.b()), sizes));
    var svd = DecompositionFactory_DDRM.svd(true, false, true);
    svd.decompose(new DMatrixRMaj(all));
    double[][] left = Matrices.rows(svd.getU(null, true));
    for (int j = 0; j < svd.numberOfSingularValues(); j++) {
      double share = svd.getSingularValues()[j] / Math.max(plant, Matrices.maxAbs(all));
      isDefined &= share < ROUNDING || share > DISTINCT;
      if (share > DISTINCT) {
        addChannel(Vectors.times(left[j], ofStates), Vectors.times(left[j], perState), sizes);
      }
    }
  }

  private void addChannel(double[] direction, double[] dual, double[] sizes) {
    double[][] ofModels =
        differences.stream().map(delta -> Matrices.times(dual, delta)).toArray(double[][]::new);
    double size =
        Stream.of(ofModels).mapToDouble(row -> Vectors.absDot(row, sizes)).max().orElseThrow();
    columns.add(Vectors.scaled(size, direction));
    rows.add(Matrices.scale(1 / size, ofModels));
  }

  private double[] signalSizes() {
    double[] ofMeasured = new double[system.measuredCenter().length];
    for (int k = 0; model.hasForecast() && k < ofMeasured.length; k++) {
      ofMeasured[k] = Double.POSITIVE_INFINITY;
      for (LinearSystem each :
          Stream.concat(Stream.of(system), system.models().stream()).toList()) {
        for (int i = 0; i < model.n; i++) {
          ofMeasured[k] =
              Math.min(ofMeasured[k], model.pairSizes[i] / Math.abs(effectOf(each)[i][k]));
        }
      }
    }
    return Vectors.concat(model.pairSizes, Vectors.concat(ofMeasured, new double[] {1}));
  }

  Box boxAround(Limits limits) {
    Polytope all =
        limits
            .get(LimitKind.MIXED)
            .map(Polyhedron::toPolytope)
            .orElse(Polytope.wholeSpace(point.length));
    Box states = boxOf(limits, LimitKind.STATE, model.n);
    Box inputs = boxOf(limits, LimitKind.INPUT, model.m);
    return all.intersect(
            Box.of(
                    Vectors.concat(states.lower(), inputs.lower()),
                    Vectors.concat(states.upper(), inputs.upper()))
                .toPolytope())
        .boundingBox();
  }

  private static Box boxOf(Limits limits, LimitKind kind, int dimension) {
    return limits.get(kind).orElse(Polytope.wholeSpace(dimension)).boundingBox();
  }

  int scaleCount() {
    return isFixed ? 0 : columns.size();
  }

  /** Returns the scales a as new variables, of which there may be none. */
  Affine newScales(DenseQp qp) {
    return scaleCount() == 0
        ? Affine.of(new double[0])
        : qp.newVariable(Vectors.filled(scaleCount(), SCALE_UNIT));
  }

  /** Returns the weight of their cost. */
  double[][] scaleWeight() {
    return Matrices.scale(1 / (SCALE_UNIT * SCALE_UNIT), Matrices.identity(scaleCount()));
  }

  /** Returns the limits +-(D_i)_j (z, v, d, 1) &lt;= a_j. */
  List<LimitRow> limits() {
    List<LimitRow> limits = new ArrayList<>();
    for (int j = 0; j < scaleCount(); j++) {
      for (double[] row : rows.get(j)) {
        limits.add(limit(j, row));
        limits.add(limit(j, Vectors.negated(row)));
      }
    }
    return limits;
  }

  private LimitRow limit(int channel, double[] row) {
    double[] onPair = Arrays.copyOf(row, point.length);
    return new LimitRow(
        LimitKind.MIXED,
        false,
        0,
        Vectors.concat(
            Arrays.copyOf(Arrays.copyOf(row, model.n), model.size),
            Arrays.copyOfRange(row, model.n, point.length)),
        Vectors.dot(onPair, point) - row[row.length - 1],
        channel,
        model.hasForecast() ? onMeasured(row) : new double[0]);
  }

  private double[] onMeasured(double[] row) {
    return Arrays.copyOfRange(row, point.length, row.length - 1);
  }

  /** Returns a W with what the models add to it. */
  ConvexSet addedTo(ConvexSet disturbance) {
    ConvexSet sum =
        differences.isEmpty()
            ? disturbance
            : MinkowskiSum.of(disturbance, Box.symmetric(ofUnknownMeasured()));
    for (int j = 0; isFixed && j < columns.size(); j++) {
      Box range = Box.of(new double[] {-largest(j, -1)}, new double[] {largest(j, 1)});
      sum =
          MinkowskiSum.of(
              sum, LinearImage.of(Matrices.transpose(new double[][] {columns.get(j)}), range));
    }
    return sum;
  }

  /** Returns the most that a channel's error, times a sign, is within the limits. */
  private double largest(int channel, double sign) {
    double most = Double.NEGATIVE_INFINITY;
    for (double[] row : Matrices.scale(sign, rows.get(channel))) {
      double sum = row[row.length - 1];
      for (int k = 0; k < point.length; k++) {
        double end = row[k] > 0 ? domain.upper(k) : domain.lower(k);
        sum += row[k] == 0 ? 0 : row[k] * (end - point[k]);
      }
      most = Math.max(most, sum);
    }
    return most;
  }

  private double[] ofUnknownMeasured() {
    double[] most = new double[model.n];
    for (double[][] delta : differences) {
      for (int i = 0; i < most.length && system.e().isPresent(); i++) {
        for (double[] row : List.of(onMeasured(delta[i]), Vectors.negated(onMeasured(delta[i])))) {
          most[i] =
              Math.max(
                  most[i],
                  system
                      .forecastError()
                      .map(error -> error.support(row))
                      .orElseGet(() -> model.offCenterSupport(row)));
        }
      }
    }
    return most;
  }

  /** Returns the most that any model adds to each entry of the next state, times a sign. */
  double[] mostAdded(double sign, double[] x, double[] u, double[] d) {
    double[] signals =
        Vectors.concat(
            Vectors.minus(Vectors.concat(x, u), point),
            Vectors.concat(Vectors.minus(d, system.measuredCenter()), new double[] {1}));
    return IntStream.range(0, model.n)
        .mapToDouble(
            i ->
                differences.stream()
                    .mapToDouble(delta -> sign * Vectors.dot(delta[i], signals))
                    .max()
                    .orElse(0))
        .toArray();
  }
}
