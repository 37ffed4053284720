package org.tubempc.mpc.internal.planning;

/** Room that a limit has at one stage beyond its tightened bound. */
interface Relief {
  /** Returns that room. */
  double at(int stage, int limit);

  /** Returns the stage from which it is not negative. */
  default int strictStages() {
    return 0;
  }
}
