package org.tubempc.simulator.internal.run;

import org.tubempc.internal.Text;

/** A step at which no admissible steady state had the reference as its output. */
public record Shortfall(int run, int step, String subsystem, String reference, String target) {
  static Shortfall of(ClosedLoop loop) {
    return new Shortfall(
        loop.run(),
        loop.index(),
        loop.subsystem(),
        words(loop.reference()),
        words(loop.targetOutput()));
  }

  private static String words(double[] output) {
    return output.length == 1 ? Text.number(output[0]) : Text.vector(output);
  }

  @Override
  public String toString() {
    return (subsystem.isEmpty() ? "" : subsystem + " ")
        + "at step "
        + step
        + ", "
        + reference
        + " was asked for and "
        + target
        + " was the nearest";
  }
}
