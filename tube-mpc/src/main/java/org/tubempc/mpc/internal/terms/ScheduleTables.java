package org.tubempc.mpc.internal.terms;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.mpc.internal.design.limits.Quantity;

/** The bounds of a schedule as they were given: for each quantity a table of each side. */
public final class ScheduleTables {
  /** What a table holds. */
  public enum Side {
    LOWER,
    UPPER,
    /** The right-hand sides of half-spaces. */
    G
  }

  /** What can be scheduled. */
  public static final List<Quantity> QUANTITIES =
      List.of(Quantity.STATE, Quantity.INPUT, Quantity.SOFT);

  private static final List<Side> SIDES = List.of(Side.values());

  /** The number of tables. */
  public static final int COUNT = QUANTITIES.size() * SIDES.size();

  private final RowWindow[] windows =
      Stream.generate(RowWindow::new).limit(COUNT).toArray(RowWindow[]::new);
  private boolean empty = true;

  /** Returns the position of a table among all. */
  public static int position(Quantity quantity, Side side) {
    return QUANTITIES.indexOf(quantity) * SIDES.size() + SIDES.indexOf(side);
  }

  /** Returns the key of the table at a position, such as "state.lower". */
  public static String key(int position) {
    return (QUANTITIES.get(position / SIDES.size()) + "." + SIDES.get(position % SIDES.size()))
        .toLowerCase(Locale.ROOT);
  }

  /** Returns its name in a message. */
  public static String name(int position) {
    return "schedule." + key(position);
  }

  /** Copies all tables, of which any may have no rows. */
  public void set(double[][][] tables) {
    empty = true;
    for (int k = 0; k < COUNT; k++) {
      windows[k].set(tables[k]);
      empty &= windows[k].isEmpty();
    }
  }

  void clear() {
    empty = true;
    for (RowWindow window : windows) {
      window.clear();
    }
  }

  RowWindow get(int position) {
    return windows[position];
  }

  boolean isEmpty() {
    return empty;
  }

  /** Returns the number of rows, from the present one, after which no table changes. */
  int remaining() {
    int most = 1;
    for (RowWindow window : windows) {
      most = Math.max(most, window.remaining());
    }
    return most;
  }

  /** Returns how many steps have been taken since it was given. */
  int present() {
    int most = 0;
    for (RowWindow window : windows) {
      most = Math.max(most, window.present());
    }
    return most;
  }

  void advance() {
    for (int k = 0; !empty && k < COUNT; k++) {
      windows[k].advance();
    }
  }

  void copyFrom(ScheduleTables other) {
    empty = other.empty;
    IntStream.range(0, COUNT).forEach(k -> windows[k].copyFrom(other.windows[k]));
  }
}
