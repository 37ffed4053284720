package org.tubempc.simulator.internal.explain;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * A box W, and under output feedback a box V about zero. Its arrays are never changed.
 *
 * @param centre of W
 * @param halfWidths of W, followed by those of V
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record ErrorBoxes(double[] centre, double[] halfWidths) {
  private static final int DIGITS = 4;

  /** Returns W, with each side moved outwards to the fourth digit of its half-width. */
  public Box disturbance() {
    return box(centre, 0);
  }

  /** Returns V, rounded likewise, or null if the state is measured. */
  public @Nullable Box noise() {
    int outputs = halfWidths.length - centre.length;
    return outputs == 0 ? null : box(new double[outputs], centre.length);
  }

  private Box box(double[] middle, int first) {
    double[] lower = new double[middle.length];
    double[] upper = new double[middle.length];
    for (int j = 0; j < middle.length; j++) {
      double half = halfWidths[first + j];
      int places = DIGITS - 1 - (int) Math.floor(Math.log10(half));
      lower[j] =
          BigDecimal.valueOf(middle[j] - half).setScale(places, RoundingMode.FLOOR).doubleValue();
      upper[j] =
          BigDecimal.valueOf(middle[j] + half).setScale(places, RoundingMode.CEILING).doubleValue();
    }
    return Box.of(lower, upper);
  }

  /** Returns the boxes that are wider by a factor, about the same centre. */
  public ErrorBoxes widened(double factor) {
    return new ErrorBoxes(centre, Vectors.scaled(factor, halfWidths));
  }

  /**
   * Returns the least factor for {@link #widened} that explains some stretches, to about 1 %.
   *
   * @param enough a factor that is not worth improving on
   */
  public double scaleFor(LoggedPlant plant, List<Stretch> stretches, double enough) {
    int n = centre.length;
    Box noise =
        plant.isStateMeasured()
            ? null
            : Box.symmetric(Arrays.copyOfRange(halfWidths, n, halfWidths.length));
    // The centre becomes a part of the plant, so that multiples are taken about it.
    LoggedPlant centred =
        Vectors.maxAbs(centre) == 0
            ? plant
            : new LoggedPlant(
                plant.system().withOffset(Vectors.plus(plant.system().offset(), centre)),
                plant.c(),
                plant.log());
    return Explanation.of(
            centred, Box.symmetric(Arrays.copyOf(halfWidths, n)), noise, stretches, 5e-3, enough)
        .scale();
  }
}
