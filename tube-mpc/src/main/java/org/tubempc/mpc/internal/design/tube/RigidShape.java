package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiBackend;
import org.tubempc.rpi.RpiDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/** The tube whose cross-section is one invariant set at every stage (Mayne et al. 2005). */
public final class RigidShape implements TubeShape {
  /**
   * Under output feedback the tube is built for a W and a noise that are wider by this share. The
   * bound on the estimation error then enters a new tube after finitely many steps.
   */
  private static final double OBSERVER_SLACK = 1e-3;

  private static final double FINEST_GAP = 1e-8;

  final ErrorModel error;
  final RigidOptions options;
  final RpiDesign rpi;

  /** |P| under output feedback, and else empty. */
  final double[][] normalSizes;

  final LimitTable limits;
  final double slack;
  final NormalSupports along;

  /** Needed only to widen W by the slack. */
  final @Nullable NormalSupports against;

  /** The supports along the normals of what the feed-forward leaves. Empty if it leaves nothing. */
  final double[] ofMeasured;

  /** The set that the back end returned, if there is one. */
  final @Nullable SuppliedSet supplied;

  /**
   * Chooses or adapts the normals.
   *
   * @param similar if set, the search begins with as many normals as that shape has
   * @throws NoSolutionException if no invariant set has them
   */
  public RigidShape(
      ErrorModel error,
      LimitTable limits,
      Uncertainty uncertainty,
      RigidOptions options,
      @Nullable TubeShape similar) {
    this.error = error;
    this.limits = limits;
    this.options = options;
    slack =
        error.observer() == null ? 0 : Math.min(OBSERVER_SLACK, options.normals().tolerance() / 10);
    double[][] watched = ErrorDirections.nearLimits(error, limits, uncertainty);
    RpiDesign.Builder builder = RpiDesign.builder(error.a()).watch(watched);
    Optional.ofNullable(error.initialSet()).ifPresent(builder::floor);
    if (similar instanceof RigidShape rigid) {
      builder.startingFrom(rigid.rpi);
    }
    ConvexSet driving = uncertainty.drivingSet(error);
    RpiBackend backend = options.rpiBackend();
    supplied = backend == null ? null : new SuppliedSet(backend, error.a(), driving);
    RpiDesign chosen =
        supplied == null
            ? builder.normals(normals(watched)).design(widened(driving))
            : supplied.design(builder);
    rpi = chosen.watching(ErrorDirections.all(error, limits));

    normalSizes = error.observer() == null ? new double[0][] : Matrices.abs(rpi.normals());
    along = new NormalSupports(error, rpi, 1);
    against = slack == 0 ? null : new NormalSupports(error, rpi, -1);
    ConvexSet measured = error.othersThanDisturbance(null);
    ofMeasured =
        measured == null
            ? new double[0]
            : Arrays.stream(rpi.normals()).mapToDouble(measured::support).toArray();
  }

  private RigidShape(RigidShape other, LimitTable limits) {
    this.limits = limits;
    error = other.error;
    options = other.options;
    rpi = other.rpi.watching(ErrorDirections.all(error, limits));
    slack = other.slack;
    normalSizes = other.normalSizes;
    along = other.along;
    against = other.against;
    ofMeasured = other.ofMeasured;
    supplied = other.supplied;
  }

  private Normals normals(double[][] watched) {
    Normals asked = options.normals();
    return asked
        .rows()
        .map(rows -> Normals.of(lifted(rows, watched)))
        .orElseGet(
            () ->
                Normals.automatic(
                    Math.max(FINEST_GAP, (asked.tolerance() - slack) / (1 + slack)),
                    asked.maxRows()));
  }

  /** Extends normals on x to the other parts of the error. */
  private double[][] lifted(double[][] rows, double[][] watched) {
    Model model = error.model();
    int n = model.states();
    int dimension = error.dimension();
    if (rows[0].length != dimension) {
      Checks.count("normals", "columns", rows[0].length, n);
    }
    double[][] all = Matrices.block(rows, 0, 0, rows.length, dimension);
    if (rows[0].length < dimension) {
      double[][] axes =
          Matrices.block(Matrices.identity(dimension), n, 0, model.planned() - n, dimension);
      all = Matrices.above(all, Matrices.above(axes, Matrices.scale(-1, axes)));
      if (error.observer() != null) {
        all = Matrices.above(all, Matrices.times(rows, Matrices.transpose(error.disturbanceMap())));
      }
    }
    // Across two parts of the error, those normals alone would bound a limit poorly.
    double[][] extra = dimension == n ? new double[0][] : watched;
    return Matrices.above(
        all, Arrays.stream(extra).filter(row -> Vectors.maxAbs(row) > 0).toArray(double[][]::new));
  }

  private ConvexSet widened(ConvexSet driving) {
    if (slack == 0) {
      return driving;
    }
    double[][] identity = Matrices.identity(error.dimension());
    return MinkowskiSum.of(
        LinearImage.of(Matrices.scale(1 + slack / 2, identity), driving),
        LinearImage.of(Matrices.scale(-slack / 2, identity), driving));
  }

  /** Returns P, on the whole error. */
  public double[][] normals() {
    return rpi.normals();
  }

  @Override
  public TubeWorkspace newTube() {
    return new RigidTube(this);
  }

  @Override
  public TubeShape forLimits(LimitTable newLimits) {
    return new RigidShape(this, newLimits);
  }

  @Override
  public boolean servesEveryUncertainty() {
    return supplied == null;
  }

  @Override
  public TubeShape forUpdate(Uncertainty uncertainty) {
    return supplied == null ? this : new RigidShape(error, limits, uncertainty, options, null);
  }

  @Override
  public TubeShape refined(Uncertainty uncertainty, double gap) {
    boolean automatic = supplied == null && options.normals().rows().isEmpty();
    return automatic && gap > options.normals().tolerance()
        ? new RigidShape(error, limits, uncertainty, options, null)
        : this;
  }

  @Override
  public boolean isAlike(TubeShape other) {
    return other instanceof RigidShape rigid && rigid.along == along;
  }

  @Override
  public double[][] faceNormals() {
    return Matrices.block(rpi.normals(), 0, 0, rpi.rowCount(), error.model().planned());
  }

  // The costate runs backwards in time, so if face p is active now, pA^-1 is likely next.
  @Override
  public int[] faceSuccessors() {
    return rpi.predecessors();
  }

  @Override
  public EstimationBound newEstimationBound() {
    return new FacewiseErrorBound(this);
  }
}
