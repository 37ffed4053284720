package org.tubempc.mpc.internal.planning;

/** Room that a limit has at one stage beyond its tightened bound. */
interface Relief {
  /** Returns that room, which is not negative. */
  double at(int stage, int limit);
}
