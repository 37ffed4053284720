/** Closed-loop simulation, problem files, reports and the command line. */
module org.tubempc.simulator {
  requires transitive org.tubempc.mpc;
  requires HdrHistogram;
  requires com.fasterxml.jackson.core;
  requires commons.math3;
  requires info.picocli;
  requires me.tongfei.progressbar;
  requires org.apache.commons.csv;
  requires org.apache.commons.io;
  requires org.apache.commons.text;
  requires org.eclipse.collections.api;
  requires org.eclipse.collections.impl;
  requires org.yaml.snakeyaml;

  exports org.tubempc.simulator;
  exports org.tubempc.simulator.log;

  // The schema and the starter file are resources of this package, which editors' tools read.
  opens org.tubempc.simulator;
  opens org.tubempc.simulator.internal.cli to
      info.picocli;
}
