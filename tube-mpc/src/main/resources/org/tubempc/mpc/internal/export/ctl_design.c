/*
 * A new W: its tube, then the tightened limits, then the test that a steady state is left. Written
 * by tubempc export.
 */
#include "ctl_private.h"

/* A limit needs at least this share of its size left, or the terminal set has no interior. */
#define LEAST_ROOM 1e-9

/* The size of a limit at zero that no tube touches, as a share of its reach. */
#define VANISHING 1e-6
#if WITH_TRACKING

/* A steady state stays this share of a limit's range inside it. */
#define STEADY_RESERVE 0.01

/* A bound this many times as far as its opposite stands for no limit. */
#define NO_LIMIT 1e6
#endif

static double middle_of(const ctl_disturbance *set, int j) {
  return set->lower[j] / 2 + set->upper[j] / 2;
}

/* Returns how far a W that is given by a box reaches from its middle along a direction. */
double ctl_spread(const ctl_disturbance *set, const double *direction) {
#if WITH_MAP
  double on_box[CTL_DISTURBANCES] = {0};
  for (int i = 0; i < CTL_STATES; i++) {
    add_scaled(direction[i], ctl_plant.map[i], CTL_DISTURBANCES, on_box);
  }
  return abs_dot(on_box, set->radius, CTL_DISTURBANCES);
#else
  return abs_dot(direction, set->radius, CTL_STATES);
#endif
}

/* Returns the largest direction . w over such a W. */
double ctl_support(const ctl_disturbance *set, const double *direction) {
  double support = ctl_spread(set, direction);
  for (int j = 0; j < CTL_STATES; j++) {
    support += direction[j] * middle_of(set, j);
  }
  return support;
}

static void describe_box(const double *lower, const double *upper, ctl_disturbance *set) {
  for (int j = 0; j < CTL_DISTURBANCES; j++) {
    set->radius[j] = upper[j] / 2 - lower[j] / 2;
  }
#if WITH_MAP
  for (int i = 0; i < CTL_STATES; i++) {
    set->lower[i] = 0;
    set->upper[i] = 0;
    for (int j = 0; j < CTL_DISTURBANCES; j++) {
      double weight = ctl_plant.map[i][j];
      set->lower[i] += weight * (weight > 0 ? lower[j] : upper[j]);
      set->upper[i] += weight * (weight > 0 ? upper[j] : lower[j]);
    }
  }
#else
  copy(lower, CTL_STATES, set->lower);
  copy(upper, CTL_STATES, set->upper);
#endif
#if WITH_OTHER_SET
  set->is_box = true;
#endif
}

/* Sets the error that rests under the middle of W. A second pass removes the first's rounding. */
void ctl_find_center(ctl_design *design) {
  double *center = design->error_center;
  clear(center, CTL_ERRORS);
  for (int pass = 0; pass < 2; pass++) {
    double residual[CTL_ERRORS];
    for (int i = 0; i < CTL_ERRORS; i++) {
      residual[i] = dot(ctl_error.loop[i], center, CTL_ERRORS) - center[i];
      for (int j = 0; j < CTL_STATES; j++) {
        residual[i] += ctl_error.entry[i][j] * middle_of(&design->disturbance, j);
      }
#if WITH_OBSERVER
      residual[i] += ctl_error.noise_push[i];
#endif
    }
    for (int i = 0; i < CTL_ERRORS; i++) {
      center[i] += dot(ctl_error.rest_map[i], residual, CTL_ERRORS);
    }
  }
}

static void place_center(ctl_design *design) {
  for (int i = 0; i < CTL_PAIR; i++) {
    design->center[i] = dot(ctl_error.effect[i], design->error_center, CTL_ERRORS);
  }
#if WITH_DELAY
  for (int i = 0; i < CTL_STATES; i++) {
    for (int j = 0; j < CTL_STATES; j++) {
      design->center[i] += ctl_delay.sum[i][j] * middle_of(&design->disturbance, j);
    }
  }
#endif
#if WITH_OFFSET_FREE
  for (int i = 0; i < CTL_MEASUREMENTS; i++) {
#if WITH_OBSERVER
    design->expected_surprise[i] =
        (ctl_observer.noise_lower[i] + ctl_observer.noise_upper[i]) / 2 +
        dot(ctl_observer.c[i], &design->error_center[CTL_PLANNED], CTL_STATES);
#else
    design->expected_surprise[i] = middle_of(&design->disturbance, i);
#endif
  }
#endif
}

static void tighten(ctl_design *design, int limit) {
  double margin =
      design->reach[limit] + dot(ctl_limits.on_error[limit], design->error_center, CTL_ERRORS);
#if WITH_DELAY
  for (int step = 0; step < CTL_DELAY; step++) {
    design->delay_push[step][limit] = ctl_support(&design->disturbance, ctl_delay.row[step][limit]);
    margin += design->delay_push[step][limit];
  }
#endif
  margin += ctl_limits.fixed_margin[limit];
  double at_center = dot(ctl_limits.on_state[limit], design->center, CTL_PLANNED) +
                     dot(ctl_limits.on_input[limit], &design->center[CTL_STATES], CTL_INPUTS);
  design->tightened[limit] = ctl_limits.bound[limit] - margin;
  design->width[limit] = fabs(margin - at_center);
}

/* Returns the size of a limit, which is above zero. */
static double size_of(const ctl_design *design, int limit) {
  double size = larger(fabs(ctl_limits.distance[limit]), design->width[limit]);
  return size == 0 ? VANISHING * ctl_limits.cost_reach[limit] : size;
}

#if WITH_TRACKING
static double range_of(const ctl_design *design, int limit) {
  int other = ctl_limits.opposite[limit];
  double distance = fabs(ctl_limits.distance[limit]);
  double width = design->width[limit];
  double yardstick = distance > width ? distance : larger(width, ctl_limits.cost_reach[limit]);
  bool two_sided = other != NONE &&
                   ctl_limits.distance[limit] + ctl_limits.distance[other] <= NO_LIMIT * yardstick;
  return two_sided ? larger(0, design->tightened[limit] + design->tightened[other]) / 2
                   : size_of(design, limit);
}

/* Sets the bounds of a steady state, and returns whether one is strictly inside them all. */
static bool leaves_room(ctl_design *design, ctl_qp *qp) {
  double bounds[CTL_LIMITS];
  bool holds_origin = true;
  for (int i = 0; i < CTL_LIMITS; i++) {
    design->steady_bound[i] = design->tightened[i] - STEADY_RESERVE * range_of(design, i);
    bounds[i] = HUGE_VAL;
  }
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    bounds[i] = design->steady_bound[i] - LEAST_ROOM * size_of(design, i);
    holds_origin = holds_origin && bounds[i] > ctl_limits.rounding[i];
  }
  return holds_origin || ctl_qp_solve_dense(qp, ctl_limits.on_steady, CTL_STEADY, bounds);
}
#else
static bool leaves_room(const ctl_design *design) {
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    if (!(design->tightened[i] - LEAST_ROOM * size_of(design, i) > ctl_limits.rounding[i])) {
      return false;
    }
  }
  return true;
}
#endif

/* Fits the design that is not in force to a W. If that fails, it must not be used. */
static bool fit_spare(ctl_workspace *w, const ctl_disturbance *set) {
  ctl_design *design = &w->designs[1 - w->active];
  design->disturbance = *set;
  if (!ctl_tube_fit(design)) {
    return false;
  }
  place_center(design);
  for (int i = 0; i < CTL_LIMITS; i++) {
    tighten(design, i);
    if (!(design->width[i] * design->width[i] <= DBL_MAX)) {
      return false;
    }
  }
#if WITH_TRACKING
  return leaves_room(design, &w->qp);
#else
  return leaves_room(design);
#endif
}

static bool covers(const ctl_design *design, const ctl_disturbance *other) {
#if WITH_DELAY
  for (int step = 0; step < CTL_DELAY; step++) {
    for (int i = 0; i < CTL_LIMITS; i++) {
      double push = design->delay_push[step][i];
      if (!(ctl_support(other, ctl_delay.row[step][i]) <= push + COVERED * fabs(push))) {
        return false;
      }
    }
  }
#endif
  return ctl_tube_covers(design, other);
}

/* Takes a box for W, which is a fact whether or not a design can be made for it. */
void ctl_announce(ctl_workspace *w, const double *lower, const double *upper) {
  ctl_disturbance waiting = w->designs[newest(w)].disturbance;
  describe_box(lower, upper, &w->announced);
  w->rejected = !fit_spare(w, &w->announced);
  if (w->rejected && w->pending) {
    /* The trial has overwritten the design that waits. */
    fit_spare(w, &waiting);
  }
  w->pending = w->pending || !w->rejected;
  w->covered = !w->rejected && covers(active_design(w), &w->announced);
  w->acting_is_current = false;
  w->planner.design = NONE;
#if WITH_TRACKING
  w->aim.is_current = false;
#endif
}
