package org.tubempc.simulator.internal.export;

/** What an export may hold besides plain C. */
public enum Wrapper {
  MEX,
  FMU
}
