/*
 * The rigid tube P e <= q. With H >= 0 and HP = PA it is invariant if Hq + d <= q, where d holds
 * the supports of W along P (Theorem 1 of Trodden 2016). No W changes H, so a new tube takes no LP.
 * Written by tubempc export.
 */
#include "ctl_private.h"

#define MOST_SWEEPS 20000
#define SETTLED 4e-16
#define CERTIFICATE_TOLERANCE 1e-9
#if WITH_OBSERVER

/* Makes the tolerance of a face through the centre a few hundred units in the last place. */
#define CENTER_SHARE 1e-3
#endif

/* Returns a row of the proof times q: a bound on that row's direction over the set P e <= q. */
static double proven_bound(int row, const double *q) {
  double sum = 0;
  for (int k = ctl_tube.proof_start[row]; k < ctl_tube.proof_start[row + 1]; k++) {
    sum += ctl_tube.proof_weight[k] * q[ctl_tube.proof_face[k]];
  }
  return sum;
}

static void write_row_on_disturbance(int face, double *row) {
  clear(row, CTL_STATES);
  for (int i = 0; i < CTL_ERRORS; i++) {
    add_scaled(ctl_tube.normal[face][i], ctl_error.entry[i], CTL_STATES, row);
  }
}

static double push_of(const ctl_disturbance *set, int face) {
  double row[CTL_STATES];
#if WITH_OTHER_SET
  if (!set->is_box) {
    return ctl_tube.first_push[face];
  }
#endif
  write_row_on_disturbance(face, row);
  return ctl_support(set, row);
}

/* Returns d of a face. The set moves with W, so it is found for a W about the origin. */
static double centered_push(const ctl_disturbance *set, int face) {
  double row[CTL_STATES];
  write_row_on_disturbance(face, row);
#if WITH_OBSERVER
  return (1 + ctl_tube.slack) * ctl_spread(set, row) + ctl_tube.fixed_push[face];
#elif WITH_UNANSWERED_LOAD
  return ctl_spread(set, row) + ctl_tube.fixed_push[face];
#else
  return ctl_spread(set, row);
#endif
}

static double center_along(const ctl_design *design, int face) {
  return dot(ctl_tube.normal[face], design->error_center, CTL_ERRORS);
}

/* Solves one row of q = Hq + d for its own offset. */
static double solve_row(int face, const double *q, double push) {
  double own = 0;
  for (int k = ctl_tube.proof_start[face]; k < ctl_tube.proof_start[face + 1]; k++) {
    if (ctl_tube.proof_face[k] == face) {
      own += ctl_tube.proof_weight[k];
    } else {
      push += ctl_tube.proof_weight[k] * q[ctl_tube.proof_face[k]];
    }
  }
  return push / (1 - own);
}

/*
 * One pass of Gauss and Seidel. A face leans on the next of its chain, so a sweep against that way
 * follows a push to the chain's end. Returns whether q has settled.
 */
static bool sweep(const ctl_design *design, bool backwards, const double *d, double *q) {
  bool settled = true;
#if !WITH_OBSERVER
  (void)design;
#endif
  for (int k = 0; k < CTL_FACES; k++) {
    int face = backwards ? CTL_FACES - 1 - k : k;
    double next = solve_row(face, q, d[face]);
#if WITH_OBSERVER
    /* The tube holds the first error too. */
    next = larger(ctl_tube.initial[face] - center_along(design, face), next);
#endif
    if (fabs(next - q[face]) > SETTLED * fabs(next)) {
      settled = false;
    }
    q[face] = next;
  }
  return settled;
}

/* Checks Hq + d <= q, each row to the size of its terms. A NaN fails. */
static bool is_invariant(const double *d, const double *q) {
  for (int face = 0; face < CTL_FACES; face++) {
    double size = fabs(d[face]);
    for (int k = ctl_tube.proof_start[face]; k < ctl_tube.proof_start[face + 1]; k++) {
      size += fabs(ctl_tube.proof_weight[k] * q[ctl_tube.proof_face[k]]);
    }
    double excess = proven_bound(face, q) + d[face] - q[face];
    if (!(excess <= CERTIFICATE_TOLERANCE * size && size <= DBL_MAX)) {
      return false;
    }
  }
  return true;
}

/* Finds the tube for a design's W, and returns whether the certificate holds. */
bool ctl_tube_fit(ctl_design *design) {
  /* Until the end these two hold d, and q as measured from the centre. */
  double *d = design->face_offset;
  double *q = design->face_width;
  ctl_find_center(design);
  for (int face = 0; face < CTL_FACES; face++) {
    d[face] = centered_push(&design->disturbance, face);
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
  design->pins_start = true;
  for (int face = 0; face < CTL_FACES; face++) {
    design->pins_start = design->pins_start && q[face] == 0;
    design->face_offset[face] = q[face] + center_along(design, face);
#if WITH_OBSERVER
    /* The bound on the estimation error settles on such a face, give or take its rounding. */
    double terms = abs_dot(ctl_tube.normal[face], design->error_center, CTL_ERRORS);
    design->face_width[face] = larger(fabs(q[face]), CENTER_SHARE * terms);
#else
    design->face_width[face] = fabs(q[face]);
#endif
  }
  return true;
}

/* Returns whether a design's tube holds for another W too. */
bool ctl_tube_covers(const ctl_design *design, const ctl_disturbance *other) {
  for (int face = 0; face < CTL_FACES; face++) {
    double push = push_of(&design->disturbance, face);
    if (!(push_of(other, face) <= push + COVERED * fabs(push))) {
      return false;
    }
  }
  return true;
}
#if WITH_OBSERVER

/*
 * Moves the bound on the estimation error d over the step that has been taken. Split each normal
 * as (P_e, P_d). If P_d d <= bound, then P_d d+ <= H bound + push - P_e L (y - C xhat).
 */
void ctl_tube_follow_estimate(ctl_workspace *w) {
  ctl_sensing *sensing = &w->sensing;
  for (int face = 0; !sensing->push_is_current && face < CTL_FACES; face++) {
    sensing->push[face] = push_of(&w->acting, face) + ctl_tube.noise_push[face];
  }
  sensing->push_is_current = true;
  for (int face = 0; face < CTL_FACES; face++) {
    sensing->next_taken[face] =
        dot(ctl_tube.on_surprise[face], sensing->surprise, CTL_MEASUREMENTS) +
        (sensing->push[face] + proven_bound(face, sensing->taken));
  }
  copy(sensing->next_taken, CTL_FACES, sensing->taken);
}

#if WITH_OBSERVABLE
/* Starts the bound again from a box that holds d. */
void ctl_tube_start_within(ctl_sensing *sensing, const double *middle, const double *radius) {
  for (int face = 0; face < CTL_FACES; face++) {
    const double *on_error = &ctl_tube.normal[face][CTL_PLANNED];
    sensing->taken[face] = dot(on_error, middle, CTL_STATES) + abs_dot(on_error, radius, CTL_STATES);
  }
}

#endif
/* Returns a bound on an entry of (Cd, -Cd, d, -d). */
double ctl_tube_error_bound(const ctl_sensing *sensing, int side) {
  return proven_bound(CTL_FACES + CTL_LIMITS + side, sensing->taken);
}
#endif
