package org.tubempc.simulator.internal.run;

import java.util.function.Supplier;

/**
 * A step at which something went wrong.
 *
 * @param subsystem its name, or an empty string outside a network
 * @param reason may take as long as a design, so it is asked for only after the runs
 */
public record Incident(int run, int step, String subsystem, Supplier<String> reason) {
  /** Returns where it happened, such as "left at step 3 of run 2". Run 0 is not named. */
  public String place() {
    return (subsystem.isEmpty() ? "" : subsystem + " ")
        + "at step "
        + step
        + (run == 0 ? "" : " of run " + run);
  }
}
