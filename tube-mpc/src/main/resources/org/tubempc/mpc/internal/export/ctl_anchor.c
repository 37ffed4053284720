/* The rows P (x - z_0) <= q that tie a plan's start to the state. Written by tubempc export. */
#include "ctl_private.h"

/* The share of an offset that a two-sided test can lose to rounding. */
#define ROUNDING 2e-15

#if WITH_OBSERVER
/* Returns q of a face, less the part that the estimation error may take. */
static double offset(const ctl_workspace *w, int face) {
  return ctl_faces.scale[face] * (planned_design(w)->face_offset[face] - w->sensing.taken[face]);
}
#else
static double offset(const ctl_workspace *w, int face) {
  return ctl_faces.scale[face] * planned_design(w)->face_offset[face];
}
#endif

static double width(const ctl_workspace *w, int face) {
  return ctl_faces.scale[face] * planned_design(w)->face_width[face];
}

static double relaxed(const ctl_workspace *w, int face) {
  return offset(w, face) + SOLVED * width(w, face);
}

static double along(int face, const double *error) {
  return ctl_faces.scale[face] * dot(ctl_tube.normal[face], error, CTL_PLANNED);
}

static double terms_along(int face, const double *error) {
  return ctl_faces.scale[face] * abs_dot(ctl_tube.normal[face], error, CTL_PLANNED);
}

/* Takes the faces of the planner's design. */
void ctl_anchor_load(ctl_workspace *w) {
  ctl_anchor *anchor = &w->planner.anchor;
  for (int k = 0; k < CTL_SCANNED; k++) {
    double upper = relaxed(w, ctl_faces.scanned[k]);
    if (ctl_faces.opposite[k] == NONE) {
      anchor->shift[k] = -upper;
    } else {
      double lower = relaxed(w, ctl_faces.opposite[k]);
      anchor->shift[k] = (lower - upper) / 2;
      anchor->reach[k] = (upper + lower) / 2 + ROUNDING * (fabs(upper) + fabs(lower));
    }
  }
}

/* Finds how far an error is beyond each scanned face, or its opposite. */
static void find_excess(ctl_anchor *restrict anchor, const double *restrict error) {
  double *excess = anchor->excess;
  copy(anchor->shift, CTL_SCAN_ROWS, excess);
  add_combination(ctl_faces.scan, CTL_SCAN_ROWS, CTL_PLANNED, error, excess);
#if WITH_LONE_FACES && WITH_FACE_PAIRS
  for (int k = 0; k < CTL_FACE_PAIRS; k++) {
    excess[k] = fabs(excess[k]) - anchor->reach[k];
  }
#elif WITH_FACE_PAIRS
  for (int k = 0; k < CTL_SCAN_ROWS; k++) {
    excess[k] = fabs(excess[k]) - anchor->reach[k];
  }
#endif
}

static int violated_side(const ctl_anchor *anchor, int k, const double *error) {
  int face = ctl_faces.scanned[k];
  int opposite = ctl_faces.opposite[k];
  return opposite != NONE && along(face, error) + anchor->shift[k] < 0 ? opposite : face;
}

/* Returns the face that an error violates most, if by more than a distance, or NONE. */
int ctl_anchor_scan(ctl_anchor *anchor, const double *error, double distance) {
  const double *excess = anchor->excess;
  double worst = 0;
  int k = NONE;
  find_excess(anchor, error);
  for (int first = 0; first < CTL_SCAN_ROWS; first += 4) {
    const double *four = &excess[first];
    double most = larger(larger(four[0], four[1]), larger(four[2], four[3]));
    if (most > worst) {
      worst = most;
      k = first;
    }
  }
  anchor->clean = k == NONE;
  anchor->worst = worst;
  if (k == NONE || !(worst > distance)) {
    return NONE;
  }
  while (k % 4 < 3 && excess[k] < worst) {
    k++;
  }
  return violated_side(anchor, k, error);
}

/*
 * Returns whether an error is in the tube. It may be outside a face by a share of the face's width,
 * and by some boxes of rounding besides.
 */
bool ctl_anchor_holds(ctl_workspace *w, const double *error, double share, double boxes,
                      const double *box) {
  ctl_anchor *anchor = &w->planner.anchor;
  anchor->clean = true;
  find_excess(anchor, error);
  for (int k = 0; k < CTL_SCANNED; k++) {
    if (!(anchor->excess[k] <= 0)) {
      int face = violated_side(anchor, k, error);
      double allowed = (share - SOLVED) * width(w, face) + boxes * terms_along(face, box);
      anchor->clean = false;
      if (!(anchor->excess[k] <= allowed)) {
        return false;
      }
    }
  }
  return true;
}

double ctl_anchor_bound(const ctl_workspace *w, int face) {
  return offset(w, face) - along(face, w->state);
}

/* Returns by how much a face may be missed if it contradicts other rows. */
double ctl_anchor_allowance(const ctl_workspace *w, int face) {
  double terms = fabs(offset(w, face)) + terms_along(face, w->state);
  return NEW_TUBE * width(w, face) + ROUNDING * terms;
}
