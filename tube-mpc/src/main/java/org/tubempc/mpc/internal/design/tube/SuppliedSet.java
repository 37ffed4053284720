package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.Objects;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.InvariantSets;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiBackend;
import org.tubempc.rpi.RpiDesign;
import org.tubempc.rpi.RpiWorkspace;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.Polytope;

/** The polytope that a {@link RpiBackend} returned for one W. Nothing about it is trusted. */
final class SuppliedSet {
  private final String source;
  private final double[][] a;
  private final ConvexSet disturbance;
  private final Polytope set;

  /** Asks the back end, and requires a bounded set of the right dimension. */
  SuppliedSet(RpiBackend backend, double[][] a, ConvexSet disturbance) {
    source = "the RPI back end '" + backend.name() + "'";
    this.a = a;
    this.disturbance = disturbance;
    try {
      set = Objects.requireNonNull(backend.invariantSet(Matrices.copy(a), disturbance), "no set");
      ConvexSets.requireCompact("its set", set, a.length);
    } catch (RuntimeException failure) {
      throw new NoSolutionException(
          source + " failed: " + Objects.requireNonNullElse(failure.getMessage(), failure));
    }
  }

  /** Prepares its normals. */
  RpiDesign design(RpiDesign.Builder builder) {
    double[][] rows =
        Arrays.stream(set.normals())
            .filter(row -> Vectors.maxAbs(row) > 0)
            .toArray(double[][]::new);
    try {
      return builder.normals(Normals.of(rows)).design(disturbance);
    } catch (NoSolutionException failure) {
      throw refusal(failure);
    }
  }

  /** Hands it to a workspace of that design, whose checker decides. */
  void handTo(RpiWorkspace workspace, double[][] normals, double[] supports, double[] middle) {
    // A certificate needs each row to touch the set, which a redundant one does not.
    double[] offsets = Arrays.stream(normals).mapToDouble(set::support).toArray();
    try {
      workspace.adopt(offsets, supports, middle);
    } catch (NoSolutionException failure) {
      throw refusal(failure);
    }
  }

  private NoSolutionException refusal(NoSolutionException failure) {
    String problem =
        InvariantSets.findEscape(a, set, disturbance)
            .map(
                escape -> "is not invariant: " + escape + ", outside its row " + (escape.row() + 1))
            .orElse("could not be verified: " + failure.getMessage());
    return new NoSolutionException(source + " returned a set that " + problem);
  }
}
