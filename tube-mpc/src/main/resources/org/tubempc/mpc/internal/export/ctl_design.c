/* A new W: its tube, then the tightened limits, then the test that a steady state is left. */
#include "ctl_private.h"

/* Returns how far a W that is given by a box reaches from its middle along a direction. */
ctl_real ctl_spread(const ctl_disturbance *set, const ctl_real *direction) {
  if (CTL_PLAIN_BOX) {
    return abs_dot(direction, set->radius, earlier(CTL_STATES, CTL_SOURCES));
  }
  ctl_real on_box[CTL_SOURCES];
  combine(ctl_plant.map, CTL_STATES, CTL_SOURCES, direction, on_box);
  return abs_dot(on_box, set->radius, CTL_SOURCES);
}

/* Returns the largest direction . w over such a W. */
ctl_real ctl_support(const ctl_disturbance *set, const ctl_real *direction) {
  ctl_real support = ctl_spread(set, direction);
  for (int j = 0; j < CTL_STATES; j++) {
    support += direction[j] * middle_of(set, j);
  }
  return support;
}

#if WITH_UPDATES
/* The sides of a forecast's error and of the models' follow those of the box. */
void ctl_describe_box(const ctl_real *lower, const ctl_real *upper, ctl_disturbance *set) {
  *set = (ctl_disturbance){.is_box = true};
  copy(lower, CTL_DISTURBANCES, set->box_lower);
  copy(upper, CTL_DISTURBANCES, set->box_upper);
  for (int j = 0; j < CTL_SOURCES; j++) {
    ctl_real least = j < CTL_DISTURBANCES ? lower[j] : ctl_plant.source_lower[j];
    ctl_real most = j < CTL_DISTURBANCES ? upper[j] : ctl_plant.source_upper[j];
    set->radius[j] = most / 2 - least / 2;
    for (int i = 0; i < CTL_STATES; i++) {
      ctl_real weight = ctl_plant.map[i][j];
      set->lower[i] += weight * (weight > 0 ? least : most);
      set->upper[i] += weight * (weight > 0 ? most : least);
    }
  }
}

/* Sets the error that rests under the middle of W. A second pass removes the first's rounding. */
void ctl_find_center(ctl_design *design) {
  ctl_real *center = design->error_center;
  clear(center, CTL_ERRORS);
  for (int pass = 0; pass < 2; pass++) {
    ctl_real residual[CTL_ERRORS];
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
  ctl_real margin =
      design->reach[limit] + dot(ctl_limits.on_error[limit], design->error_center, CTL_ERRORS);
  for (int step = 0; step < CTL_DELAY; step++) {
    int at = step * CTL_LIMITS + limit;
    design->delay_support[at] = ctl_support(&design->disturbance, ctl_delay.row[at]);
    margin += design->delay_support[at];
  }
  margin += ctl_limits.fixed_margin[limit];
  ctl_real at_center = dot(ctl_limits.on_state[limit], design->center, CTL_PLANNED) +
                       dot(ctl_limits.on_input[limit], &design->center[CTL_STATES], CTL_INPUTS);
  if (CTL_SINGLE && ctl_limits.back_off[limit] > 0) {
    margin += ctl_limits.back_off[limit] * (ctl_limits.size[limit] + fabs(margin - at_center)) +
              ctl_limits.least_tolerance[limit];
  }
  design->tightened[limit] = ctl_limits.bound[limit] - margin;
  design->width[limit] = fabs(margin - at_center);
}

#endif

/* Returns the size of a limit that a schedule may have narrowed. It is above zero. */
static ctl_real size_of(const ctl_design *design, int limit, ctl_real narrowing) {
  if (is_on_model(limit)) {
    return ctl_limits.size[limit] + design->width[limit];
  }
  ctl_real size = larger(fabs(ctl_limits.distance[limit] - narrowing), design->width[limit]);
  return size == 0 ? TOL_ZERO_LIMIT_SIZE * ctl_limits.cost_reach[limit] : size;
}

/* Returns the range that is left of a limit, if it and its opposite are narrowed. */
ctl_real ctl_range_of(const ctl_design *design, int limit, ctl_real narrowing,
                      ctl_real of_opposite) {
  int other = ctl_limits.opposite[limit];
  ctl_real distance = fabs(ctl_limits.distance[limit]);
  ctl_real width = design->width[limit];
  ctl_real yardstick = distance > width ? distance : larger(width, ctl_limits.cost_reach[limit]);
  bool two_sided =
      other != NONE && !is_on_model(limit) &&
      ctl_limits.distance[limit] + ctl_limits.distance[other] <= TOL_NO_LIMIT * yardstick;
  return two_sided ? larger(0, design->tightened[limit] + design->tightened[other] - narrowing -
                                   of_opposite) /
                         2
                   : size_of(design, limit, narrowing);
}

#if WITH_UPDATES
/* Returns whether some steady state is strictly inside all the bounds of a design. */
bool ctl_leaves_room(const ctl_design *design, ctl_qp *qp) {
  ctl_real bounds[CTL_LIMITS];
  bool holds_origin = true;
  for (int i = 0; i < CTL_LIMITS; i++) {
    ctl_real bound = CTL_MOVABLE ? design->steady_bound[i] : design->tightened[i];
    bounds[i] = i < CTL_HARD_LIMITS ? bound - TOL_LEAST_INTERIOR * size_of(design, i, 0) : HUGE_VAL;
    holds_origin = holds_origin && bounds[i] > ctl_limits.rounding[i];
  }
  return holds_origin ||
         (CTL_MOVABLE && ctl_qp_solve_dense(qp, ctl_limits.on_steady, CTL_STEADY, bounds));
}

/* Fits a design to a W. If that fails, it must not be used. */
bool ctl_design_fit(ctl_design *design, const ctl_disturbance *set) {
  design->disturbance = *set;
  if (!ctl_tube_fit(design)) {
    return false;
  }
  place_center(design);
  for (int i = 0; i < CTL_LIMITS; i++) {
    tighten(design, i);
    if (!(design->reach[i] * design->reach[i] <= DBL_MAX && design->width[i] <= DBL_MAX)) {
      return false;
    }
  }
  for (int i = 0; i < CTL_MOVABLE * CTL_LIMITS; i++) {
    design->steady_bound[i] =
        design->tightened[i] - TOL_STEADY_RESERVE * ctl_range_of(design, i, 0, 0);
  }
  return true;
}

/* Returns whether a design holds for another W too. */
bool ctl_design_covers(const ctl_design *design, const ctl_disturbance *other) {
  for (int at = 0; at < CTL_DELAY * CTL_LIMITS; at++) {
    ctl_real support = design->delay_support[at];
    if (!(ctl_support(other, ctl_delay.row[at]) <= support + TOL_COVERED * fabs(support))) {
      return false;
    }
  }
  return ctl_tube_covers(design, other);
}
#endif
