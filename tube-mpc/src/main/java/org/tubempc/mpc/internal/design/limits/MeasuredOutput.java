package org.tubempc.mpc.internal.design.limits;

import java.util.List;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Polyhedron;

/**
 * The measurement y = Cx + v as limits see it. A limit f'y &lt;= g is the state limit f'Cx &lt;= g,
 * whose margin also holds the support of the noise set along f.
 *
 * @param c without rows if the state is measured; shared, and never changed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record MeasuredOutput(double[][] c, List<String> labels) {
  private static final String SUBJECT = "outputLimits";

  /** Requires limits to suit this measurement. */
  public void check(Polyhedron set) {
    if (c.length == 0) {
      throw new InvalidInputException(SUBJECT, "needs a measurement, since it limits y = Cx + v");
    }
    Checks.count(SUBJECT, "dimensions", set.dimension(), c.length);
    for (double[] f : set.toPolytope().normals()) {
      if (Vectors.maxAbs(onState(f)) == 0) {
        throw new InvalidInputException(
            SUBJECT, "has a row f with f'C = 0, so no input could keep that limit");
      }
    }
  }

  /** Returns f'C. */
  double[] onState(double[] f) {
    return Matrices.times(f, c);
  }
}
