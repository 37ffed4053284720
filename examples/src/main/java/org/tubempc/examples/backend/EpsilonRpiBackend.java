package org.tubempc.examples.backend;

import java.util.stream.IntStream;
import org.tubempc.NoSolutionException;
import org.tubempc.rpi.EpsilonSet;
import org.tubempc.rpi.RpiBackend;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

/**
 * Supplies tubes by the epsilon method of Rakovic, Kerrigan, Kouramas and Mayne, as a third party
 * would write it. That method gives half-spaces for up to two states.
 */
public final class EpsilonRpiBackend implements RpiBackend {
  /** How far the set may reach beyond the exact minimal one, as a share of the width of W. */
  private static final double ACCURACY = 1e-3;

  /** For the service loader. */
  public EpsilonRpiBackend() {}

  @Override
  public String name() {
    return "epsilon";
  }

  @Override
  public Polytope invariantSet(double[][] a, ConvexSet disturbance) {
    Box box = disturbance.boundingBox();
    double widest =
        IntStream.range(0, a.length).mapToDouble(j -> box.upper(j) - box.lower(j)).max().orElse(0);
    return EpsilonSet.of(a, disturbance, ACCURACY * widest)
        .halfSpaces()
        .orElseThrow(
            () -> new NoSolutionException("it needs one state, or two and a polygon as W"));
  }
}
