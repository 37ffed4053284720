package org.tubempc.mpc;

import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Room;
import org.tubempc.mpc.internal.design.Tightening;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.Quantity;

/** How much of one limit f.v &lt;= bound the tube uses. Immutable. */
public final class Margin {
  private final Limit limit;
  private final double amount;
  private final double ofModels;
  private final DoubleSupplier roomShare;

  Margin(Limit limit, double amount, double ofModels, DoubleSupplier roomShare) {
    this.roomShare = roomShare;
    this.ofModels = limit.onLockedInputs() ? 0 : ofModels;
    this.limit = limit;
    this.amount = limit.onLockedInputs() ? 0 : amount;
  }

  /** Returns those of a design that will not change, for a plan with some coordinates t. */
  static List<Margin> allOf(Design design, double[] coordinates) {
    Tightening exact =
        (design.uncertainty().modelEffect() == null ? design : design.withoutModelEffect())
            .tightening();
    IntToDoubleFunction amount =
        i -> design.tightening().margin(i) + design.scaleMargin(i, coordinates);
    return IntStream.range(0, design.limits().count())
        .filter(i -> !design.limits().get(i).isOnModel())
        .mapToObj(
            i ->
                new Margin(
                    design.limits().get(i),
                    amount.applyAsDouble(i),
                    amount.applyAsDouble(i) - exact.margin(i),
                    () -> Room.share(design.limits(), amount, i)))
        .toList();
  }

  /** Returns the limit in words, such as {@code x1 >= -10}. */
  public String limit() {
    return limit.name();
  }

  /** Returns what the limit acts on. */
  public LimitKind kind() {
    return LimitKind.of(limit.quantity());
  }

  /** Returns whether the limit is a {@linkplain Limits#withSoft soft} one. */
  public boolean isSoft() {
    return limit.quantity() == Quantity.SOFT;
  }

  /** Returns whether the limit is on the measurement. Its kind is then {@link LimitKind#STATE}. */
  public boolean isOnOutput() {
    return limit.quantity() == Quantity.OUTPUT;
  }

  /** Returns the right-hand side of the limit. For {@code x1 >= -10} that is 10. */
  public double bound() {
    return limit.givenBound();
  }

  /**
   * Returns what is taken off the bound: by the tube, an input delay, any feed-forward, and for a
   * limit on the measurement by the noise.
   */
  public double amount() {
    return amount;
  }

  /**
   * Returns the part of that amount that is for a {@linkplain LinearSystem#withModels set of
   * models}. If the tube follows the plan, a design's is that of resting at its steady state.
   */
  public double ofModels() {
    return ofModels;
  }

  /**
   * Returns the amount as a share of the limit's distance from the operating point, or NaN if that
   * point is not inside the limit.
   */
  public double share() {
    return limit.distance() > 0 ? amount / limit.distance() : Double.NaN;
  }

  /**
   * Returns the share of the limit's room that the amount takes. At 1, no steady state is left. The
   * room is the distance from a regulator's steady state. With tracking it is that from the
   * furthest steady state inside the hard limits, and two opposite limits also share the gap
   * between them. It is not finite if there is no room, which only a soft limit allows.
   */
  public double roomShare() {
    return roomShare.getAsDouble();
  }

  @Override
  public String toString() {
    return limit() + " is tightened by " + Text.number(amount);
  }
}
