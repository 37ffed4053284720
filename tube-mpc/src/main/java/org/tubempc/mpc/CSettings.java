package org.tubempc.mpc;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Precision;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.DesignResult;
import org.tubempc.mpc.internal.design.Rejection;
import org.tubempc.mpc.internal.design.RoundingMargins;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.export.CProgram;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.sets.Polytope;

/** Which settings the C runtime can follow, and what it is told of them. */
final class CSettings {

  /** The share of a limit that the rounding of a plan which uses all limits may take. */
  private static final double MOST_ROUNDING = 0.25;

  private static final String USE_DOUBLE = "It can be exported in double precision";

  private CSettings() {}

  static CProgram programFor(Design design, double[] firstEstimate, boolean updatable) {
    return new CProgram(withSomeLimit(design), firstEstimate, updatable);
  }

  /** Returns the settings for single precision that keep the gains of a design. */
  static Settings inSinglePrecision(
      Settings original, Design old, double[][] gain, double @Nullable [][] observerGain) {
    Settings settings =
        original.copyWith(
            old.model().plant(),
            old.uncertainty(),
            old.limits().sets(),
            old.model().lqr().weights());
    settings.precision = Precision.SINGLE;
    settings.automaticGain = false;
    settings.gain = old.structure().error().hasOwnGain() ? gain : null;
    settings.observerGain = observerGain;
    return settings;
  }

  /**
   * Returns the design for those settings, whose margins also hold the rounding.
   *
   * @throws NoSolutionException if that takes too much
   */
  static Design withRounding(Settings settings, Design old) {
    var synthesis = new Synthesis(settings, old.model().withPrecision(Precision.SINGLE));
    Structure structure = synthesis.structureLike(old.structure().shape());
    requireWellConditioned(structure);
    DesignResult result = DesignResult.of(() -> structure, synthesis.uncertainty);
    if (result instanceof Rejection rejection) {
      throw new NoSolutionException(
          "with the rounding of single precision in its margins, "
              + rejection.reason()
              + ". "
              + USE_DOUBLE);
    }
    return ((Design) result).copy();
  }

  private static void requireWellConditioned(Structure structure) {
    LimitTable limits = structure.limits();
    for (int i = 0; i < limits.firstOnModel(); i++) {
      double charge = structure.rounding().fullCharge()[i];
      if (charge > MOST_ROUNDING * RoundingMargins.room(limits, i)
          && !limits.get(i).onLockedInputs()) {
        throw new NoSolutionException(
            Text.format(
                "the plant is too ill-conditioned for single precision: rounding could take %s of the"
                    + " limit %s, which has %s of room. The loop is too slow, or some values are too large"
                    + " beside that room. Measure them from the operating point, or use a faster loop. %s",
                Text.number(charge),
                limits.get(i).name(),
                Text.number(RoundingMargins.room(limits, i)),
                USE_DOUBLE));
      }
    }
  }

  static void requireExportable(Settings settings, boolean automaticHorizon) {
    SettingChecks.refuseIf(
        automaticHorizon,
        "horizon",
        "is auto, but C has no heap to grow into. Give a number of stages");

    String java = "is Java code, which cannot be exported. Leave it out to use the built-in one";
    SettingChecks.refuseIf(!(settings.qpBackend instanceof ActiveSetBackend), "qpBackend", java);
    SettingChecks.refuseIf(settings.lpBackend != null, "lpBackend", java);
    SettingChecks.refuseIf(settings.rpiBackend != null, "rpiBackend", java);
  }

  /** C has no empty array, so a controller without hard limits gets one that is never reached. */
  private static Design withSomeLimit(Design design) {
    LimitSets sets = design.limits().sets();
    if (design.limits().firstOnModel() > 0) {
      return design;
    }
    double[][] firstInput = {Vectors.axis(design.structure().model().inputs(), 0, 1)};
    LimitSets limited =
        sets.with(
            Quantity.INPUT,
            Polytope.of(firstInput, new double[] {design.model().precision().choose(1e100, 1e30)}),
            sets.softWeight());
    return (Design)
        DesignResult.of(() -> design.structure().withLimits(limited), design.uncertainty());
  }
}
