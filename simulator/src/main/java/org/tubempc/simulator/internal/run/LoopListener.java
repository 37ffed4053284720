package org.tubempc.simulator.internal.run;

/** Watches the runs of one thread. */
@FunctionalInterface
public interface LoopListener {
  /** Called after each step of each loop. */
  void onStep(ClosedLoop loop);
}
