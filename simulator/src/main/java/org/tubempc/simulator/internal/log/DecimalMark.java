package org.tubempc.simulator.internal.log;

/** What parts a number from its fraction. */
public enum DecimalMark {
  POINT,
  COMMA
}
