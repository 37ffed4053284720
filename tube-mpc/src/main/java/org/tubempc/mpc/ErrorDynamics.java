package org.tubempc.mpc;

import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.tube.ErrorDirections;
import org.tubempc.mpc.internal.design.tube.RigidOptions;
import org.tubempc.mpc.internal.design.tube.RigidShape;
import org.tubempc.mpc.internal.design.tube.TubeWorkspace;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.RpiSolver;
import org.tubempc.sets.ConvexSet;

/**
 * The system e+ = Ae + w whose invariant set is a controller's tube, in the coordinates of {@link
 * TubeDesign#invariantSet}. It lets you study that set even if it does not fit the limits.
 * Immutable.
 */
public final class ErrorDynamics {
  private final Settings settings;
  private final ErrorModel error;
  private final Uncertainty uncertainty;
  private final LimitTable limits;
  private final ConvexSet driving;

  ErrorDynamics(Synthesis synthesis) {
    settings = synthesis.settings;
    error = synthesis.error;
    uncertainty = synthesis.uncertainty;
    limits =
        new LimitTable(
            error.model(),
            SteadyStates.origin(error.model()),
            settings.output(),
            settings.limits.sets());
    driving = uncertainty.drivingSet(error);
  }

  /** Returns the matrix of the error, which is A + BK for a plain regulator. */
  public double[][] a() {
    return Matrices.copy(error.a());
  }

  /** Returns the set of all that drives the error, which is W for a plain regulator. */
  public ConvexSet disturbance() {
    return driving;
  }

  /**
   * Returns whether that set holds the error of a set of models; see {@link
   * TubeDesign#hasFixedModelError}.
   */
  public boolean hasFixedModelError() {
    return error.model().channels().isFixed();
  }

  /** Returns K, in u = v + K (x - z). */
  public double[][] gain() {
    return error.givenGain();
  }

  /**
   * Returns the directions along which the error uses up the limits, one a row. A huge bound that
   * stands for no limit has none.
   */
  public double[][] watched() {
    return ErrorDirections.nearLimits(error, limits, uncertainty);
  }

  /**
   * Returns the invariant set, on the normals that the controller would use. Under output feedback
   * only {@link RpiMethod#AUTO} makes room for the initial error. The builder's LP back end serves
   * {@link RpiMethod#ONE_STEP_LP}, and its RPI back end takes the place of {@link RpiMethod#AUTO}.
   *
   * @throws NoSolutionException if no invariant set has those normals
   */
  public RpiSet invariantSet(RpiMethod method) {
    var options = new RigidOptions(settings.rigidOptions().normals(), null, settings.rpiBackend);
    var shape = new RigidShape(error, limits, uncertainty, options, null);
    if (method == RpiMethod.AUTO) {
      TubeWorkspace tube = shape.newTube();
      tube.fit(uncertainty, false);
      return tube.invariantSet(uncertainty);
    }
    RpiSolver.Builder solver =
        RpiSolver.builder(error.a())
            .normals(Normals.of(shape.normals()))
            .watch(watched())
            .method(method);
    if (settings.lpBackend != null && method == RpiMethod.ONE_STEP_LP) {
      solver.lpBackend(settings.lpBackend);
    }
    return solver.build().solve(driving).set();
  }
}
