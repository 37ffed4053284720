/*
 * The tube that tightens each stage by the supports of W along the impulse response up to that
 * stage (Chisci, Rossiter and Zappa 2001).
 */
#include "ctl_private.h"

/* The bound on the estimation error has an entry for each side at each of so many stages. */
#define STAGES (CTL_TERMS + 1)

#if WITH_SERIES
/* The row along which a disturbance of some lag acts on one side of a pair. */
typedef struct {
  ctl_real row[CTL_STATES];
  ctl_real on_planned[CTL_PLANNED];
  int pair;
  int sign; /* 1 for the upper side, and -1 for the lower */
  int side;
  int lag;
} impulse_response;

/* K acts on a disturbance while it is young, and then K_f. An observer's rows are in a table. */
static void advance(impulse_response *r) {
  bool young = ++r->lag < CTL_SWITCH_STAGE;
  if (CTL_OBSERVER) {
    copy(ctl_tube.on_disturbance[r->pair][r->lag], CTL_STATES, r->row);
    return;
  }
  if (r->lag == 0) {
    copy(ctl_limits.on_error[ctl_tube.upper_side[r->pair]], CTL_PLANNED, r->on_planned);
  } else if (r->lag == CTL_SWITCH_STAGE) {
    copy(ctl_responses.to_start[r->pair][0], CTL_PLANNED, r->on_planned);
  } else {
    ctl_real younger[CTL_PLANNED];
    copy(r->on_planned, CTL_PLANNED, younger);
    combine(young ? (const void *)ctl_error.loop : ctl_model.loop, CTL_PLANNED, CTL_PLANNED,
            younger, r->on_planned);
  }
  combine(young ? ctl_error.entry : ctl_tube.late_entry, CTL_PLANNED, CTL_STATES, r->on_planned,
          r->row);
}

static impulse_response response_of(int pair, int sign) {
  int side = sign > 0 ? ctl_tube.upper_side[pair] : ctl_tube.lower_side[pair];
  impulse_response r = {.pair = pair, .sign = sign, .side = side, .lag = -1};
  advance(&r);
  return r;
}

/* Returns the support of W along a response, measured from a point w. */
static ctl_real support_along(const ctl_disturbance *set, const impulse_response *r,
                              const ctl_real *about) {
  if (CTL_OTHER_SET && !set->is_box) {
    return ctl_tube.first_support[r->side][r->lag] - r->sign * dot(r->row, about, CTL_STATES);
  }
  ctl_real shift = 0;
  for (int j = 0; j < CTL_STATES; j++) {
    shift += r->row[j] * (middle_of(set, j) - about[j]);
  }
  return ctl_spread(set, r->row) + r->sign * shift;
}

/* Returns the support of the noise along a response, from its middle or from zero. */
static ctl_real noise_along(const impulse_response *r, bool from_middle) {
  ctl_real middle = from_middle ? 0 : r->sign * ctl_tube.noise_middle[r->pair][r->lag];
  return ctl_tube.noise_spread[r->side][r->lag] + middle;
}

#endif

/* The C library's pow would take 5 kB of flash. */
static ctl_real power(ctl_real base, int exponent) {
  ctl_real result = 1;
  for (; exponent > 0; exponent /= 2, base *= base) {
    result *= exponent % 2 == 1 ? base : 1;
  }
  return result;
}

/* Sums the repeats of the last period over some stages beyond the last lag. */
static ctl_real repeated(const ctl_real *by_stage, int limit, int stages) {
  ctl_real ratio = ctl_tube.ratio[limit];
  if (ratio == 0) {
    return 0;
  }
  const ctl_real *unused = &by_stage[CTL_TERMS - ctl_tube.period];
  int periods = stages / ctl_tube.period;
  ctl_real left = power(ratio, periods);
  ctl_real whole = unused[0] - unused[ctl_tube.period];
  ctl_real begun = unused[0] - unused[stages % ctl_tube.period];
  return ratio * (whole * (1 - left) / (1 - ratio) + left * begun);
}

/* Returns what a series leaves of its reach at a stage beyond the last lag. */
static ctl_real unused_later(const ctl_real *by_stage, ctl_real reach, ctl_real summed,
                             ctl_real remainder, int stage, int limit) {
  ctl_real spent = 1 - power(ctl_tube.rate, stage - CTL_TERMS);
  return reach - (summed + repeated(by_stage, limit, stage - CTL_TERMS) + spent * remainder);
}

/* Returns how much less than in the long run the error takes of a limit at a stage. */
ctl_real ctl_unused_margin(const ctl_problem *problem, int stage, int limit) {
  const ctl_design *design = problem->design;
  if (stage <= CTL_TERMS) {
    ctl_real taken = CTL_OBSERVER ? problem->taken[limit * STAGES + stage] : 0;
    return design->unused[limit][stage] - taken;
  }
  return unused_later(design->unused[limit], design->reach[limit], design->summed[limit],
                      design->remainder[limit], stage, limit);
}

/* Returns the same for the models' error in one channel, with a scale of 1. */
ctl_real ctl_unused_per_scale(int stage, int limit, int scale) {
  if (CTL_SCALES == 0) {
    return 0;
  }
  const ctl_real *series = ctl_tube.of_scales[ctl_limits.output[limit] * CTL_SCALES + scale];
  return stage <= CTL_TERMS
             ? series[3 + stage]
             : unused_later(&series[3], series[0], series[1], series[2], stage, limit);
}

#if WITH_UPDATES
/* Bounds what the disturbances beyond the last lag add to the repeats. */
static ctl_real bound_on_remainder(const ctl_disturbance *set, int pair, const ctl_real *about) {
  ctl_real reach = ctl_tube.residual_reach;
  for (int j = 0; j < CTL_STATES; j++) {
    reach += ctl_tube.entry_length[j] * larger(set->upper[j] - about[j], about[j] - set->lower[j]);
  }
  return ctl_tube.remainder_gain[ctl_tube.upper_side[pair]] * reach;
}

/* Sums the supports along a limit, and returns whether any is not zero. */
static bool sum_supports(ctl_design *design, impulse_response r) {
  int limit = r.side;
  bool disturbed = false;
  design->summed[limit] = 0;
  design->reach[limit] = 0;
  for (;; advance(&r)) {
    ctl_real of_estimate =
        dot(r.row, &design->error_center[CTL_ERRORS - CTL_STATES], CTL_ESTIMATES);
    design->unused[limit][r.lag] = r.sign * of_estimate - design->summed[limit];
    if (r.lag == CTL_TERMS) {
      return disturbed;
    }
    ctl_real support = support_along(&design->disturbance, &r, design->about) +
                       (CTL_OBSERVER ? noise_along(&r, design->is_centered) : 0) +
                       (CTL_RESIDUAL ? ctl_tube.residual_support[limit][r.lag] : 0);
    design->summed[limit] += support;
    design->reach[limit] = larger(design->reach[limit], design->summed[limit]);
    disturbed = disturbed || support != 0;
  }
}

static void finish(ctl_design *design, int limit, ctl_real remainder) {
  /* The sum of the repeats is largest within the first of them, or in the limit. */
  ctl_real ratio = ctl_tube.ratio[limit];
  ctl_real summed = design->summed[limit];
  ctl_real before = -design->unused[limit][CTL_TERMS - ctl_tube.period];
  summed += ratio * larger(design->reach[limit] - before, (summed - before) / (1 - ratio));
  design->remainder[limit] = remainder;
  design->reach[limit] = larger(design->reach[limit], summed + remainder);
  for (int stage = 0; stage <= CTL_TERMS; stage++) {
    design->unused[limit][stage] += design->reach[limit];
  }
}

/* A regulator whose W holds the origin needs no centre. Any other plan is made for W's middle. */
static void find_center(ctl_design *design) {
  const ctl_disturbance *set = &design->disturbance;
  design->is_centered = ctl_tube.needs_center;
  for (int j = 0; j < CTL_STATES; j++) {
    design->is_centered = design->is_centered || set->lower[j] > 0 || set->upper[j] < 0;
  }
  for (int j = 0; j < CTL_STATES; j++) {
    design->about[j] = design->is_centered ? middle_of(set, j) : 0;
  }
  clear(design->error_center, CTL_ERRORS);
  if (design->is_centered) {
    ctl_find_center(design);
  }
}

/* Finds the tube for a design's W, and returns whether its numbers are finite. */
bool ctl_tube_fit(ctl_design *design) {
  design->starts_at_state = true;
  find_center(design);
  for (int pair = 0; pair < CTL_OUTPUTS; pair++) {
    int lower = ctl_tube.lower_side[pair];
    bool disturbed = sum_supports(design, response_of(pair, 1));
    disturbed = (lower != NONE && sum_supports(design, response_of(pair, -1))) || disturbed;
    /* An observer's response is followed until it is below every tolerance. */
    ctl_real remainder = disturbed && !CTL_OBSERVER
                             ? bound_on_remainder(&design->disturbance, pair, design->about)
                             : 0;
    finish(design, ctl_tube.upper_side[pair], remainder);
    if (lower != NONE) {
      finish(design, lower, remainder);
    }
  }
  return norm(design->reach, CTL_LIMITS) <= DBL_MAX;
}

static bool covers_side(const ctl_design *design, const ctl_disturbance *other,
                        impulse_response r) {
  for (; r.lag < CTL_TERMS; advance(&r)) {
    ctl_real support = support_along(&design->disturbance, &r, design->about);
    if (!(support_along(other, &r, design->about) <= support + 2 * TOL_COVERED * fabs(support))) {
      return false;
    }
  }
  ctl_real remainder = design->remainder[r.side];
  ctl_real allowed = remainder + TOL_COVERED * design->reach[r.side];
  return remainder == 0 || bound_on_remainder(other, r.pair, design->about) <= allowed;
}

/* Returns whether a design's tube holds for another W too. */
bool ctl_tube_covers(const ctl_design *design, const ctl_disturbance *other) {
  for (int limit = 0; limit < CTL_LIMITS; limit++) {
    if (!covers_side(design, other,
                     response_of(ctl_limits.output[limit], ctl_limits.sign[limit]))) {
      return false;
    }
  }
  return true;
}

#endif

#if WITH_OBSERVER
/* Returns a bound on an entry of (Cd, -Cd, d, -d), for the estimation error d. */
ctl_real ctl_error_bound(const ctl_estimator *estimator, int side) {
  return estimator->taken[(CTL_LIMITS + side) * STAGES];
}

/* A box around d bounds what d does to each side at each stage. The lesser bound is kept. */
static void tighten_by_box(ctl_real *taken, const ctl_real *middle, const ctl_real *radius) {
  for (int pair = 0; pair < CTL_SIDE_PAIRS; pair++) {
    int upper = ctl_tube.upper_side[pair];
    int lower = ctl_tube.lower_side[pair];
    for (int k = 0; k < STAGES; k++) {
      ctl_real shift = dot(ctl_tube.on_disturbance[pair][k], middle, CTL_STATES);
      ctl_real spread = abs_dot(ctl_tube.on_disturbance[pair][k], radius, CTL_STATES);
      taken[upper * STAGES + k] = smaller(taken[upper * STAGES + k], spread + shift);
      if (lower != NONE) {
        taken[lower * STAGES + k] = smaller(taken[lower * STAGES + k], spread - shift);
      }
    }
  }
}

/* Starts the bounds again from a box that holds d. */
void ctl_error_bound_start(ctl_estimator *estimator, const ctl_real *middle,
                           const ctl_real *radius) {
  for (int at = 0; at < CTL_TAKEN; at++) {
    estimator->taken[at] = HUGE_VAL;
  }
  tighten_by_box(estimator->taken, middle, radius);
}

/* The bound for stage k after a step is that for k + 1, plus a support, less what y has shown. */
static void shift_bounds(ctl_estimator *estimator, const ctl_disturbance *acting,
                         impulse_response r) {
  const ctl_real origin[CTL_STATES] = {0};
  ctl_real *taken = &estimator->taken[r.side * STAGES];
  ctl_real *support = &estimator->support[r.side * STAGES];
  for (; !estimator->support_is_current && r.lag < CTL_TERMS; advance(&r)) {
    support[r.lag] = support_along(acting, &r, origin) + noise_along(&r, false);
  }
  for (int k = 0; k < CTL_TERMS; k++) {
    ctl_real shown =
        dot(ctl_tube.on_innovation[r.pair][k], estimator->innovation, CTL_MEASUREMENTS);
    taken[k] = taken[k + 1] + support[k] - r.sign * shown;
  }
  taken[CTL_TERMS] = HUGE_VAL;
}

/* Moves the bounds over a step. */
void ctl_error_bound_advance(ctl_estimator *estimator, const ctl_disturbance *acting) {
  ctl_real middle[CTL_STATES];
  ctl_real radius[CTL_STATES];
  for (int pair = 0; pair < CTL_SIDE_PAIRS; pair++) {
    shift_bounds(estimator, acting, response_of(pair, 1));
    if (ctl_tube.lower_side[pair] != NONE) {
      shift_bounds(estimator, acting, response_of(pair, -1));
    }
  }
  estimator->support_is_current = true;
  for (int j = 0; j < CTL_STATES; j++) {
    ctl_real upper = ctl_error_bound(estimator, 2 * CTL_MEASUREMENTS + j);
    ctl_real lower = -ctl_error_bound(estimator, 2 * CTL_MEASUREMENTS + CTL_STATES + j);
    middle[j] = (lower + upper) / 2;
    radius[j] = fabs(upper - lower) / 2;
  }
  tighten_by_box(estimator->taken, middle, radius);
}
#endif
