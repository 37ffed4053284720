package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.output.Json;

/** The limits and the tube of one design, as a pair of bounds on each state and then each input. */
final class Levels {
  private Levels() {}

  /**
   * Returns the stage of a plan that the band shows. A growing tube has no width at the first, so
   * its band is what each plan promised for the next step.
   */
  static int bandStage(TubeDesign design) {
    return design.shape() == Shape.GROWING ? 1 : 0;
  }

  static Json of(TubeDesign design, Limits accepted, int from) {
    List<double[]> limits = new ArrayList<>();
    List<double[]> tightened = new ArrayList<>();
    for (LimitKind kind : List.of(LimitKind.STATE, LimitKind.INPUT)) {
      limits.addAll(bounds(accepted.get(kind).orElseGet(() -> none(design, kind))));
      tightened.addAll(bounds(design.tightened(kind)));
    }
    return new Json()
        .put("from", from)
        .put("limits", limits)
        .put("tightened", tightened)
        .put("soft", accepted.soft().map(Levels::bounds).orElse(List.of()))
        .put("tube", bounds(design.stateError(bandStage(design))));
  }

  static Polyhedron limits(TubeDesign design, LimitKind kind) {
    return design.limits().get(kind).orElseGet(() -> none(design, kind));
  }

  private static Polyhedron none(TubeDesign design, LimitKind kind) {
    return Polytope.wholeSpace(design.tightened(kind).dimension());
  }

  private static List<double[]> bounds(ConvexSet set) {
    return IntStream.range(0, set.dimension())
        .mapToObj(j -> ViewWindow.ALL.boundsOf(set, j))
        .toList();
  }
}
