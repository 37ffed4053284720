package org.tubempc.mpc.internal.tightening;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.internal.rpi.NormalSearch;
import org.tubempc.internal.rpi.PolicyIteration;
import org.tubempc.internal.rpi.Template;
import org.tubempc.internal.sets.Supports;
import org.tubempc.lp.LpBackend;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/** The normals of the tube and all else that stays the same for a controller's life. Immutable. */
public final class TubeShape {
  /**
   * Under output feedback the tube is built for a W and a noise that are wider by this share. The
   * bound on the estimation error then enters a new tube after finitely many steps.
   */
  private static final double OBSERVER_SLACK = 1e-3;

  public final ErrorModel error;
  public final Model model;
  public final SteadyStates steady;
  public final Template template;
  public final double[][] watched;
  final ScaledRows scaled;
  final @Nullable LpBackend lpBackend;

  /** The supports of the first estimation error along the normals, if there is an observer. */
  public final double @Nullable [] floor;

  /** The policy that the first design starts from. */
  final Bases firstPolicy;

  private final double slack;
  private final Directions alongDisturbance;
  private final Directions alongNoise;
  private final Directions againstDisturbance;
  private final Directions againstNoise;

  /** Chooses or adapts the normals, and throws if no invariant set has them. */
  public TubeShape(
      ErrorModel error,
      SteadyStates steady,
      Loop loop,
      double[][] watched,
      Normals normals,
      @Nullable LpBackend lpBackend) {
    this.error = error;
    this.model = error.model;
    this.steady = steady;
    this.watched = watched;
    this.lpBackend = lpBackend;
    slack = error.observer == null ? 0 : Math.min(OBSERVER_SLACK, normals.tolerance() / 10);
    PolicyIteration first =
        normals
            .rows()
            .map(
                rows ->
                    PolicyIteration.start(
                        Template.of(loop, new Directions(lifted(rows), error.dimension))))
            .orElseGet(
                () ->
                    NormalSearch.run(
                        widened(loop),
                        watched,
                        (normals.tolerance() - slack) / (1 + slack),
                        normals.maxRows()));
    template = first.template();
    firstPolicy = first.policy();
    double[][] p = template.normals().rows();
    scaled = new ScaledRows(p, loop.stateScale());
    ConvexSet initial = loop.initial();
    floor = initial == null ? null : Supports.along(initial, template.normals());
    alongDisturbance =
        error.dimension == model.states ? template.normals() : through(p, 1, error.disturbanceMap);
    double[][] noisy = error.observer == null ? new double[0][] : p;
    againstDisturbance = through(noisy, -1, error.disturbanceMap);
    alongNoise = through(noisy, 1, error.noiseMap);
    againstNoise = through(noisy, -1, error.noiseMap);
  }

  private static Directions through(double[][] normals, double sign, double[][] map) {
    return new Directions(Matrices.times(normals, Matrices.scale(sign, map)), map[0].length);
  }

  /** Extends normals on x to the other parts of the error. */
  private double[][] lifted(double[][] rows) {
    int n = model.states;
    if (rows[0].length != error.dimension) {
      Checks.count("normals", "columns", rows[0].length, n);
    }
    double[][] all = Matrices.block(rows, 0, 0, rows.length, error.dimension);
    if (rows[0].length < error.dimension) {
      double[][] axes =
          Matrices.block(
              Matrices.identity(error.dimension), n, 0, model.planned - n, error.dimension);
      all = Matrices.above(all, Matrices.above(axes, Matrices.scale(-1, axes)));
      if (error.observer != null) {
        all = Matrices.above(all, Matrices.times(rows, Matrices.transpose(error.disturbanceMap)));
      }
    }
    // Across two parts of the error, those normals alone would bound a limit poorly.
    double[][] extra = error.dimension == n ? new double[0][] : watched;
    return Matrices.above(
        all, Arrays.stream(extra).filter(row -> Vectors.maxAbs(row) > 0).toArray(double[][]::new));
  }

  private Loop widened(Loop loop) {
    if (slack == 0) {
      return loop;
    }
    double[][] identity = Matrices.identity(error.dimension);
    ConvexSet wider =
        MinkowskiSum.of(
            LinearImage.of(Matrices.scale(1 + slack / 2, identity), loop.disturbance()),
            LinearImage.of(Matrices.scale(-slack / 2, identity), loop.disturbance()));
    return new Loop(loop.a(), wider, loop.initial());
  }

  /** Returns the number of normals. */
  public int rowCount() {
    return template.normals().count();
  }

  /** Returns, for each direction, the normal of which it is a multiple; blank if there is none. */
  public Bases multiples(double[][] directions) {
    return scaled.multiples(directions);
  }

  /** Writes how far one step of disturbance and noise can push the error along each normal. */
  void push(ConvexSet disturbance, @Nullable ConvexSet noise, double[] scratch, double[] out) {
    Supports.along(disturbance, alongDisturbance, out);
    if (noise != null) {
      Supports.along(noise, alongNoise, scratch);
      Vectors.addScaled(1, scratch, out);
    }
  }

  /** Writes the push that the tube is built for: that of {@link #widened}. */
  void widen(Uncertainty uncertainty, double[] scratch, double[] out) {
    Vectors.scale(1 + slack / 2, uncertainty.push, out);
    ConvexSet noise = uncertainty.noise;
    if (noise != null) {
      Supports.along(uncertainty.disturbance, againstDisturbance, scratch);
      Vectors.addScaled(slack / 2, scratch, out);
      Supports.along(noise, againstNoise, scratch);
      Vectors.addScaled(slack / 2, scratch, out);
    }
  }
}
