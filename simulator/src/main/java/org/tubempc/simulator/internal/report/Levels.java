package org.tubempc.simulator.internal.report;

import java.util.Optional;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.audit.Unforeseen;
import org.tubempc.simulator.internal.event.BoundTable;
import org.tubempc.simulator.internal.event.ScheduleTables;
import org.tubempc.simulator.internal.run.ClosedLoop;

/** The limits of one step, as bounds on each state or on each input. */
record Levels(Bounds hard, Bounds tightened, Bounds soft) {
  /** Returns those on the state of some steps ahead, as far as they have been announced. */
  static Levels ofState(ClosedLoop loop, int ahead) {
    ScheduleTables schedule = loop.outlook().schedule();
    int row = loop.outlook().scheduleRow() + ahead;
    return new Levels(
        hardOfState(loop, ahead),
        tightened(loop, LimitKind.STATE, schedule.state(), row),
        scheduled(loop.limits().soft(), schedule.soft(), row, loop.state().length));
  }

  static Bounds hardOfState(ClosedLoop loop, int ahead) {
    return scheduled(
        loop.limits().get(LimitKind.STATE),
        loop.outlook().schedule().state(),
        loop.outlook().scheduleRow() + ahead,
        loop.state().length);
  }

  static Levels ofInput(ClosedLoop loop) {
    BoundTable table = loop.outlook().schedule().input();
    int row = loop.outlook().scheduleRow();
    return new Levels(
        scheduled(loop.limits().get(LimitKind.INPUT), table, row, loop.input().length),
        tightened(loop, LimitKind.INPUT, table, row),
        Bounds.everything(loop.input().length));
  }

  private static Bounds scheduled(
      Optional<Polyhedron> limits, BoundTable table, int row, int dimension) {
    return limits
        .map(set -> Bounds.of(table.narrow(row, set)))
        .orElseGet(() -> Bounds.everything(dimension));
  }

  /** A scheduled limit keeps the margin of the design's limit that it narrows. */
  private static Bounds tightened(ClosedLoop loop, LimitKind kind, BoundTable table, int row) {
    TubeDesign design = loop.design();
    Polytope usual = keptByPlan(loop, kind);
    if (table.rowCount() == 0 || usual.rowCount() == 0) {
      return Bounds.of(usual);
    }
    Polyhedron given = limits(design, kind);
    double[] narrowing =
        Vectors.minus(
            given.toPolytope().offsets(), table.narrow(row, given).toPolytope().offsets());
    return Bounds.of(Polytope.of(usual.normals(), Vectors.minus(usual.offsets(), narrowing)));
  }

  private static Polytope keptByPlan(ClosedLoop loop, LimitKind kind) {
    Polytope atRest = loop.design().tightened(kind);
    if (atRest.rowCount() == 0
        || loop.status() == ControlStatus.RECOVERING
        || !Unforeseen.dependsOnPlan(loop.design())) {
      return atRest;
    }
    return Polytope.of(
        atRest.normals(),
        loop.planMargins().stream()
            .filter(margin -> margin.kind() == kind && !margin.isSoft())
            .mapToDouble(margin -> margin.bound() - margin.amount())
            .toArray());
  }

  static Polyhedron limits(TubeDesign design, LimitKind kind) {
    return design
        .limits()
        .get(kind)
        .orElseGet(() -> Polytope.wholeSpace(design.tightened(kind).dimension()));
  }
}
