/* The rows P (x - z_0) <= q that tie a plan's start to the state. Written by tubempc export. */
#include "ctl_private.h"

/* The share of an offset that a two-sided test can lose to rounding. */
#define ROUNDING 2e-15

static double width(const ctl_workspace *w, int face) {
  return ctl_faces.scale[face] * planned_design(w)->face_width[face];
}

/* Returns how far a repair moves a face inwards. */
static double back_off(const ctl_workspace *w, int face) {
  return smaller(w->planner.anchor.back_off, LARGEST_BACK_OFF * width(w, face));
}

#if WITH_OBSERVER
/* Returns q of a face, less the part that the estimation error may take. */
static double offset(const ctl_workspace *w, int face) {
  return ctl_faces.scale[face] * (planned_design(w)->face_offset[face] - w->sensing.taken[face]) -
         back_off(w, face);
}
#else
static double offset(const ctl_workspace *w, int face) {
  return ctl_faces.scale[face] * planned_design(w)->face_offset[face] - back_off(w, face);
}
#endif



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
      anchor->middle[k] = upper;
    } else {
      double lower = relaxed(w, ctl_faces.opposite[k]);
      anchor->middle[k] = (upper - lower) / 2;
      anchor->reach[k] = (upper + lower) / 2 + ROUNDING * (fabs(upper) + fabs(lower));
    }
  }
}

/* Finds the value of an error along each scanned face. */
static void measure(ctl_anchor *restrict anchor, const double *restrict error) {
  combine(ctl_faces.scan, CTL_SCAN_ROWS, CTL_PLANNED, error, anchor->value);
}

/* Returns how far that is beyond the face, or its opposite. */
static inline double excess_at(const ctl_anchor *anchor, int k) {
  double from_middle = anchor->value[k] - anchor->middle[k];
#if WITH_LONE_FACES
  return ctl_faces.opposite[earlier(k, CTL_SCANNED - 1)] == NONE
             ? from_middle
             : fabs(from_middle) - anchor->reach[k];
#else
  return fabs(from_middle) - anchor->reach[k];
#endif
}

static int violated_side(const ctl_anchor *anchor, int k) {
  int opposite = ctl_faces.opposite[k];
  return opposite != NONE && anchor->value[k] < anchor->middle[k] ? opposite : ctl_faces.scanned[k];
}

/* Returns the face that an error violates most, if by more than a distance, or NONE. */
int ctl_anchor_scan(ctl_anchor *anchor, const double *error, double distance) {
  double worst = 0;
  int first = NONE;
  measure(anchor, error);
  for (int k = 0; k < CTL_SCAN_ROWS; k += 4) {
    double four[4];
    for (int lane = 0; lane < 4; lane++) {
      four[lane] = excess_at(anchor, k + lane);
    }
    double most = larger(larger(four[0], four[2]), larger(four[1], four[3]));
    if (most > worst) {
      worst = most;
      first = k;
    }
  }
  anchor->clean = first == NONE;
  anchor->worst = worst;
  if (first == NONE || !(worst > distance)) {
    return NONE;
  }
  int found = first;
  for (int k = first + 1; k < earlier(first + 4, CTL_SCANNED); k++) {
    found = excess_at(anchor, k) > excess_at(anchor, found) ? k : found;
  }
  return violated_side(anchor, found);
}

/* Returns the same among the neighbours of the active faces. */
int ctl_anchor_scan_neighbours(const ctl_workspace *w, const double *error, double distance) {
  int found = NONE;
  for (int k = 0; k < w->qp.active.size; k++) {
    int face = w->qp.active.row[k];
    for (int next = face + 1; face < CTL_FACES && next >= later(0, face - 1); next -= 2) {
      if (ctl_faces.joins_next[earlier(face, next)]) {
        double violation = along(next, error) - relaxed(w, next);
        if (violation > distance) {
          distance = violation;
          found = next;
        }
      }
    }
  }
  return found;
}

/*
 * Returns whether an error is in the tube. It may be outside a face by a share of the face's width,
 * and by some boxes of rounding besides.
 */
bool ctl_anchor_holds(ctl_workspace *w, const double *error, double share, double boxes,
                      const double *box) {
  ctl_anchor *anchor = &w->planner.anchor;
  anchor->clean = true;
  measure(anchor, error);
  for (int k = 0; k < CTL_SCANNED; k++) {
    if (!(excess_at(anchor, k) <= 0)) {
      int face = violated_side(anchor, k);
      double allowed = (share - SOLVED) * width(w, face) + boxes * terms_along(face, box);
      anchor->clean = false;
      if (!(excess_at(anchor, k) <= allowed)) {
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
