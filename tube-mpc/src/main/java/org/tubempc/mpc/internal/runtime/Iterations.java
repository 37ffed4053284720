package org.tubempc.mpc.internal.runtime;

/**
 * Counts the solver's iterations in a step, and says how many the present search may still take.
 */
final class Iterations {
  private int spent;
  private int cap = Integer.MAX_VALUE;

  void restart() {
    spent = 0;
  }

  /** Lets searches go on until the step has taken a total. */
  Iterations upTo(int total) {
    cap = total;
    return this;
  }

  /** Lets them take half of what is left of a total, and so leave the rest to others. */
  Iterations halfwayTo(int total) {
    return upTo(total == Integer.MAX_VALUE ? total : total - Math.max(0, total - spent) / 2);
  }

  int left() {
    return Math.max(0, cap - spent);
  }

  void spend(int count) {
    spent += count;
  }

  int spent() {
    return spent;
  }
}
