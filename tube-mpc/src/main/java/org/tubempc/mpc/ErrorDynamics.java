package org.tubempc.mpc;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.lp.LpBackend;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.model.LimitTable;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.tightening.Designer;
import org.tubempc.mpc.internal.tightening.LimitGeometry;
import org.tubempc.mpc.internal.tightening.Tube;
import org.tubempc.mpc.internal.tightening.TubeShape;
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
  final ErrorModel error;
  final LimitTable limits;
  private final ConvexSet plantDisturbance;
  private final @Nullable ConvexSet noise;
  private final Loop loop;
  private final Normals normals;
  private final @Nullable LpBackend lpBackend;

  ErrorDynamics(
      ErrorModel error,
      Limits limits,
      ConvexSet disturbance,
      @Nullable ConvexSet noise,
      Normals normals,
      @Nullable LpBackend lpBackend) {
    this.error = error;
    this.limits = new LimitTable(error.model, limits);
    this.plantDisturbance = disturbance;
    this.noise = noise;
    this.normals = normals;
    this.lpBackend = lpBackend;
    loop = error.loop(disturbance, noise);
  }

  /** Returns the matrix of the error, which is A + BK for a plain regulator. */
  public double[][] a() {
    return Matrices.copy(error.a);
  }

  /** Returns the set of all that drives the error, which is W for a plain regulator. */
  public ConvexSet disturbance() {
    return loop.disturbance();
  }

  /** Returns K, in u = v + K (x - z). */
  public double[][] gain() {
    return Matrices.block(error.model.tubeGain, 0, 0, error.model.inputs, error.model.states);
  }

  /** Returns the directions along which the error uses up the limits, one a row. */
  public double[][] watched() {
    return error.watched(limits);
  }

  /**
   * Returns the invariant set, on the normals that the controller would use. Under output feedback
   * only {@link RpiMethod#AUTO} makes room for the initial error. The builder's LP back end serves
   * {@link RpiMethod#ONE_STEP_LP}.
   *
   * @throws NoSolutionException if no invariant set has those normals
   */
  public RpiSet invariantSet(RpiMethod method) {
    var shape =
        new TubeShape(error, SteadyStates.origin(error.model), loop, watched(), normals, null);
    if (method == RpiMethod.AUTO) {
      var designer = new Designer(shape);
      Tube tube = newTube(shape, designer);
      designer.findSet(tube, false);
      return tube.invariantSet();
    }
    RpiSolver.Builder solver =
        RpiSolver.builder(error.a)
            .normals(Normals.of(shape.template.normals().rows()))
            .watch(watched())
            .method(method);
    return (lpBackend == null || method != RpiMethod.ONE_STEP_LP
            ? solver
            : solver.lpBackend(lpBackend))
        .build()
        .solve(loop.disturbance())
        .set();
  }

  TubeShape shape(SteadyStates steady) {
    return new TubeShape(error, steady, loop, watched(), normals, lpBackend);
  }

  Tube newTube(TubeShape shape, Designer designer) {
    var tube = new Tube(new LimitGeometry(shape, limits), plantDisturbance);
    designer.measure(plantDisturbance, noise, tube.uncertainty);
    return tube;
  }
}
