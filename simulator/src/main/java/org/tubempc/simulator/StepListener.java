package org.tubempc.simulator;

/** Watches a simulation. An exception that it throws ends the simulation and reaches the caller. */
@FunctionalInterface
public interface StepListener {
  /** Called after each step of each plant. */
  void onStep(Step step);
}
