package org.tubempc.mpc.internal.problem;

/** How the bounds g_k of the limits at each stage differ from the bounds g of the long run. */
public interface StageOffsets {
  /** Returns g_k - g for a limit. */
  double offset(int stage, int limit);

  /** Returns the stage from which no offset is negative. */
  int irregularStages();
}
