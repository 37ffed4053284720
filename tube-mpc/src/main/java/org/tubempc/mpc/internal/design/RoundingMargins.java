package org.tubempc.mpc.internal.design;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Precision;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.RoundingGains;
import org.tubempc.sets.Box;

/**
 * What rounding in single precision costs each limit. The rounding of the state, the input and the
 * plan acts as one more disturbance, and the verifier charges its lasting effect to each limit. So
 * that a plan on its limit passes, the limit's tolerance is twice that charge, and the limit is
 * tightened until the tolerance lies inside it. A plan that is larger than expected is charged
 * more, and must keep its distance. In double precision all of this is zero. The arrays are shared,
 * and never changed.
 *
 * @param leastMagnitude of each entry of (z, v), whatever the plan: the origin and the feed-forward
 * @param fullCharge by limit, for a plan that uses all of the limits
 * @param tolerance by limit, the least that it has
 * @param backOff by limit, the share of its size by which it is tightened besides
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RoundingMargins(
    double[] leastMagnitude, double[] fullCharge, double[] tolerance, double[] backOff) {
  /** No more than this share of a limit is set aside for the size of plans. */
  private static final double MOST_SHARE = 2e-3;

  /** Without a limit, a plan is expected to stay within a cost of the square of this. */
  private static final double UNLIMITED_SIZE = 10;

  static RoundingMargins of(ErrorModel error, LimitTable limits) {
    Model model = error.model();
    double[] least = new double[model.planned() + model.inputs()];
    var margins =
        new RoundingMargins(
            least,
            new double[limits.count()],
            new double[limits.count()],
            new double[limits.count()]);
    if (model.precision() == Precision.DOUBLE) {
      return margins;
    }
    RoundingGains gains = RoundingGains.of(error, limits);
    double[] origin = Vectors.concat(model.originState(), model.originInput());
    Arrays.setAll(
        least,
        j ->
            Math.abs(origin[j])
                + (j < model.planned() ? 0 : gains.feedforward()[j - model.planned()]));
    double[] ofOrigin = Matrices.times(least, gains.onLimits());
    double[] ofPlan = Matrices.times(expectedMagnitudes(model, limits), gains.onLimits());
    for (int i = 0; i < limits.hardCount(); i++) {
      if (!limits.get(i).onLockedInputs()) {
        margins.backOff[i] = needsNoMargin(limits.get(i)) ? 0 : model.precision().backOff();
        double most = MOST_SHARE * room(limits, i);
        margins.fullCharge[i] = Tolerances.ROUNDING_CHARGE * (ofOrigin[i] + ofPlan[i]);
        margins.tolerance[i] =
            2 * Tolerances.ROUNDING_CHARGE * ofOrigin[i]
                + Math.min(most, 2 * Tolerances.ROUNDING_CHARGE * ofPlan[i]);
      }
    }
    return margins;
  }

  private static double[] expectedMagnitudes(Model model, LimitTable limits) {
    Box box = limits.sets().boundingBox(model.plant());
    double[] origin =
        Vectors.concat(Arrays.copyOf(model.originState(), model.states()), model.originInput());
    double[] sizes = model.lqr().costSizes();
    double[] pair =
        IntStream.range(0, origin.length)
            .mapToDouble(
                j -> {
                  double furthest = Math.max(box.upper(j) - origin[j], origin[j] - box.lower(j));
                  return furthest < Tolerances.NO_LIMIT * sizes[j]
                      ? furthest
                      : UNLIMITED_SIZE * sizes[j];
                })
            .toArray();
    return Vectors.concat(
        Arrays.copyOf(pair, model.planned()),
        Arrays.copyOfRange(pair, model.states(), pair.length));
  }

  /** Returns half the distance of a limit from its opposite, or else a size of its own. */
  public static double room(LimitTable limits, int index) {
    Limit limit = limits.get(index);
    int other = limits.opposites()[index];
    double own =
        Math.max(
            Math.abs(limit.bound()), limit.isOnModel() ? limit.size() : limits.costReach(index));
    return other < 0 || limit.isOnModel() || limits.isRemote(other) || limits.isRemote(index)
        ? own
        : (limit.bound() + limits.get(other).bound()) / 2;
  }

  /** The tolerance of a bound on one input, or on a model's error, is inside it anyway. */
  private static boolean needsNoMargin(Limit limit) {
    boolean boundsOneInput =
        limit.quantity() == Quantity.INPUT
            && Arrays.stream(limit.onInput()).filter(f -> f != 0).count() == 1;
    return boundsOneInput || limit.isOnModel();
  }
}
