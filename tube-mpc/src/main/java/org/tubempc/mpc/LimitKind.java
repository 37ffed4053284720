package org.tubempc.mpc;

import org.tubempc.mpc.internal.design.limits.Quantity;

/** What a limit acts on. */
public enum LimitKind {
  /** The state x. */
  STATE,

  /** The applied input u. */
  INPUT,

  /** The change of the applied input from one step to the next. */
  INPUT_RATE,

  /** The stacked vector (x, u). */
  MIXED;

  Quantity quantity() {
    return Quantity.valueOf(name());
  }

  static LimitKind of(Quantity quantity) {
    return quantity == Quantity.SOFT || quantity == Quantity.OUTPUT
        ? STATE
        : valueOf(quantity.name());
  }
}
