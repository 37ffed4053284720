package org.tubempc.mpc.internal.design.tube;

import java.util.function.DoubleSupplier;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.lp.LpBackend;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.RpiSolver;
import org.tubempc.rpi.RpiWorkspace;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

/** One invariant set of the error, which tightens every stage alike. */
final class RigidTube implements TubeWorkspace {

  final RigidShape shape;
  final RpiWorkspace set;

  /** The supports of the uncertainty along the normals: d in the paper. */
  private final double[] supports;

  /** Under output feedback, the least width of each face. Else empty. */
  private final double[] leastWidth;

  private final double[] middle;
  private final double[] other;
  private final double[] scratch;
  private boolean point;

  RigidTube(RigidShape shape) {
    this.shape = shape;
    set = shape.rpi.newWorkspace();
    supports = new double[shape.rpi.rowCount()];
    middle = new double[shape.error.dimension()];
    other = new double[supports.length];
    leastWidth = new double[shape.normalSizes.length];
    scratch = new double[shape.against == null ? 0 : supports.length];
  }

  @Override
  public void fit(Uncertainty uncertainty, boolean anytime) {
    shape.along.measure(uncertainty, scratch, supports);
    Vectors.addScaled(1, shape.ofMeasured, supports);
    for (double support : supports) {
      if (!Double.isFinite(support)) {
        throw new InvalidInputException(
            "disturbance", "the support of the set is not finite in every direction");
      }
    }
    uncertainty.middleIn(shape.error, middle);
    LpBackend lpBackend = shape.options.lpBackend();
    if (shape.supplied != null) {
      shape.supplied.handTo(set, shape.normals(), supports, middle);
    } else if (lpBackend != null) {
      set.adopt(byOneStepLp(lpBackend, uncertainty), supports, middle);
    } else if (anytime) {
      set.updateAnytime(widenedSupports(uncertainty), middle);
    } else {
      set.update(widenedSupports(uncertainty), middle);
    }
    point = true;
    for (int i = 0; point && i < supports.length; i++) {
      point = set.centeredOffset(i) == 0;
    }
    findLeastWidths();
  }

  // The bound on the estimation error can converge to a face through the centre, so that face needs
  // a size above zero for its tolerance.
  private void findLeastWidths() {
    for (int j = 0; j < middle.length; j++) {
      middle[j] = Tolerances.LEAST_FACE_SIZE * Math.abs(set.center(j));
    }
    Matrices.multiply(shape.normalSizes, middle, leastWidth);
  }

  private double[] byOneStepLp(LpBackend backend, Uncertainty uncertainty) {
    return RpiSolver.builder(shape.error.a())
        .normals(Normals.of(shape.normals()))
        .method(RpiMethod.ONE_STEP_LP)
        .lpBackend(backend)
        .build()
        .solve(uncertainty.drivingSet(shape.error))
        .set()
        .offsets();
  }

  private double[] widenedSupports(Uncertainty uncertainty) {
    if (shape.against == null) {
      return supports;
    }
    shape.against.measure(uncertainty, scratch, other);
    for (int i = 0; i < supports.length; i++) {
      double ofMeasured = i < shape.ofMeasured.length ? shape.ofMeasured[i] : 0;
      other[i] = supports[i] + shape.slack / 2 * (supports[i] - ofMeasured + other[i]);
    }
    return other;
  }

  @Override
  public void copyFrom(Tube source) {
    if (source instanceof RigidTube rigid && shape.isAlike(rigid.shape)) {
      set.copyFrom(rigid.set);
      Vectors.copy(rigid.supports, supports);
      Vectors.copy(rigid.leastWidth, leastWidth);
      point = rigid.point;
    }
  }

  @Override
  public double margin(int limit) {
    return set.watchedSupport(limit);
  }

  @Override
  public double center(int coordinate) {
    return set.center(coordinate);
  }

  @Override
  public boolean startsAtState() {
    return point;
  }

  @Override
  public double faceOffset(int row) {
    return set.offset(row);
  }

  @Override
  public double faceWidth(int row) {
    return Math.max(
        Math.abs(set.centeredOffset(row)), leastWidth.length == 0 ? 0 : leastWidth[row]);
  }

  @Override
  public boolean covers(Uncertainty uncertainty) {
    shape.along.measure(uncertainty, scratch, other);
    Vectors.addScaled(1, shape.ofMeasured, other);
    for (int i = 0; i < supports.length; i++) {
      if (!(other[i] <= supports[i] + Tolerances.COVERED * Math.abs(supports[i]))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public RpiSet invariantSet(Uncertainty fitted) {
    return set.toSet(
        fitted.drivingSet(shape.error),
        ErrorDirections.nearLimits(shape.error, shape.limits, fitted));
  }

  @Override
  public DoubleSupplier gap(Uncertainty fitted) {
    return invariantSet(fitted)::gap;
  }

  @Override
  public ConvexSet stateError(Uncertainty fitted, int stage) {
    RpiSet whole = invariantSet(fitted);
    return whole.dimension() == shape.error.model().states()
        ? whole
        : LinearImage.of(shape.error.stateMap(), whole);
  }

  @Override
  public void tabulate(Uncertainty fitted, Tables tables) {
    new RigidTables(this, tables).write(fitted);
  }
}
