package org.tubempc.mpc.internal.design.limits;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.LockedInputs;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** The bounds that single inputs, or their rates, have by themselves, in the user's units. */
public final class InputBounds {
  /** Bounds that differ by this share are equal but for the rounding of g / f. */
  private static final double ROUNDING = 5e-16;

  final double[] least;
  final double[] most;

  InputBounds(int inputs) {
    least = Vectors.filled(inputs, Double.NEGATIVE_INFINITY);
    most = Vectors.filled(inputs, Double.POSITIVE_INFINITY);
  }

  private InputBounds(Plant plant, LimitSets sets, Quantity quantity) {
    this(plant.inputs());
    Polyhedron set = sets.get(quantity).orElse(null);
    if (set != null) {
      quantity.check(plant, set);
      Polytope polytope = set.toPolytope();
      double[][] normals = polytope.normals();
      for (int i = 0; i < normals.length; i++) {
        note(normals[i], polytope.offset(i));
      }
    }
  }

  /** Becomes the bounds that the input limits among some rows give. */
  void read(List<Limit> rows) {
    Arrays.fill(least, Double.NEGATIVE_INFINITY);
    Arrays.fill(most, Double.POSITIVE_INFINITY);
    for (int i = 0; i < rows.size(); i++) {
      if (rows.get(i).quantity() == Quantity.INPUT) {
        note(rows.get(i).normal, rows.get(i).givenBound());
      }
    }
  }

  boolean locks(int input) {
    return Double.isFinite(most[input])
        && Math.abs(most[input] - least[input]) <= ROUNDING * Math.abs(most[input]);
  }

  private void note(double[] f, double g) {
    int used = 0;
    int j = 0;
    for (int k = 0; k < f.length; k++) {
      if (f[k] != 0) {
        used++;
        j = k;
      }
    }
    if (used == 1) {
      if (f[j] > 0) {
        most[j] = Math.min(most[j], g / f[j]);
      } else {
        least[j] = Math.max(least[j], g / f[j]);
      }
    }
  }

  /** Returns the inputs that equal bounds hold. */
  public static LockedInputs lockedBy(LimitSets sets, Plant plant) {
    var bounds = new InputBounds(plant, sets, Quantity.INPUT);
    Map<Integer, Double> values = new TreeMap<>();
    for (int j = 0; j < plant.inputs(); j++) {
      if (bounds.locks(j)) {
        // Adding zero turns -0 into 0.
        values.put(j, bounds.most[j] + 0.0);
      }
    }
    return new LockedInputs(values);
  }

  /** Returns whether the rate limits keep an input from ever changing. */
  public static boolean freezes(LimitSets sets, Plant plant, int input) {
    var rates = new InputBounds(plant, sets, Quantity.INPUT_RATE);
    return rates.least[input] == 0 && rates.most[input] == 0;
  }

  /**
   * Returns the locks of limits that are to replace those of a running controller.
   *
   * @throws NoSolutionException if an input would have to jump to its lock against a rate limit
   */
  public static LockedInputs lockedOnlineBy(LimitSets sets, Model running) {
    Plant plant = running.plant();
    LockedInputs locked = lockedBy(sets, plant);
    double[][] rates =
        sets.get(Quantity.INPUT_RATE)
            .map(set -> set.toPolytope().normals())
            .orElse(new double[0][]);
    for (Map.Entry<Integer, Double> lock : locked.values().entrySet()) {
      int j = lock.getKey();
      boolean moves = !lock.getValue().equals(running.locked().values().get(j));
      if (moves && Arrays.stream(rates).anyMatch(row -> row[j] != 0)) {
        throw new NoSolutionException(
            Text.format(
                "%s cannot be locked at %s online, as it would jump there against its rate"
                    + " limit. Leave its rate unlimited in these limits",
                plant.inputLabels().get(j), Text.number(lock.getValue())));
      }
    }
    return locked;
  }
}
