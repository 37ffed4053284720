package org.tubempc.simulator.internal.run;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.network.Subsystem;

/** What a simulation needs of a {@link TubeMpc} or a {@link Subsystem}. */
record LoopController(
    BiFunction<double[], double[], ControlStatus> step,
    BooleanSupplier guaranteed,
    BooleanSupplier exceeded,
    Supplier<TubeDesign> design,
    Consumer<double[]> estimate,
    Stages plannedState,
    Stages plannedInput,
    Consumer<double[]> targetState,
    Consumer<double[]> targetInput,
    Consumer<double[]> reference,
    Supplier<Optional<String>> recoveryReason,
    Supplier<Optional<String>> reason,
    Predicate<double[]> lastDisturbance,
    Supplier<OptionalDouble> disturbanceScale,
    Setters setters) {
  /** Writes a vector of the plan at one stage. */
  interface Stages {
    void at(int stage, double[] out);
  }

  /** What it can be told. */
  record Setters(
      Consumer<double[]> reference,
      Consumer<double[][]> preview,
      Consumer<double[]> measured,
      Consumer<double[]> estimate,
      Consumer<double[]> appliedInput,
      Consumer<double[]> firstState) {}

  static LoopController of(TubeMpc c) {
    return new LoopController(
        c::step,
        c::guaranteed,
        c::disturbanceExceeded,
        c::design,
        c::estimate,
        c::plannedState,
        c::plannedInput,
        c::targetState,
        c::targetInput,
        c::reference,
        c::recoveryReason,
        c::reason,
        c::lastDisturbance,
        c::disturbanceScale,
        new Setters(
            c::setReference,
            c::setPreview,
            c::setMeasuredDisturbance,
            c::setEstimate,
            c::setAppliedInput,
            c::prepare));
  }

  static LoopController of(Subsystem c) {
    return new LoopController(
        c::step,
        c::guaranteed,
        c::disturbanceExceeded,
        c::design,
        c::estimate,
        c::plannedState,
        c::plannedInput,
        c::targetState,
        c::targetInput,
        c::reference,
        c::recoveryReason,
        c::reason,
        c::lastDisturbance,
        c::disturbanceScale,
        new Setters(
            c::setReference,
            c::setPreview,
            c::setMeasuredDisturbance,
            c::setEstimate,
            c::setAppliedInput,
            c::prepare));
  }
}
