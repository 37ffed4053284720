/** Convex sets, and robust positively invariant sets that are recomputed online. */
module org.tubempc.rpi {
  requires transitive ejml.core;
  requires transitive org.jspecify;
  requires ejml.ddense;
  requires ojalgo;
  requires org.eclipse.collections.api;
  requires org.eclipse.collections.impl;

  exports org.tubempc;
  exports org.tubempc.lp;
  exports org.tubempc.rpi;
  exports org.tubempc.sets;
  exports org.tubempc.internal to
      org.tubempc.mpc,
      org.tubempc.simulator;

  uses org.tubempc.lp.LpBackend;
  uses org.tubempc.rpi.RpiBackend;

  provides org.tubempc.lp.LpBackend with
      org.tubempc.internal.lp.OjAlgoLpBackend;
}
