/** Tube model predictive control whose disturbance set can change online. */
module org.tubempc.mpc {
  requires transitive org.tubempc.rpi;
  requires ojalgo;
  requires org.eclipse.collections.api;
  requires org.eclipse.collections.impl;

  exports org.tubempc.mpc;
  exports org.tubempc.mpc.network;
  exports org.tubempc.mpc.qp;

  uses org.tubempc.mpc.qp.QpBackend;

  provides org.tubempc.mpc.qp.QpBackend with
      org.tubempc.mpc.internal.qp.ActiveSetBackend,
      org.tubempc.mpc.internal.qp.OjAlgoQpBackend;
}
