/* A new W: its tube, then the tightened limits, then the test that a steady state is left. */
#include "ctl_private.h"

/* Returns how far a W that is given by a box reaches from its middle along a direction. */
double ctl_spread(const ctl_disturbance *set, const double *direction) {
  if (CTL_PLAIN_BOX) {
    return abs_dot(direction, set->radius, earlier(CTL_STATES, CTL_SOURCES));
  }
  double on_box[CTL_SOURCES];
  combine(ctl_plant.map, CTL_STATES, CTL_SOURCES, direction, on_box);
  return abs_dot(on_box, set->radius, CTL_SOURCES);
}

/* Returns the largest direction . w over such a W. */
double ctl_support(const ctl_disturbance *set, const double *direction) {
  double support = ctl_spread(set, direction);
  for (int j = 0; j < CTL_STATES; j++) {
    support += direction[j] * middle_of(set, j);
  }
  return support;
}

/* The sides of a forecast's error and of the models' follow those of the box. */
static void describe_box(const double *lower, const double *upper, ctl_disturbance *set) {
  *set = (ctl_disturbance){.is_box = true};
  for (int j = 0; j < CTL_SOURCES; j++) {
    double least = j < CTL_DISTURBANCES ? lower[j] : ctl_plant.source_lower[j];
    double most = j < CTL_DISTURBANCES ? upper[j] : ctl_plant.source_upper[j];
    set->radius[j] = most / 2 - least / 2;
    for (int i = 0; i < CTL_STATES; i++) {
      double weight = ctl_plant.map[i][j];
      set->lower[i] += weight * (weight > 0 ? least : most);
      set->upper[i] += weight * (weight > 0 ? most : least);
    }
  }
}

/* Sets the error that rests under the middle of W. A second pass removes the first's rounding. */
void ctl_find_center(ctl_design *design) {
  double *center = design->error_center;
  clear(center, CTL_ERRORS);
  for (int pass = 0; pass < 2; pass++) {
    double residual[CTL_ERRORS];
    for (int i = 0; i < CTL_ERRORS; i++) {
      residual[i] = dot(ctl_error.loop[i], center, CTL_ERRORS) - center[i] + ctl_error.of_noise[i];
      for (int j = 0; j < CTL_STATES; j++) {
        residual[i] += ctl_error.entry[i][j] * middle_of(&design->disturbance, j);
      }
    }
    add_product(1, ctl_error.rest_map, CTL_ERRORS, CTL_ERRORS, residual, center);
  }
}

static void place_center(ctl_design *design) {
  clear(design->center, CTL_PAIR);
  add_product(1, ctl_error.effect, CTL_PAIR, CTL_ERRORS, design->error_center, design->center);
  for (int i = 0; CTL_DELAY > 0 && i < CTL_STATES; i++) {
    for (int j = 0; j < CTL_STATES; j++) {
      design->center[i] += ctl_delay.sum[i][j] * middle_of(&design->disturbance, j);
    }
  }
}

static void tighten(ctl_design *design, int limit) {
  double margin =
      design->reach[limit] + dot(ctl_limits.on_error[limit], design->error_center, CTL_ERRORS);
  for (int step = 0; step < CTL_DELAY; step++) {
    int at = step * CTL_LIMITS + limit;
    design->delay_support[at] = ctl_support(&design->disturbance, ctl_delay.row[at]);
    margin += design->delay_support[at];
  }
  margin += ctl_limits.fixed_margin[limit];
  double at_center = dot(ctl_limits.on_state[limit], design->center, CTL_PLANNED) +
                     dot(ctl_limits.on_input[limit], &design->center[CTL_STATES], CTL_INPUTS);
  design->tightened[limit] = ctl_limits.bound[limit] - margin;
  design->width[limit] = fabs(margin - at_center);
}

/* Returns the size of a limit that a schedule may have narrowed. It is above zero. */
static double size_of(const ctl_design *design, int limit, double narrowing) {
  if (is_on_model(limit)) {
    return ctl_limits.size[limit] + design->width[limit];
  }
  double size = larger(fabs(ctl_limits.distance[limit] - narrowing), design->width[limit]);
  return size == 0 ? TOL_ZERO_LIMIT_SIZE * ctl_limits.cost_reach[limit] : size;
}

/* Returns the range that is left of a limit, if it and its opposite are narrowed. */
double ctl_range_of(const ctl_design *design, int limit, double narrowing, double of_opposite) {
  int other = ctl_limits.opposite[limit];
  double distance = fabs(ctl_limits.distance[limit]);
  double width = design->width[limit];
  double yardstick = distance > width ? distance : larger(width, ctl_limits.cost_reach[limit]);
  bool two_sided =
      other != NONE && !is_on_model(limit) &&
      ctl_limits.distance[limit] + ctl_limits.distance[other] <= TOL_NO_LIMIT * yardstick;
  return two_sided ? larger(0, design->tightened[limit] + design->tightened[other] - narrowing -
                                   of_opposite) /
                         2
                   : size_of(design, limit, narrowing);
}

/* Sets the bounds of a steady state, and returns whether one is strictly inside them all. */
static bool leaves_room(ctl_design *design, ctl_qp *qp) {
  double bounds[CTL_LIMITS];
  bool holds_origin = true;
  for (int i = 0; i < CTL_LIMITS; i++) {
    double bound = design->tightened[i];
    if (CTL_MOVABLE) {
      bound -= TOL_STEADY_RESERVE * ctl_range_of(design, i, 0, 0);
      design->steady_bound[i] = bound;
    }
    bounds[i] = i < CTL_HARD_LIMITS ? bound - TOL_LEAST_INTERIOR * size_of(design, i, 0) : HUGE_VAL;
    holds_origin = holds_origin && bounds[i] > ctl_limits.rounding[i];
  }
  return holds_origin ||
         (CTL_MOVABLE && ctl_qp_solve_dense(qp, ctl_limits.on_steady, CTL_STEADY, bounds));
}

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
  return leaves_room(design, &w->qp);
}

static bool covers(const ctl_design *design, const ctl_disturbance *other) {
  for (int at = 0; at < CTL_DELAY * CTL_LIMITS; at++) {
    double support = design->delay_support[at];
    if (!(ctl_support(other, ctl_delay.row[at]) <= support + TOL_COVERED * fabs(support))) {
      return false;
    }
  }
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
  w->problem.filled_for = NONE;
  w->estimator.support_is_current = false;
  w->tracking.is_current = false;
}

int ctl_update_disturbance(ctl_workspace *w, const double *lower, const double *upper) {
  if (lower == NULL || upper == NULL) {
    return CTL_BAD_INPUT;
  }
  for (int j = 0; j < CTL_DISTURBANCES; j++) {
    if (!(-DBL_MAX <= lower[j] && lower[j] <= upper[j] && upper[j] <= DBL_MAX)) {
      return CTL_BAD_INPUT;
    }
  }
  ctl_announce(w, lower, upper);
  return w->rejected ? CTL_REJECTED : CTL_ACCEPTED;
}
