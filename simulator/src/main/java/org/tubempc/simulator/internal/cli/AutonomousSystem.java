package org.tubempc.simulator.internal.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.lp.LpBackend;
import org.tubempc.mpc.ErrorDynamics;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.RpiSolver;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.simulator.internal.problem.ControllerSpec;

/**
 * The system x+ = Ax + w of a file: its plant if that has no B, and else its controller's error.
 */
final class AutonomousSystem {
  private final double[][] a;
  private final ConvexSet disturbance;
  private final double[][] watched;
  private final double @Nullable [][] gain;
  private final ControllerSpec plant;
  private final @Nullable ErrorDynamics error;
  private final @Nullable LpBackend backend;

  AutonomousSystem(ControllerSpec plant, @Nullable LpBackend chosen) {
    this.plant = plant;
    backend = chosen == null ? plant.lpBackend().map(LpBackend::named).orElse(null) : chosen;
    if (plant.hasInputs()) {
      TubeMpcBuilder builder =
          backend == null ? plant.builder() : plant.builder().lpBackend(backend);
      error = plant.located(builder::errorDynamics);
      a = error.a();
      disturbance = error.disturbance();
      watched = error.watched();
      gain = error.gain();
    } else {
      error = null;
      a = plant.system().a();
      disturbance = withOffset(plant.disturbance(), plant.system());
      watched =
          plant
              .limits()
              .get(LimitKind.STATE)
              .map(limits -> limits.toPolytope().normals())
              .orElse(new double[0][]);
      gain = null;
    }
  }

  /** Returns A. This object owns the array. */
  double[][] a() {
    return a;
  }

  ConvexSet disturbance() {
    return disturbance;
  }

  /** Returns the directions along which the gap counts. This object owns the array. */
  double[][] watched() {
    return watched;
  }

  /** Returns K, or null without B. This object owns the array. */
  double @Nullable [][] gain() {
    return gain;
  }

  /** Returns what the set makes of the plant's models, if their error matters. */
  Optional<String> modelsNote() {
    if (error == null || plant.system().models().isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        error.hasFixedModelError()
            ? "their error is added to W, at its largest over the limits"
            : "this set leaves out the error of their A, B and offset, which a growing tube allows for plan by plan. With tube.shape: rigid it is counted");
  }

  /** Returns W plus what the plant adds at x = 0, so that the set is in the user's units. */
  private static ConvexSet withOffset(ConvexSet w, LinearSystem system) {
    double[] offset = new double[system.stateCount()];
    system.predict(offset.clone(), system.operatingInput(), offset);
    return Vectors.maxAbs(offset) == 0 ? w : MinkowskiSum.of(w, Box.of(offset, offset));
  }

  RpiSet solve(RpiMethod method) {
    return plant.located(
        () -> {
          if (error != null) {
            return error.invariantSet(method);
          }
          RpiSolver.Builder solver =
              RpiSolver.builder(a).normals(plant.normals()).watch(watched).method(method);
          return (backend == null || method != RpiMethod.ONE_STEP_LP
                  ? solver
                  : solver.lpBackend(backend))
              .build()
              .solve(disturbance)
              .set();
        });
  }

  /** Names the coordinates: states without a controller, and else the parts of its error. */
  List<String> labels() {
    List<String> states = plant.system().stateLabels();
    if (error == null) {
      return states;
    }
    boolean observed = plant.measuredOutput().length > 0;
    List<String> labels = new ArrayList<>();
    states.forEach(label -> labels.add((observed ? "control error of " : "error of ") + label));
    if (a.length > (observed ? 2 : 1) * states.size()) {
      plant.system().inputLabels().forEach(label -> labels.add("error of previous " + label));
    }
    if (observed) {
      states.forEach(label -> labels.add("estimation error of " + label));
    }
    return labels;
  }
}
