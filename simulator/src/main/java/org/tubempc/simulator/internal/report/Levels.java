package org.tubempc.simulator.internal.report;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.audit.Outlook;
import org.tubempc.simulator.internal.event.BoundTable;
import org.tubempc.simulator.internal.event.ScheduleTables;
import org.tubempc.simulator.internal.output.Json;

/** The limits and the tube of one design, as a pair of bounds on each state and then each input. */
final class Levels {
  private final TubeDesign design;
  private final Limits accepted;
  private final List<double[]> tube;

  /** The scheduled right-hand sides of the levels last given. */
  private double @Nullable [][] shown;

  Levels(TubeDesign design, Limits accepted) {
    this.design = design;
    this.accepted = accepted;
    tube = bounds(design.stateError(bandStage(design)));
  }

  boolean isFor(TubeDesign other, Limits limits) {
    return design == other && accepted.equals(limits);
  }

  /**
   * Returns the stage of a plan that the band shows. A growing tube has no width at the first, so
   * its band is what each plan promised for the next step.
   */
  static int bandStage(TubeDesign design) {
    return design.shape() == Shape.GROWING ? 1 : 0;
  }

  /** Returns the levels of a step, unless they are those last given. */
  Optional<Json> ifChanged(Outlook outlook, int step) {
    ScheduleTables schedule = outlook.schedule();
    if (shown != null && shown.length == 0 && schedule.rowCount() == 0) {
      return Optional.empty();
    }
    int row = outlook.scheduleRow();
    Polyhedron state = schedule.state().narrow(row, acceptedOf(LimitKind.STATE));
    Polyhedron input = schedule.input().narrow(row, acceptedOf(LimitKind.INPUT));
    Optional<Polyhedron> soft = accepted.soft().map(set -> schedule.soft().narrow(row, set));
    double[][] offsets =
        Stream.concat(Stream.of(state, input), soft.stream())
            .filter(set -> schedule.rowCount() > 0)
            .map(set -> set.toPolytope().offsets())
            .toArray(double[][]::new);
    if (Arrays.deepEquals(offsets, shown)) {
      return Optional.empty();
    }
    shown = offsets;
    return Optional.of(
        new Json()
            .put("from", step)
            .put("limits", bounds(state, input))
            .put(
                "tightened",
                bounds(
                    tightened(LimitKind.STATE, schedule.state(), row),
                    tightened(LimitKind.INPUT, schedule.input(), row)))
            .put("soft", soft.map(Levels::bounds).orElse(List.of()))
            .put("tube", tube));
  }

  private Polyhedron acceptedOf(LimitKind kind) {
    return accepted.get(kind).orElseGet(() -> none(design, kind));
  }

  /** A scheduled limit keeps the margin of the design's limit that it narrows. */
  private Polytope tightened(LimitKind kind, BoundTable table, int row) {
    Polytope usual = design.tightened(kind);
    if (table.rowCount() == 0 || usual.rowCount() == 0) {
      return usual;
    }
    Polyhedron given = limits(design, kind);
    double[] narrowing =
        Vectors.minus(
            given.toPolytope().offsets(), table.narrow(row, given).toPolytope().offsets());
    return Polytope.of(usual.normals(), Vectors.minus(usual.offsets(), narrowing));
  }

  static Polyhedron limits(TubeDesign design, LimitKind kind) {
    return design.limits().get(kind).orElseGet(() -> none(design, kind));
  }

  private static Polyhedron none(TubeDesign design, LimitKind kind) {
    return Polytope.wholeSpace(design.tightened(kind).dimension());
  }

  private static List<double[]> bounds(ConvexSet... sets) {
    return Stream.of(sets)
        .flatMap(
            set ->
                IntStream.range(0, set.dimension()).mapToObj(j -> ViewWindow.ALL.boundsOf(set, j)))
        .toList();
  }
}
