package org.tubempc.mpc.internal.design.tube;

/** What is known of the estimation error d = x - xhat. Only the control thread uses it. */
public interface EstimationBound {
  /** Goes back to the initial error set. */
  void reset();

  /** Starts from a box that holds d, which is how one shape's bound takes over from another's. */
  void startWithin(double[] lower, double[] upper);

  /** Writes a box that holds d. */
  void enclose(Tube tube, double[] lower, double[] upper);

  /**
   * Accounts for one step of the observer.
   *
   * @param waiting the tube that waits to take over, or else the one in force
   * @param acting the uncertainty during that step
   */
  void advance(Tube inForce, Tube waiting, Uncertainty acting, double[] innovation);

  /** Returns a bound on an entry of Cd, or with the outputs' count added, of -Cd. */
  double innovationBound(Tube inForce, int side);

  /** Returns the bound on d along each row that its tube has for it. The array is shared. */
  double[] supports();
}
