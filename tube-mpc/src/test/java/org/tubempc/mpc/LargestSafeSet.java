package org.tubempc.mpc;

import java.util.ArrayList;
import java.util.List;
import org.tubempc.sets.Box;

/**
 * The maximal robust control invariant set of a plant with two states and one input, whose limits
 * and W are symmetric boxes. No controller keeps the limits from a state outside it.
 */
final class LargestSafeSet {
  private static final double ROUNDING = 1e-9;

  private final List<LinearSystem> models;
  private final Box states;
  private final double input;
  private final Box disturbance;

  /** Rows (f1, f2, g) of f . x <= g. */
  private List<double[]> rows;

  LargestSafeSet(LinearSystem plant, Box states, double input, Box disturbance) {
    models = plant.models().isEmpty() ? List.of(plant) : plant.models();
    this.states = states;
    this.input = input;
    this.disturbance = disturbance;
    rows = sides(polygon(List.of()));
    for (int k = 0; k < 100; k++) {
      rows = sides(polygon(withoutInput(onPairs())));
    }
  }

  boolean contains(double[] x) {
    return rows.stream().allMatch(row -> row[0] * x[0] + row[1] * x[1] <= row[2] + ROUNDING);
  }

  /** Returns the inputs that keep every next state in the set, as their least and their largest. */
  double[] safeInputs(double[] x) {
    double[] range = {-input, input};
    for (double[] row : onPairs()) {
      double room = row[3] - row[0] * x[0] - row[1] * x[1];
      if (row[2] > ROUNDING) {
        range[1] = Math.min(range[1], room / row[2]);
      } else if (row[2] < -ROUNDING) {
        range[0] = Math.max(range[0], room / row[2]);
      } else if (room < -ROUNDING) {
        range[1] = Double.NEGATIVE_INFINITY;
      }
    }
    return range;
  }

  /** Returns rows (f1, f2, f_u, g) on (x, u) that keep the next state in the present set. */
  private List<double[]> onPairs() {
    List<double[]> pairs = new ArrayList<>();
    pairs.add(new double[] {0, 0, 1, input});
    pairs.add(new double[] {0, 0, -1, input});
    for (LinearSystem model : models) {
      double[][] a = model.a();
      double[][] b = model.b();
      for (double[] f : rows) {
        pairs.add(
            new double[] {
              f[0] * a[0][0] + f[1] * a[1][0],
              f[0] * a[0][1] + f[1] * a[1][1],
              f[0] * b[0][0] + f[1] * b[1][0],
              f[2] - disturbance.support(new double[] {f[0], f[1]})
            });
      }
    }
    return pairs;
  }

  /** Fourier-Motzkin elimination. */
  private static List<double[]> withoutInput(List<double[]> pairs) {
    List<double[]> onState = new ArrayList<>();
    for (double[] p : pairs) {
      if (Math.abs(p[2]) <= ROUNDING) {
        onState.add(new double[] {p[0], p[1], p[3]});
      }
      for (double[] q : pairs) {
        if (p[2] > ROUNDING && q[2] < -ROUNDING) {
          onState.add(
              new double[] {
                p[0] / p[2] - q[0] / q[2], p[1] / p[2] - q[1] / q[2], p[3] / p[2] - q[3] / q[2]
              });
        }
      }
    }
    return onState;
  }

  /** Returns the corners of the state limits, cut by some rows, anticlockwise. */
  private List<double[]> polygon(List<double[]> cuts) {
    double x = states.upper(0);
    double y = states.upper(1);
    List<double[]> corners = List.of(new double[][] {{x, y}, {-x, y}, {-x, -y}, {x, -y}});
    for (double[] row : cuts) {
      List<double[]> kept = new ArrayList<>();
      for (int i = 0; i < corners.size(); i++) {
        double[] p = corners.get(i);
        double[] q = corners.get((i + 1) % corners.size());
        double atP = row[0] * p[0] + row[1] * p[1] - row[2];
        double atQ = row[0] * q[0] + row[1] * q[1] - row[2];
        if (atP <= ROUNDING) {
          kept.add(p);
        }
        if (Math.min(atP, atQ) < -ROUNDING && Math.max(atP, atQ) > ROUNDING) {
          double t = atP / (atP - atQ);
          kept.add(new double[] {p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])});
        }
      }
      corners = kept;
    }
    return corners;
  }

  private static List<double[]> sides(List<double[]> corners) {
    List<double[]> sides = new ArrayList<>();
    for (int i = 0; i < corners.size(); i++) {
      double[] p = corners.get(i);
      double[] q = corners.get((i + 1) % corners.size());
      double length = Math.hypot(q[0] - p[0], q[1] - p[1]);
      if (length > 100 * ROUNDING) {
        double f1 = (q[1] - p[1]) / length;
        double f2 = (p[0] - q[0]) / length;
        sides.add(new double[] {f1, f2, f1 * p[0] + f2 * p[1]});
      }
    }
    return sides;
  }
}
