package org.tubempc.mpc.qp;

/**
 * The workspace of a {@link QpBackend} for one matrix. One thread owns it, so it may start warm.
 */
@FunctionalInterface
public interface QpSolver {
  /**
   * Solves for the given bounds, which may be infinite. Returns false if the problem is infeasible
   * or the solver failed. An unchecked exception counts as a failure too.
   *
   * @param solution written to
   */
  boolean solve(double[] lower, double[] upper, double[] solution);
}
