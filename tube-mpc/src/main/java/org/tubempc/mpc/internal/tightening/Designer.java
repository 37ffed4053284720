package org.tubempc.mpc.internal.tightening;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.SupportLp;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.internal.rpi.OneStepLp;
import org.tubempc.internal.rpi.PolicyIteration;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

/**
 * Turns a W into a design: the invariant set, then the tightened limits, then the terminal set.
 * Each part starts from the bases that the tube already holds. One thread at a time owns an
 * instance.
 */
public final class Designer {
  /** A limit needs at least this share of its size left, or the terminal set has no interior. */
  private static final double LEAST_ROOM = 1e-9;

  private static final int BISECTIONS = 40;

  private final TubeShape shape;
  private final PolicyIteration iteration;
  private final SupportLp marginLp;
  private final SupportLp terminalLp;
  private final SteadyRoom room;
  private final double[] push;
  private final double[] scratch;

  /** Creates a workspace. */
  public Designer(TubeShape shape) {
    this.shape = shape;
    iteration = PolicyIteration.resume(shape.template, shape.firstPolicy);
    marginLp = new SupportLp(shape.error.dimension);
    terminalLp = new SupportLp(shape.model.planned + shape.steady.count);
    room = new SteadyRoom(shape.steady.count);
    push = new double[shape.rowCount()];
    scratch = new double[push.length];
  }

  /** Measures a W and a noise set along the normals. */
  public void measure(ConvexSet disturbance, @Nullable ConvexSet noise, Uncertainty out) {
    out.measure(shape, disturbance, noise, scratch);
  }

  /**
   * Designs a tube for the uncertainty and the limits that it holds. Returns null, or why that
   * failed; the tube must then not be used.
   *
   * @param anytime whether the first valid set will do, if it fits
   */
  public @Nullable Rejection design(Tube tube, boolean anytime) {
    try {
      if (!(anytime && fits(tube, true)) && !fits(tube, false)) {
        return explain(tube);
      }
      tube.limits.terminalBounds(tube.tightened, tube.terminalBounds);
      tube.terminal.update(tube.terminalBounds, tube.limits.eagerChains(), null, terminalLp);
      return null;
    } catch (NoSolutionException failure) {
      return Rejection.because(String.valueOf(failure.getMessage()));
    }
  }

  private boolean fits(Tube tube, boolean firstValid) {
    findSet(tube, firstValid);
    findMargins(tube);
    return leavesRoom(tube, 1);
  }

  /** Computes and verifies the invariant set alone. */
  public void findSet(Tube tube, boolean firstValid) {
    Uncertainty uncertainty = tube.uncertainty;
    shape.widen(uncertainty, scratch, push);
    iteration.load(tube.policy);
    if (shape.lpBackend != null) {
      Loop loop = shape.error.loop(uncertainty.disturbance, uncertainty.noise);
      Vectors.copy(OneStepLp.solve(shape.lpBackend, loop, shape.template.normals()), tube.offsets);
      iteration.certify(tube.offsets);
    } else if (firstValid) {
      iteration.evaluate(push, shape.floor, tube.offsets);
    } else {
      iteration.solve(push, shape.floor, tube.offsets);
    }
    iteration.verify(uncertainty.push, tube.offsets);
    tube.policy.copyFrom(iteration.policy());
  }

  // margin = h_R(direction of the limit). Any dual solution of that LP bounds it from above.
  private void findMargins(Tube tube) {
    LimitGeometry limits = tube.limits;
    marginLp.bind(shape.scaled, tube.offsets);
    for (int i = 0; i < tube.margins.length; i++) {
      if (limits.onNormals.isBlank(i)) {
        marginLp.maximize(limits.directions[i], tube.marginBases, i);
        if (marginLp.value() == Double.POSITIVE_INFINITY) {
          throw new NoSolutionException(
              "the tube has no finite extent along " + limits.table.rows.get(i).name());
        }
        marginLp.save(tube.marginBases, i);
        tube.margins[i] = tube.marginBases.bound(i, tube.offsets);
      } else {
        tube.margins[i] = limits.onNormals.bound(i, tube.offsets);
      }
    }
  }

  /**
   * Tightens the limits by a multiple of the margins, and returns whether a steady state is left.
   */
  private boolean leavesRoom(Tube tube, double factor) {
    for (int i = 0; i < tube.margins.length; i++) {
      tube.tightened[i] = tube.limits.table.rows.get(i).bound() - factor * tube.margins[i];
    }
    return room.measure(tube.limits, tube.tightened) > LEAST_ROOM;
  }

  private Rejection explain(Tube tube) {
    int tightest = room.tightestLimit();
    double shortfall = Math.max(0, -room.share()) * tube.limits.table.size[tightest];
    double margin = tube.margins[tightest];
    return Rejection.noRoom(
        tube.limits.table.rows.get(tightest), margin, shortfall, largestScale(tube.copy()));
  }

  private double largestScale(Tube trial) {
    ConvexSet disturbance = trial.uncertainty.disturbance;
    if (!fitsScaled(trial, disturbance, 0)) {
      return 0;
    }
    double fitting = 0.5;
    while (fitting > Double.MIN_NORMAL && !fitsScaled(trial, disturbance, fitting)) {
      fitting /= 2;
    }
    double step = fitting;
    for (int k = 0; k < BISECTIONS; k++) {
      step /= 2;
      fitting += fitsScaled(trial, disturbance, fitting + step) ? step : 0;
    }
    return fitting;
  }

  // Margins are proportional to W, unless noise and a first estimation error share the tube.
  private boolean fitsScaled(Tube trial, ConvexSet disturbance, double factor) {
    if (shape.floor == null) {
      return leavesRoom(trial, factor);
    }
    double[][] scaling = Matrices.scale(factor, Matrices.identity(disturbance.dimension()));
    measure(LinearImage.of(scaling, disturbance), trial.uncertainty.noise, trial.uncertainty);
    return fits(trial, false);
  }
}
