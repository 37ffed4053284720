package org.tubempc.mpc.internal.design.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.ConvexHull;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

/**
 * The models' differences from the nominal plant, written as Delta_i = H D_i. Each column of H is a
 * <em>channel</em>. Its <em>scale</em> s_j bounds row j of every D_i (x - x0, u - u0, d, 1), so the
 * error of any mixture of the models lies in H diag(s) [-1, 1]^J. A deviation of cost 1 gives a
 * channel an error of about 1. The arrays are shared, and never changed.
 *
 * @param planned whether the scales are variables of a plan. Else they are fixed at their largest
 *     over the limits.
 * @param columns those of H
 * @param projections the rows of the left inverse of H
 * @param rows by channel, its row of each D_i
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Channels(
    boolean planned, double[][] columns, double[][] projections, double[][][] rows) {
  /** A plan's variable is the scale divided by this, so a scale costs next to nothing. */
  public static final double UNIT = 100;

  /** A row is implied by others if it is within this share of their hull. */
  static final double IMPLIED = 1e-12;

  /** Differences below this share of the nominal matrices are their rounding. */
  static final double ROUNDING = 1e-14;

  /** Takes H from a singular value decomposition, in units of the sizes of (x, u). */
  static Channels of(Plant plant, double[] sizes, boolean planned) {
    double[][][] differences = plant.models().differences();
    if (differences.length == 0) {
      return new Channels(planned, new double[0][], new double[0][], new double[0][][]);
    }
    double[] ofStates = Arrays.copyOf(sizes, plant.states());
    double[] perState = Vectors.reciprocal(ofStates);
    double[] ofColumns = columnSizes(plant, sizes);
    double[][] scaled =
        Stream.of(differences)
            .flatMap(
                delta -> Stream.of(Matrices.transpose(Matrices.scale(perState, delta, ofColumns))))
            .toArray(double[][]::new);
    double largest = Math.max(nominalSize(plant, sizes), Matrices.maxAbs(scaled));
    double[][] basis = Decompositions.rowSpace(scaled, ROUNDING * largest);
    return along(
        Stream.of(basis).map(row -> Vectors.times(row, ofStates)).toArray(double[][]::new),
        Stream.of(basis).map(row -> Vectors.times(row, perState)).toArray(double[][]::new),
        plant,
        sizes,
        planned);
  }

  /**
   * Returns the channels in these directions for models that are mixtures of the present ones. Only
   * so does their error take no more room: a box along other directions may stick out of the old.
   */
  Channels forMixtures(Plant plant, double[] sizes) {
    double[] perState = Vectors.reciprocal(Arrays.copyOf(sizes, plant.states()));
    double[][] directions = new double[columns.length][];
    double[][] duals = new double[columns.length][];
    for (int j = 0; j < columns.length; j++) {
      double length = Vectors.norm(Vectors.times(columns[j], perState));
      directions[j] = Vectors.scaled(1 / length, columns[j]);
      duals[j] = Vectors.scaled(length, projections[j]);
    }
    return along(directions, duals, plant, sizes, planned);
  }

  private static double nominalSize(Plant plant, double[] sizes) {
    double[] perState = Vectors.reciprocal(Arrays.copyOf(sizes, plant.states()));
    return Matrices.maxAbs(Matrices.scale(perState, Matrices.beside(plant.a(), plant.b()), sizes));
  }

  /** Scales directions of length 1, and leaves out those in which no model has an error. */
  private static Channels along(
      double[][] directions, double[][] duals, Plant plant, double[] sizes, boolean planned) {
    double[] ofColumns = columnSizes(plant, sizes);
    double nominal = nominalSize(plant, sizes);
    List<double[]> columns = new ArrayList<>();
    List<double[]> projections = new ArrayList<>();
    List<double[][]> rows = new ArrayList<>();
    for (int j = 0; j < directions.length; j++) {
      double[] projection = duals[j];
      double[][] ofChannel =
          Stream.of(plant.models().differences())
              .map(delta -> Matrices.times(projection, delta))
              .map(row -> withoutRounding(row, ofColumns, ROUNDING * nominal))
              .toArray(double[][]::new);
      double size =
          Stream.of(ofChannel).mapToDouble(row -> Vectors.absDot(row, ofColumns)).max().orElse(0);
      if (size > 0) {
        columns.add(Vectors.scaled(size, directions[j]));
        projections.add(Vectors.scaled(1 / size, projection));
        rows.add(Matrices.scale(1 / size, ofChannel));
      }
    }
    return new Channels(
        planned,
        columns.toArray(double[][]::new),
        projections.toArray(double[][]::new),
        rows.toArray(double[][][]::new));
  }

  /** Only a forecast d is known to a plan. Its size is what moves some state by its own. */
  private static double[] columnSizes(Plant plant, double[] sizes) {
    double[] ofMeasured = new double[plant.measuredCenter().length];
    List<Plant> all =
        Stream.concat(Stream.of(plant), plant.models().plants(plant).stream()).toList();
    for (int k = 0; plant.hasForecast() && k < ofMeasured.length; k++) {
      double largest = 0;
      for (Plant each : all) {
        for (int i = 0; i < plant.states(); i++) {
          largest = Math.max(largest, Math.abs(ModelSet.effectOf(each)[i][k]) / sizes[i]);
        }
      }
      ofMeasured[k] = largest > 0 ? 1 / largest : 0;
    }
    return Vectors.concat(sizes, Vectors.concat(ofMeasured, new double[] {1}));
  }

  /** An entry that is zero in exact arithmetic is made so, or it would seem to need a limit. */
  private static double[] withoutRounding(double[] row, double[] sizes, double rounding) {
    double floor = Math.max(rounding / 100, ROUNDING * Vectors.absDot(row, sizes));
    return IntStream.range(0, row.length)
        .mapToDouble(k -> Math.abs(row[k]) * sizes[k] > floor ? row[k] : 0)
        .toArray();
  }

  /** Returns the number of scales among the variables of a plan. */
  public int scaleCount() {
    return planned ? columns.length : 0;
  }

  /** Returns whether there is an error, and it is fixed at its largest over the limits. */
  public boolean isFixed() {
    return !planned && columns.length > 0;
  }

  /** Returns H diag(s) [-1, 1]^J, for a plan's variables. */
  public ConvexSet errors(double[] variables) {
    return LinearImage.of(
        Matrices.transpose(columns), Box.symmetric(Vectors.scaled(UNIT, Vectors.abs(variables))));
  }

  /** Returns rows r of a channel for which |r . p| &lt;= s implies that for all its rows. */
  public List<double[]> essentialRows(int channel) {
    double[] size =
        Arrays.stream(Matrices.transpose(rows[channel])).mapToDouble(Vectors::maxAbs).toArray();
    var hull = new ConvexHull(size.length);
    Vectors.scale(IMPLIED, size, hull.slack());
    List<double[]> kept = new ArrayList<>(List.of(rows[channel]));
    for (int i = kept.size() - 1; i >= 0 && kept.size() > 1; i--) {
      double[] row = kept.remove(i);
      double[][] others =
          kept.stream()
              .flatMap(other -> Stream.of(other, Vectors.negated(other)))
              .map(other -> Vectors.minus(other, row))
              .toArray(double[][]::new);
      if (hull.excludesOrigin(others, null)) {
        kept.add(i, row);
      }
    }
    return kept;
  }
}
