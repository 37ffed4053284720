package org.tubempc.mpc.internal.solve;

import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.qp.ActiveRows;
import org.tubempc.mpc.internal.qp.Inequalities;

/**
 * Chooses the row that a solve takes next. The worst one would need the fewest iterations, but
 * finding it takes a scan of the faces and a rollout, so the cheap places are tried first. It
 * reports no row only after both have found none.
 */
final class RowSearch implements Inequalities {
  /** Below this share of the last rollout's worst violation, a listed row waits for the faces. */
  private static final double LISTED_SHARE = 0.15;

  /** A face that is missed by this share of it is taken without another rollout. */
  private static final double FACE_SHARE = 0.2;

  /**
   * Limits will move z_0 anyway, so a cold solve turns to them once this share of a miss is left.
   */
  private static final double ROUGHLY_INSIDE = 0.2;

  /** A plant that winds up saturates for ever, so a full search follows after so many stages. */
  private static final int RUN_STAGES = 8;

  private final CondensedQp qp;
  private final FaceScan faces;
  private final LimitScan limits;
  private final int inputs;

  /** The d_0 and t of the present iterate, and its error x - z_0. */
  private final Plan iterate;

  private final double[] error;

  /** What the last scan of the faces and the last rollout have found. */
  private final Violation face = new Violation();

  private final Violation limit = new Violation();

  /** Whether the solve began with no row, and has yet to take a face. */
  private boolean fromCold;

  /** Faces that are missed by less are left for later. */
  private double roughness;

  /** A shifted face is mostly right or one off. From farther away, the worst face leads faster. */
  private boolean triesNeighbours;

  /** Whether the faces were last seen to hold, so that they can wait until the limits do too. */
  private boolean facesHeld;

  /** The stage that a run of saturated inputs has come to, if any, and the rows taken there. */
  private int runStage;

  private int takenAtStage;
  private int takenSinceSearch;

  RowSearch(CondensedQp qp) {
    Structure structure = qp.problem.design().structure();
    this.qp = qp;
    iterate = new Plan(structure, 0);
    faces = new FaceScan(qp.problem, qp.bounds);
    limits = new LimitScan(qp, iterate);
    inputs = structure.model().inputs();
    error = new double[structure.model().planned()];
  }

  /** Forgets what the scans of the last solve have found, and takes the present bounds. */
  void begin(boolean cold, boolean boundsChanged) {
    limits.begin(boundsChanged);
    limit.clear(0);
    fromCold = cold;
    roughness = 0;
    triesNeighbours = !cold;
    facesHeld = false;
    runStage = NONE;
  }

  /** Returns whether the last rollout saw a violation that was too small to count. */
  boolean overlookedLimit() {
    return limit.any;
  }

  /** Returns the worst row from a stage on. */
  int violatedFrom(int stage, double[] y) {
    qp.start.read(y, iterate);
    return limits.worstFrom(stage, y, y.length, 0, limit);
  }

  @Override
  public int violatedRow(double[] y, int length, double distance, ActiveRows active) {
    qp.start.read(y, iterate);
    int ofFilter = qp.problem.hasWanted() ? qp.wanted.violated(iterate, y, distance) : NONE;
    if (ofFilter != NONE) {
      return qp.firstWantedRow + ofFilter;
    }
    boolean running = runStage != NONE && takenSinceSearch < RUN_STAGES * inputs;
    int row = running ? continueRun(y, length, distance) : NONE;
    if (row != NONE) {
      takenSinceSearch++;
      takenAtStage++;
      return row;
    }
    row = searchAll(y, length, distance, active);
    takenSinceSearch = 0;
    // A face leaves the run open, since it may drive more inputs onto their limits.
    if (row >= qp.firstSteadyRow) {
      runStage = limits.inputStageOf(row);
      takenAtStage = 1;
    }
    return row;
  }

  // What an input on its limit fails to do, the others and then the next stage's try to make up.
  private int continueRun(double[] y, int length, double distance) {
    int row = takenAtStage < inputs ? limits.worstOnInput(runStage, y, length, distance) : NONE;
    if (row == NONE && takenAtStage > 0) {
      takenAtStage = 0;
      row = limits.worstOnInput(++runStage, y, length, distance);
    }
    return row;
  }

  // In one piece this is too long for the JIT to inline. Split, it is compiled anew into each of
  // its callers, and a step takes twice as long to reach its full speed.
  private int searchAll(double[] y, int length, double distance, ActiveRows active) {
    int row = limits.listed(y, length, Math.max(distance, LISTED_SHARE * limit.distance));
    if (row != NONE) {
      return row;
    }
    if (qp.problem.isStartGiven() || facesHeld) {
      row = limits.listed(y, length, distance);
      row = row == NONE ? limits.worst(y, length, distance, limit) : row;
      if (row != NONE || !facesHeld) {
        return row;
      }
      facesHeld = false;
      iterate.error(qp.problem.state(), error);
      faces.worst(error, distance, face);
      return face.row;
    }
    iterate.error(qp.problem.state(), error);
    if (triesNeighbours) {
      faces.worstNeighbour(active, error, Math.max(distance, limit.distance), face);
      if (face.row != NONE) {
        triesNeighbours = false;
        return face.row;
      }
    }
    faces.worst(error, distance, face);
    if (face.row != NONE && face.distance > Math.max(FACE_SHARE * limit.distance, roughness)) {
      if (fromCold) {
        fromCold = false;
        roughness = ROUGHLY_INSIDE * face.distance;
        runStage = 0;
        takenAtStage = 0;
      }
      return face.row;
    }
    roughness = 0;
    row = limits.listed(y, length, face.distance);
    if (row == NONE) {
      row = limits.worst(y, length, distance, limit);
      if (row == NONE || (face.row != NONE && face.distance > limit.distance)) {
        return face.row;
      }
    }
    facesHeld = face.row == NONE;
    return row;
  }

  @Override
  public int normal(int row, double[] out) {
    return qp.normal(row, out);
  }

  @Override
  public double bound(int row) {
    return qp.bound(row);
  }

  @Override
  public double allowance(int row) {
    return qp.allowance(row);
  }
}
