/*
 * The rigid tube P e <= q. With H >= 0 and HP = PA it is invariant if Hq + d <= q, where d holds
 * the supports of W along P (Theorem 1 of Trodden 2016). No W changes H, so a new tube takes no LP.
 */
#include "ctl_private.h"

#define MOST_SWEEPS 20000

/* A rigid tube tightens every stage alike. */
ctl_real ctl_unused_margin(const ctl_problem *problem, int stage, int limit) {
  (void)problem;
  (void)stage;
  (void)limit;
  return 0;
}

/* Nor has it any scale. */
ctl_real ctl_unused_per_scale(int stage, int limit, int scale) {
  (void)stage;
  (void)limit;
  (void)scale;
  return 0;
}

#if WITH_SERIES
/* Returns a row of the certificate times q: a bound on that row's direction over P e <= q. */
static ctl_real proven_bound(int row, const ctl_real *q) {
  ctl_real sum = 0;
  for (int k = ctl_tube.row_start[row]; k < ctl_tube.row_start[row + 1]; k++) {
    sum += ctl_tube.weight[k] * q[ctl_tube.face[k]];
  }
  return sum;
}

static ctl_real support_along(const ctl_disturbance *set, int face) {
  if (CTL_OTHER_SET && !set->is_box) {
    return ctl_tube.first_support[face];
  }
  ctl_real row[CTL_STATES];
  combine(ctl_error.entry, CTL_ERRORS, CTL_STATES, ctl_faces.normal[face], row);
  return ctl_support(set, row);
}

#endif

#if WITH_UPDATES
/* Returns d of a face. The set moves with W, so it is found for a W about the origin. */
static ctl_real centered_support(const ctl_disturbance *set, int face) {
  ctl_real row[CTL_STATES];
  combine(ctl_error.entry, CTL_ERRORS, CTL_STATES, ctl_faces.normal[face], row);
  return (1 + ctl_tube.slack) * ctl_spread(set, row) +
         (CTL_OBSERVER ? ctl_tube.noise_spread[face] : 0) +
         (CTL_RESIDUAL ? ctl_tube.residual_support[face] : 0);
}

static ctl_real center_along(const ctl_design *design, int face) {
  return dot(ctl_faces.normal[face], design->error_center, CTL_ERRORS);
}

/* Solves one row of q = Hq + d for its own offset. */
static ctl_real solve_row(int face, const ctl_real *q, ctl_real sum) {
  ctl_real own = 0;
  for (int k = ctl_tube.row_start[face]; k < ctl_tube.row_start[face + 1]; k++) {
    if (ctl_tube.face[k] == face) {
      own += ctl_tube.weight[k];
    } else {
      sum += ctl_tube.weight[k] * q[ctl_tube.face[k]];
    }
  }
  return sum / (1 - own);
}

/*
 * One pass of Gauss and Seidel. A face leans on the next of its chain, so one sweep against that
 * way solves a whole chain. Returns whether q has settled.
 */
static bool sweep(const ctl_design *design, bool backwards, const ctl_real *d, ctl_real *q) {
  bool settled = true;
  for (int k = 0; k < CTL_FACES; k++) {
    int face = backwards ? CTL_FACES - 1 - k : k;
    ctl_real next = solve_row(face, q, d[face]);
    if (CTL_OBSERVER) {
      /* The tube holds the first estimation error too. */
      next = larger(ctl_tube.initial[face] - center_along(design, face), next);
    }
    if (fabs(next - q[face]) > TOL_TUBE_SETTLED * fabs(next)) {
      settled = false;
    }
    q[face] = next;
  }
  return settled;
}

/* Checks Hq + d <= q, each row to the size of its terms. A NaN fails. */
static bool is_invariant(const ctl_real *d, const ctl_real *q) {
  for (int face = 0; face < CTL_FACES; face++) {
    ctl_real size = fabs(d[face]);
    for (int k = ctl_tube.row_start[face]; k < ctl_tube.row_start[face + 1]; k++) {
      size += fabs(ctl_tube.weight[k] * q[ctl_tube.face[k]]);
    }
    ctl_real excess = proven_bound(face, q) + d[face] - q[face];
    if (!(excess <= TOL_CERTIFICATE * size && size <= DBL_MAX)) {
      return false;
    }
  }
  return true;
}

/* Finds the tube for a design's W, and returns whether the certificate holds. */
bool ctl_tube_fit(ctl_design *design) {
  /* Until the end these two hold d, and q as measured from the centre. */
  ctl_real *d = design->face_offset;
  ctl_real *q = design->face_width;
  ctl_find_center(design);
  for (int face = 0; face < CTL_FACES; face++) {
    d[face] = centered_support(&design->disturbance, face);
    q[face] = d[face];
  }
  for (int pass = 0; pass < MOST_SWEEPS && !sweep(design, pass % 2 == 0, d, q); pass++) {
  }
  if (!is_invariant(d, q)) {
    return false;
  }
  for (int limit = 0; limit < CTL_LIMITS; limit++) {
    design->reach[limit] = proven_bound(CTL_FACES + limit, q);
  }
  design->starts_at_state = true;
  for (int face = 0; face < CTL_FACES; face++) {
    /* The bound on an estimation error settles on a face through the centre, but for rounding. */
    ctl_real terms =
        CTL_OBSERVER ? abs_dot(ctl_faces.normal[face], design->error_center, CTL_ERRORS) : 0;
    design->starts_at_state = design->starts_at_state && q[face] == 0;
    design->face_offset[face] = q[face] + center_along(design, face);
    design->face_width[face] = larger(fabs(q[face]), TOL_LEAST_FACE_SIZE * terms);
  }
  return true;
}

/* Returns whether a design's tube holds for another W too. */
bool ctl_tube_covers(const ctl_design *design, const ctl_disturbance *other) {
  for (int face = 0; face < CTL_FACES; face++) {
    ctl_real support = support_along(&design->disturbance, face);
    if (!(support_along(other, face) <= support + TOL_COVERED * fabs(support))) {
      return false;
    }
  }
  return true;
}

#endif

#if WITH_OBSERVER
/* Returns a bound on an entry of (Cd, -Cd, d, -d), for the estimation error d. */
ctl_real ctl_error_bound(const ctl_estimator *estimator, int side) {
  return proven_bound(CTL_FACES + CTL_LIMITS + side, estimator->taken);
}

/* Starts the bound again from a box that holds d. */
void ctl_error_bound_start(ctl_estimator *estimator, const ctl_real *middle,
                           const ctl_real *radius) {
  for (int face = 0; face < CTL_FACES; face++) {
    const ctl_real *row = &ctl_faces.normal[face][CTL_PLANNED];
    estimator->taken[face] = dot(row, middle, CTL_STATES) + abs_dot(row, radius, CTL_STATES);
  }
}

/*
 * Moves the bound over a step. Split each normal as (P_e, P_d). If P_d d <= bound, then
 * P_d d+ <= H bound + support - P_e L (y - C xhat).
 */
void ctl_error_bound_advance(ctl_estimator *estimator, const ctl_disturbance *acting) {
  for (int face = 0; face < CTL_FACES; face++) {
    if (!estimator->support_is_current) {
      estimator->support[face] = support_along(acting, face) + ctl_tube.noise_support[face];
    }
    estimator->next_taken[face] =
        dot(ctl_tube.on_innovation[face], estimator->innovation, CTL_MEASUREMENTS) +
        (estimator->support[face] + proven_bound(face, estimator->taken));
  }
  estimator->support_is_current = true;
  copy(estimator->next_taken, CTL_FACES, estimator->taken);
}
#endif
