package org.tubempc.lp;

/** Maximise c.x subject to Gx &lt;= h, with every variable free and G sparse. Immutable. */
public interface LinearProgram {
  /** Returns the length of x. */
  int variableCount();

  /** Returns the number of rows of G. */
  int rowCount();

  /** Returns one entry of c. */
  double objective(int variable);

  /** Returns the variables that appear in a row of G. */
  int[] variables(int row);

  /** Returns their coefficients, in the same order. */
  double[] coefficients(int row);

  /** Returns one entry of h. */
  double bound(int row);
}
