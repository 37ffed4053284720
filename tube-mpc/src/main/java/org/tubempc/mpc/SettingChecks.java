package org.tubempc.mpc;

import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** The rules on which settings are required, and which go together. */
final class SettingChecks {
  private SettingChecks() {}

  /** Returns a setting, or says what to give. */
  static <T> T required(@Nullable T value, String subject, String advice) {
    if (value == null) {
      throw new InvalidInputException(subject, "is required, but was not given. " + advice);
    }
    return value;
  }

  static ConvexSet disturbance(Settings settings) {
    return required(
        settings.disturbance,
        "disturbance",
        "Give the set W that bounds w in x+ = Ax + Bu + w, with every error of the model in it. For"
            + " a plant without any, give a box whose bounds are all zero");
  }

  static void requireCost(Settings settings) {
    required(settings.q, "cost", "Give the weights Q and R; 1 and 1 are a start");
  }

  static void requireComplete(Settings settings) {
    disturbance(settings);
    requireCost(settings);
    required(settings.horizon, "horizon", "Give a number of stages, or let it be automatic");
  }

  static void requireCompatible(Settings settings) {
    requireBoxIfAdaptive(settings, disturbance(settings));
    refuseIf(
        settings.offsetFree && settings.tracked == null, "offsetFree", "needs an output to track");
    refuseIf(
        settings.feedforward != null && settings.system.plant().measured() == null,
        "feedforward",
        "needs a plant with a measured disturbance");
    refuseIf(
        settings.gain != null
            && settings.gain[0].length > settings.system.stateCount()
            && settings.rateWeight == null,
        "gain",
        "has columns for the previous input, which need a weight on the input's rate");

    requireSuitableModels(settings, settings.system.plant());
    boolean forecast = settings.system.plant().hasForecast();
    refuseIf(
        forecast && settings.feedforward != null,
        "feedforward",
        "cannot go with a forecast, which the plan itself answers");
    refuseIf(
        forecast && !Double.isNaN(settings.adaptiveMargin),
        "adaptive",
        "cannot go with a forecast, since it could not tell the forecast's error from w");
    boolean measured = settings.measured != null;
    refuseIf(!measured && settings.observerGain != null, "observerGain", "needs a measurement");
    refuseIf(!measured && settings.initialError != null, "initialError", "needs a measurement");
    if (settings.outputLabels != null) {
      Checks.count(
          "outputLabels", "names", settings.outputLabels.size(), rowsOf(settings.measured));
    }
    refuseIf(
        measured && !Double.isNaN(settings.adaptiveMargin),
        "adaptive",
        "needs the whole state, so it cannot go with a measurement");
    refuseIf(
        measured && settings.lpBackend != null,
        "lpBackend",
        "the one-step LP has no room for an estimation error, so it cannot go with a measurement");
    boolean plugIn = !(settings.qpBackend instanceof ActiveSetBackend);
    boolean limited = settings.iterationLimit < Integer.MAX_VALUE;
    String builtInOnly = "applies only to the built-in QP solver";
    refuseIf(
        plugIn && settings.iterationBudget < Integer.MAX_VALUE, "iterationBudget", builtInOnly);
    refuseIf(plugIn && settings.filtering, "safetyFilter", builtInOnly);
    refuseIf(plugIn && limited, "iterationLimit", builtInOnly);
    refuseIf(
        limited && !Double.isNaN(settings.adaptiveMargin),
        "iterationLimit",
        "cannot bound a step in which the adaptive policy designs a new tube. Widen W from another thread instead");
    if (settings.shape == Shape.GROWING) {
      refuseRigidSettings(settings);
    }
    if (settings.rpiBackend != null) {
      refuseIf(
          measured,
          "rpiBackend",
          "is not told of the initial error, so it cannot go with a measurement");
      refuseIf(
          settings.lpBackend != null || settings.rigidOptions().normals().rows().isPresent(),
          "rpiBackend",
          "supplies the whole set, so it cannot go with given normals or an LP back end");
    }
  }

  static void requireSuitableModels(Settings settings, Plant plant) {
    plant.models().check(plant);
    refuseIf(
        !plant.models().isEmpty() && !Double.isNaN(settings.adaptiveMargin),
        "adaptive",
        "cannot go with a set of models, since it could not tell their error from w");
  }

  private static void refuseRigidSettings(Settings settings) {
    String noSet = "is for the rigid tube. A growing tube has no invariant set to compute";
    refuseIf(settings.normals != null, "normals", noSet);
    refuseIf(settings.lpBackend != null, "lpBackend", noSet);
    refuseIf(settings.rpiBackend != null, "rpiBackend", noSet);
    refuseIf(
        settings.anchor != null,
        "anchor",
        "is for the rigid tube. With a growing tube every plan starts at the state");
  }

  /** Requires a plant that can take the place of another in a running controller. */
  static void requireSameSizes(Plant plant, Plant old) {
    Checks.count("system", "states", plant.states(), old.states());
    Checks.count("system", "inputs", plant.inputs(), old.inputs());
    Checks.count("system", "steps of input delay", plant.delay(), old.delay());
    Checks.count(
        "system",
        "measured disturbances",
        plant.measuredCenter().length,
        old.measuredCenter().length);
    refuseIf(
        plant.hasForecast() != old.hasForecast(),
        "system",
        "must have a forecast if, and only if, the old one has");
  }

  /** Requires settings whose controller can go on where another's is. */
  static void requireSameSignals(Settings settings, Settings old) {
    requireSameSizes(settings.system.plant(), old.system.plant());
    Checks.count("trackedOutput", "rows", rowsOf(settings.tracked), rowsOf(old.tracked));
    Checks.count("measuredOutput", "rows", rowsOf(settings.measured), rowsOf(old.measured));
  }

  private static int rowsOf(double @Nullable [][] matrix) {
    return matrix == null ? 0 : matrix.length;
  }

  static void requireBoxIfAdaptive(Settings settings, ConvexSet disturbance) {
    refuseIf(
        !Double.isNaN(settings.adaptiveMargin) && !(disturbance instanceof Box),
        "disturbance",
        "must be a box for the adaptive policy to widen it");
  }

  static void refuseIf(boolean condition, String subject, String problem) {
    if (condition) {
      throw new InvalidInputException(subject, problem);
    }
  }
}
