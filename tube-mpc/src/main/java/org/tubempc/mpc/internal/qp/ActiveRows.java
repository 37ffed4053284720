package org.tubempc.mpc.internal.qp;

/** The rows that a solve holds tight at present. */
public interface ActiveRows {
  /** Returns their number. */
  int count();

  /** Returns one of them. */
  int get(int position);
}
