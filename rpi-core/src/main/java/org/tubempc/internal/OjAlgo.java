package org.tubempc.internal;

import org.ojalgo.optimisation.Optimisation;

/** The settings that every use of ojAlgo shares. */
public final class OjAlgo {
  private static final long TIME_LIMIT_MILLIS = 60_000;

  private OjAlgo() {}

  /** Returns options with a time limit of a minute, where the default is a day. */
  public static Optimisation.Options options() {
    var options = new Optimisation.Options();
    options.time_abort = TIME_LIMIT_MILLIS;
    return options;
  }
}
