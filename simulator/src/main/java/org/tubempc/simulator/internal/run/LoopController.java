package org.tubempc.simulator.internal.run;

import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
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
    Supplier<Optional<String>> recoveryReason) {

  /** Writes a vector of the plan at one stage. */
  interface Stages {
    void at(int stage, double[] out);
  }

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
        c::recoveryReason);
  }

  static LoopController of(Subsystem c) {
    return new LoopController(
        c::step,
        c::guaranteed,
        c::disturbanceExceeded,
        c::design,
        out -> {
          throw new IllegalStateException("a subsystem measures its whole state");
        },
        c::plannedState,
        c::plannedInput,
        c::targetState,
        c::targetInput,
        c::recoveryReason);
  }
}
