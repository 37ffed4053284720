package org.tubempc.mpc.internal.solve;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;
import org.tubempc.mpc.internal.problem.FaceBounds;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.ActiveRows;

/** Finds the face of the tube that an error x - z_0 violates most. */
final class FaceScan {
  private final TubeFaces faces;
  private final FaceBounds given;
  private final SolverBounds bounds;
  private final double[] excess;

  FaceScan(StepProblem problem, SolverBounds bounds) {
    this.bounds = bounds;
    faces = problem.design().structure().prediction().faces();
    given = problem.faces();
    excess = new double[faces.scanned().length];
  }

  /** Looks at all faces. */
  void worst(double[] error, double threshold, Violation out) {
    out.clear(threshold);
    if (bounds.faceBackOff > 0) {
      for (int face = 0; face < faces.count(); face++) {
        consider(face, error, out);
      }
      return;
    }
    int k = faces.scannedOnError().worstViolated(error, given.middle(), given.reach(), excess);
    out.any = k >= 0;
    if (out.any && excess[k] > threshold) {
      int face = faces.scanned()[k];
      boolean below =
          k < faces.opposite().length
              && Vectors.dot(faces.onError()[face], error) < given.middle()[k];
      out.row = below ? faces.opposite()[k] : face;
      out.distance = excess[k];
    }
  }

  /** Looks only at the neighbours of the active faces. */
  void worstNeighbour(ActiveRows active, double[] error, double threshold, Violation out) {
    out.clear(threshold);
    for (int k = 0; k < active.count(); k++) {
      int face = active.get(k);
      if (face < faces.count() && faces.joinsNext()[face]) {
        consider(face + 1, error, out);
      }
      if (face < faces.count() && face > 0 && faces.joinsNext()[face - 1]) {
        consider(face - 1, error, out);
      }
    }
  }

  private void consider(int face, double[] error, Violation out) {
    double violation =
        Vectors.dot(faces.onError()[face], error)
            - bounds.faceAim(face)
            - Tolerances.SOLVED * given.size()[face];
    if (violation > out.distance) {
      out.row = face;
      out.distance = violation;
    }
  }
}
