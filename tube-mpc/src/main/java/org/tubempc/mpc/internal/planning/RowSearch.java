package org.tubempc.mpc.internal.planning;

import static org.tubempc.mpc.internal.qp.Inequalities.NONE;

import org.tubempc.mpc.internal.qp.ActiveRows;

/**
 * Chooses the row that a solve takes next. The worst one would need the fewest iterations, but
 * finding it takes a scan of the faces and a rollout, so the cheap places are tried first. It
 * reports no row only after both have found none.
 */
final class RowSearch {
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

  private final PlanProblem problem;
  private final AnchorRows anchor;
  private final Corridor corridor;
  private final int inputs;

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

  RowSearch(PlanProblem problem, AnchorRows anchor, Corridor corridor, int inputs) {
    this.problem = problem;
    this.anchor = anchor;
    this.corridor = corridor;
    this.inputs = inputs;
  }

  /** Forgets what the scans of the last solve have found. */
  void begin(boolean cold) {
    corridor.worst = 0;
    corridor.violated.clear();
    fromCold = cold;
    roughness = 0;
    triesNeighbours = !cold;
    facesHeld = false;
    runStage = NONE;
  }

  /**
   * Returns a row that the variables last read violate by more than a distance, if there is one.
   */
  int next(double[] y, int length, double distance, ActiveRows active) {
    boolean running = runStage != NONE && takenSinceSearch < RUN_STAGES * inputs;
    int row = running ? continueRun(y, length, distance) : NONE;
    if (row != NONE) {
      takenSinceSearch++;
      takenAtStage++;
      return row;
    }
    row = searchAll(y, length, distance, active);
    takenSinceSearch = 0;
    // A face leaves the run open, since it may push more inputs onto their limits.
    if (row >= anchor.count()) {
      runStage = problem.inputStageOf(row);
      takenAtStage = 1;
    }
    return row;
  }

  // What an input on its limit fails to do, the others and then the next stage's try to make up.
  private int continueRun(double[] y, int length, double distance) {
    int row =
        takenAtStage < inputs ? problem.violatedInputRow(runStage, y, length, distance) : NONE;
    if (row == NONE && takenAtStage > 0) {
      takenAtStage = 0;
      row = problem.violatedInputRow(++runStage, y, length, distance);
    }
    return row;
  }

  // In one piece this is too long for the JIT to inline. Split, it is compiled anew into each of
  // its callers, and a step takes twice as long to reach its full speed.
  private int searchAll(double[] y, int length, double distance, ActiveRows active) {
    int row = problem.shortlistedRow(y, length, Math.max(distance, LISTED_SHARE * corridor.worst));
    if (row != NONE) {
      return row;
    }
    if (problem.start.isPinned() || facesHeld) {
      row = problem.shortlistedRow(y, length, distance);
      row = row == NONE ? problem.violatedLimit(y, length, distance) : row;
      if (row != NONE || !facesHeld) {
        return row;
      }
      facesHeld = false;
      return anchor.scan(problem.error(), distance);
    }

    double[] error = problem.error();
    if (triesNeighbours) {
      int neighbour = anchor.scanNeighbours(active, error, Math.max(distance, corridor.worst));
      if (neighbour != NONE) {
        triesNeighbours = false;
        return neighbour;
      }
    }
    int face = anchor.scan(error, distance);
    if (face != NONE && anchor.worst > Math.max(FACE_SHARE * corridor.worst, roughness)) {
      if (fromCold) {
        fromCold = false;
        roughness = ROUGHLY_INSIDE * anchor.worst;
        runStage = 0;
        takenAtStage = 0;
      }
      return face;
    }

    roughness = 0;
    row = problem.shortlistedRow(y, length, Math.max(distance, anchor.worst));
    if (row == NONE) {
      row = problem.violatedLimit(y, length, distance);
      if (row == NONE || (face != NONE && anchor.worst > corridor.worst)) {
        return face;
      }
    }
    facesHeld = face == NONE;
    return row;
  }
}
