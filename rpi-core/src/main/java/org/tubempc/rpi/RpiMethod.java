package org.tubempc.rpi;

import org.tubempc.lp.LpBackend;

/** The ways to find the smallest invariant set with given normals. See also {@link EpsilonSet}. */
public enum RpiMethod {
  /** Policy iteration, in closed form for two states. It finds the optimum of the paper's LP. */
  AUTO,

  /** The paper's single LP on an {@link LpBackend}. It is the reference, and is much slower. */
  ONE_STEP_LP,

  /**
   * q &lt;- c(q) + d from 0, until the Euclidean step is under 1e-6. The iterates approach from
   * inside, so the result is invariant only to that tolerance, and its certificate may not verify.
   */
  ITERATIVE
}
