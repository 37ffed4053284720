package org.tubempc.mpc;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.export.CProgram;
import org.tubempc.mpc.internal.limits.LimitSets;
import org.tubempc.mpc.internal.limits.Quantity;
import org.tubempc.mpc.internal.planning.Horizon;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.sets.Polytope;

/** Which settings the C runtime can follow, and what it is told of them. */
final class CSettings {
  /** C has no empty array, so a controller without hard limits gets one that is never reached. */
  private static final double NEVER_REACHED = 1e100;

  private CSettings() {}

  static CProgram programFor(Blueprint blueprint, double[] firstEstimate) {
    Settings settings = blueprint.settings();
    requireExportable(settings, blueprint.prediction().horizon());
    var tables = new Tables();
    tables.size("ITERATION_BUDGET", Math.min(settings.iterationBudget, settings.iterationLimit));
    tables.size("ITERATION_LIMIT", settings.iterationLimit);
    tables.feature("ITERATION_LIMIT", settings.iterationLimit < Integer.MAX_VALUE);
    tables.feature("PROPAGATED", settings.anchor == Anchor.PROPAGATED);
    tables.size("COUPLED", settings.coupled ? 1 : 0);
    tables.size("LONGEST_WAIT", ControlLaw.LONGEST_WAIT);
    tables.feature("OFFSET_FREE", settings.offsetFree);
    tables.feature("ADAPTIVE", !Double.isNaN(settings.adaptiveMargin));
    tables.put("plant.adaptive_margin", settings.adaptiveMargin);
    tables.put("observer.first_estimate", firstEstimate);
    Design design = withSomeLimit(blueprint.design());
    return new CProgram(design, blueprint.prediction().of(design.geometry()), tables);
  }

  private static void requireExportable(Settings settings, Horizon horizon) {
    SettingChecks.refuseIf(
        horizon.automatic(),
        "horizon",
        "is auto, but C has no heap to grow into. Give a number of stages");
    String java = "is Java code, which cannot be exported. Leave it out to use the built-in one";
    SettingChecks.refuseIf(!(settings.qpBackend instanceof ActiveSetBackend), "qpBackend", java);
    SettingChecks.refuseIf(settings.lpBackend != null, "lpBackend", java);
    SettingChecks.refuseIf(settings.rpiBackend != null, "rpiBackend", java);
  }

  private static Design withSomeLimit(Design design) {
    LimitSets sets = design.limits().sets();
    if (design.limits().hardCount() > 0) {
      return design;
    }
    double[][] firstInput = {Vectors.axis(design.geometry().model().inputs(), 0, 1)};
    LimitSets limited =
        sets.with(
            Quantity.INPUT,
            Polytope.of(firstInput, new double[] {NEVER_REACHED}),
            sets.softWeight());
    Attempt attempt = Attempt.of(() -> design.geometry().withLimits(limited), design.uncertainty());
    return ((Attempt.Fitted) attempt).design();
  }
}
