package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.tightening.Geometry;

/**
 * The variables before the moves, which give the first deviation and the steady coordinates.
 *
 * <p>A <em>free</em> start has the scaled deviation and the coordinates themselves. A
 * <em>pinned</em> one has z_0 given, so only the coordinates are left, scaled afresh so that the
 * cost is still a squared length.
 */
final class PlanStart {
  /** What the variables last read stand for. */
  final double[] deviation;

  final double[] coordinates;

  private final Model model;
  private final double[][] stateMap;
  private final int planned;

  /** The columns of the map from the variables to the deviation, down to its diagonal. */
  private final double[][] mapColumns;

  /** For a pinned start: the coordinates on the variables, and the cost's pull of z_0 on them. */
  final double[][] pinnedMap;

  final double[][] pull;
  private final double[] pinnedAt;
  private final double[] scratch;
  private boolean pinned;

  /** Whether it is free and no more than a point in the plane, where loops cost most to start. */
  private boolean planar;

  PlanStart(Geometry geometry) {
    model = geometry.model();
    stateMap = geometry.steady().stateMap();
    planned = model.planned();
    mapColumns = Matrices.transpose(model.startMap());
    Arrays.setAll(mapColumns, j -> Arrays.copyOf(mapColumns[j], j + 1));
    int count = geometry.steady().count();
    deviation = new double[planned];
    coordinates = new double[count];
    pinnedAt = new double[planned];
    scratch = new double[count];
    // With z_0 = deviation + M t, the cost |t - target|^2 + deviation' S deviation has I + M'SM.
    pull = Matrices.times(Matrices.transpose(stateMap), model.startWeight());
    pinnedMap =
        count == 0
            ? pull
            : Decompositions.invertUpper(
                Decompositions.cholesky(
                    Matrices.symmetrize(
                        Matrices.plus(Matrices.identity(count), Matrices.times(pull, stateMap)))));
  }

  boolean isPinned() {
    return pinned;
  }

  /** Pins z_0, or frees it. */
  void pin(double @Nullable [] start) {
    pinned = start != null;
    planar = !pinned && planned == 2 && coordinates.length == 0;
    if (start != null) {
      Vectors.copy(start, pinnedAt);
    }
  }

  /** Writes the variables that cost least, limits aside. Returns how many may not be zero. */
  int writeCenter(Aim aim, double[] out) {
    double[] target = aim.coordinates;
    if (target.length == 0) {
      return 0;
    }
    for (int j = 0; j < target.length; j++) {
      scratch[j] =
          target[j]
              + (pinned ? Vectors.dot(pull[j], pinnedAt) - Vectors.dot(pull[j], aim.deviation) : 0);
    }
    for (int i = 0; i < planned; i++) {
      out[i] = pinned || aim.plain ? 0 : Vectors.dot(model.startRoot()[i], aim.deviation);
    }
    writeSteadyPart(scratch, 1, out);
    System.arraycopy(aim.moves, 0, out, planned + target.length, aim.moveCount);
    return planned + target.length + aim.moveCount;
  }

  private void writeSteadyPart(double[] row, double factor, double[] out) {
    for (int j = 0; j < row.length; j++) {
      double sum = pinned ? 0 : row[j];
      for (int i = 0; pinned && i <= j; i++) {
        sum += row[i] * pinnedMap[i][j];
      }
      out[planned + j] = factor * sum;
    }
  }

  /** Sets the deviation and the coordinates from the variables. */
  void read(double[] y) {
    if (planar) {
      deviation[0] = mapColumns[0][0] * y[0] + mapColumns[1][0] * y[1];
      deviation[1] = mapColumns[1][1] * y[1];
      return;
    }
    for (int j = 0; j < coordinates.length; j++) {
      double sum = pinned ? 0 : y[planned + j];
      for (int i = j; pinned && i < coordinates.length; i++) {
        sum += pinnedMap[j][i] * y[planned + i];
      }
      coordinates[j] = sum;
    }
    if (pinned) {
      for (int i = 0; i < planned; i++) {
        deviation[i] = pinnedAt[i] - Vectors.dot(stateMap[i], coordinates);
      }
    } else {
      Matrices.multiply(model.startMap(), y, deviation);
    }
  }

  /** Writes x - z_0 for the variables last read. */
  void error(double[] state, double[] out) {
    if (planar) {
      out[0] = state[0] - deviation[0];
      out[1] = state[1] - deviation[1];
      return;
    }
    for (int i = 0; i < planned; i++) {
      out[i] = state[i] - (deviation[i] + Vectors.dot(stateMap[i], coordinates));
    }
  }

  /** Returns the cost of the deviation that was last read from the variables. */
  double squaredDeviation(double[] y) {
    return pinned ? Plan.squaredNorm(model, deviation) : Vectors.dot(y, y, planned);
  }

  /** Writes factor times a row on (deviation, coordinates) as one on these variables. */
  void writeNormal(double[] onDeviation, double[] onSteady, double factor, double[] out) {
    if (planar) {
      out[0] = factor * Vectors.dot(mapColumns[0], onDeviation);
      out[1] = factor * Vectors.dot(mapColumns[1], onDeviation);
      return;
    }
    for (int j = 0; j < planned; j++) {
      out[j] = pinned ? 0 : factor * Vectors.dot(mapColumns[j], onDeviation);
    }

    for (int j = 0; j < scratch.length; j++) {
      scratch[j] = onSteady[j];
      for (int i = 0; pinned && i < planned; i++) {
        scratch[j] -= onDeviation[i] * stateMap[i][j];
      }
    }
    writeSteadyPart(scratch, factor, out);
  }

  /** Returns the part of such a row that a pinned z_0 decides. */
  double pinnedValue(double[] onDeviation) {
    return Vectors.dot(onDeviation, pinnedAt);
  }
}
