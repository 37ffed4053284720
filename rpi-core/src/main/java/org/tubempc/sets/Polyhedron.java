package org.tubempc.sets;

/** A set that is given by half-spaces. Limits take this form. */
public sealed interface Polyhedron extends ConvexSet permits Box, Polytope {
  /** Returns the same set as Fx &lt;= g. */
  Polytope toPolytope();
}
