/* Finds the face of the tube that the solver's x - z_0 violates most. */
#include "ctl_private.h"

static void consider(const ctl_workspace *w, int face, const ctl_real *error,
                     ctl_violation *worst) {
  ctl_real violation = ctl_faces.scale[face] * dot(ctl_faces.normal[face], error, CTL_PLANNED) -
                       ctl_solver_face_bound(w, face) -
                       TOL_SOLVED * ctl_face_size(&w->problem, face);
  if (violation > worst->distance) {
    *worst = (ctl_violation){violation, face, true};
  }
}

/* Looks at all faces. */
ctl_violation ctl_worst_face(ctl_workspace *w, ctl_real threshold) {
  ctl_violation worst = {threshold, NONE, false};
  ctl_real error[CTL_PLANNED];
  ctl_plan_error(&w->candidate, w->problem.state, error);
  if (w->solver.face_back_off > 0) {
    for (int face = 0; face < CTL_FACES; face++) {
      consider(w, face, error, &worst);
    }
    return worst;
  }
  combine(ctl_faces.scan, CTL_PLANNED, CTL_SCAN_ROWS, error, w->solver.along_faces);
  for (int k = 0; k < CTL_SCANNED; k++) {
    ctl_real beyond = w->solver.along_faces[k] - w->problem.face_middle[k];
    ctl_real violation = k < CTL_PAIRED ? fabs(beyond) - w->problem.face_reach[k] : beyond;
    if (violation > worst.distance) {
      int face = k < CTL_PAIRED && beyond < 0 ? ctl_faces.opposite[k] : ctl_faces.scanned[k];
      worst = (ctl_violation){violation, face, true};
    }
  }
  return worst;
}

/* Looks only at the neighbours of the active faces. */
int ctl_worst_neighbour(const ctl_workspace *w, ctl_real threshold) {
  ctl_violation worst = {threshold, NONE, false};
  ctl_real error[CTL_PLANNED];
  ctl_plan_error(&w->candidate, w->problem.state, error);
  for (int k = 0; CTL_FACES > 0 && k < w->qp.active.size; k++) {
    int face = w->qp.active.row[k];
    if (face < CTL_FACES && ctl_faces.joins_next[face]) {
      consider(w, face + 1, error, &worst);
    }
    if (face < CTL_FACES && face > 0 && ctl_faces.joins_next[face - 1]) {
      consider(w, face - 1, error, &worst);
    }
  }
  return worst.row;
}
