package org.tubempc.mpc;

import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.model.Limit;

/** How much of one limit f.v &lt;= bound the tube uses. Immutable. */
public final class Margin {
  private final Limit limit;
  private final double amount;

  Margin(Limit limit, double amount) {
    this.limit = limit;
    this.amount = amount;
  }

  /** Returns the limit in words, such as {@code x1 >= -10}. */
  public String limit() {
    return limit.name();
  }

  /** Returns what the limit acts on. */
  public LimitKind kind() {
    return limit.kind();
  }

  /** Returns the right-hand side of the limit. For {@code x1 >= -10} that is 10. */
  public double bound() {
    return limit.bound();
  }

  /** Returns the support of the tube along the limit, which is taken off the bound. */
  public double amount() {
    return amount;
  }

  @Override
  public String toString() {
    return limit() + " is tightened by " + Text.number(amount);
  }
}
