package org.tubempc.simulator.internal.event;

/** What a loop can be told from one step to the next, alone or in a network. */
public interface Signals {
  /** Sets the reference. */
  void setReference(double[] reference);

  /** Sets the references of the next steps. */
  void setPreview(double[][] references);

  /** Sets the measured disturbance. */
  void setMeasured(double[] measured);
}
