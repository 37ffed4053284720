package org.tubempc.rpi;

import java.util.Optional;
import org.ejml.data.DMatrixSparseCSC;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;

/**
 * Proof that {z : Pz &lt;= q} is invariant, by Theorem 1 of Trodden's paper: H &gt;= 0 with HP = PA
 * and Hq + h_W(P) &lt;= q. Only this library implements it, and later releases may add methods.
 */
public interface Certificate {
  /** Returns H, with a row and a column for each normal. */
  DMatrixSparseCSC h();

  /**
   * Returns M &gt;= 0 with MF = P and Mg = h_W(P), if W is a {@link Polyhedron}. Its columns are
   * the rows of {@link Polyhedron#toPolytope}.
   */
  Optional<DMatrixSparseCSC> m();

  /** Checks the proof to a relative 1e-9, with code that is separate from the solvers. */
  boolean verify();

  /** Checks whether the same H proves the same set invariant for another A or W. */
  boolean holdsFor(double[][] a, ConvexSet disturbance);
}
