package org.tubempc.mpc;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.DesignResult;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.internal.export.CProgram;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.sets.Polytope;

/** Which settings the C runtime can follow, and what it is told of them. */
final class CSettings {
  /** C has no empty array, so a controller without hard limits gets one that is never reached. */
  private static final double NEVER_REACHED = 1e100;

  private CSettings() {}

  static CProgram programFor(Settings settings, Design design, double[] firstEstimate) {
    requireExportable(settings, design.structure().settings().horizon());
    return new CProgram(withSomeLimit(design), firstEstimate);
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
    if (design.limits().firstOnModel() > 0) {
      return design;
    }
    double[][] firstInput = {Vectors.axis(design.structure().model().inputs(), 0, 1)};
    LimitSets limited =
        sets.with(
            Quantity.INPUT,
            Polytope.of(firstInput, new double[] {NEVER_REACHED}),
            sets.softWeight());
    return (Design)
        DesignResult.of(() -> design.structure().withLimits(limited), design.uncertainty());
  }
}
