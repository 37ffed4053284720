/*
 * The tube that tightens each stage by the supports of W along what the pushes before it can have
 * done (Chisci, Rossiter and Zappa 2001). Written by tubempc export.
 */
#include "ctl_private.h"

#if WITH_OBSERVER
/* The row along which a push of some age acts on a pair of sides. */
typedef struct {
  const double *row;
  int pair;
  int age;
} push_series;

static void start_series(push_series *series, int pair) {
  series->row = ctl_tube.on_disturbance[pair][0];
  series->pair = pair;
  series->age = 0;
}

static void advance_series(push_series *series) {
  series->row = ctl_tube.on_disturbance[series->pair][++series->age];
}
#else
/* The row along which a push of some age acts on a pair of sides. */
typedef struct {
  double row[CTL_STATES];
  double on_planned[CTL_PLANNED];
  int pair;
  int age;
} push_series;

#if WITH_OWN_GAIN
/* A push is answered by the tube's gain while it is young, and then by the LQR gain. */
static void follow_entry(push_series *series) {
  bool young = series->age < CTL_HAND_OVER;
  if (series->age == CTL_HAND_OVER) {
    copy(ctl_tube.old[series->pair], CTL_PLANNED, series->on_planned);
  }
  clear(series->row, CTL_STATES);
  for (int i = 0; i < CTL_PLANNED; i++) {
    const double *entry = young ? ctl_error.entry[i] : ctl_tube.old_entry[i];
    add_scaled(series->on_planned[i], entry, CTL_STATES, series->row);
  }
}
#else
static void follow_entry(push_series *series) {
  clear(series->row, CTL_STATES);
  for (int i = 0; i < CTL_PLANNED; i++) {
    add_scaled(series->on_planned[i], ctl_error.entry[i], CTL_STATES, series->row);
  }
}
#endif

static void start_series(push_series *series, int pair) {
  series->pair = pair;
  series->age = 0;
  copy(ctl_limits.on_error[ctl_tube.upper_side[pair]], CTL_PLANNED, series->on_planned);
  follow_entry(series);
}

static void advance_series(push_series *series) {
  double younger[CTL_PLANNED];
  copy(series->on_planned, CTL_PLANNED, younger);
  clear(series->on_planned, CTL_PLANNED);
  series->age++;
  for (int i = 0; i < CTL_PLANNED; i++) {
#if WITH_OWN_GAIN
    const double *loop = series->age < CTL_HAND_OVER ? ctl_error.loop[i] : ctl_model.loop[i];
    add_scaled(younger[i], loop, CTL_PLANNED, series->on_planned);
#else
    add_scaled(younger[i], ctl_model.loop[i], CTL_PLANNED, series->on_planned);
#endif
  }
  follow_entry(series);
}
#endif

/* Returns the upper side of a pair for the sign 1, and the lower one or NONE for -1. */
static int side_of(int pair, int sign) {
  return sign > 0 ? ctl_tube.upper_side[pair] : ctl_tube.lower_side[pair];
}

/* Returns how far W can push a side at the series' age, from where a point w takes it. */
static double push_of(const ctl_disturbance *set, const push_series *series, int sign,
                      const double *about) {
  double shift = 0;
#if WITH_OTHER_SET
  if (!set->is_box) {
    double support = ctl_tube.first_push[side_of(series->pair, sign)][series->age];
    return support - sign * dot(series->row, about, CTL_STATES);
  }
#endif
  for (int j = 0; j < CTL_STATES; j++) {
    shift += series->row[j] * (set->lower[j] / 2 + set->upper[j] / 2 - about[j]);
  }
  return ctl_spread(set, series->row) + sign * shift;
}

#if !WITH_OBSERVER
/* Sums the repeats of the last period over some stages beyond the last age. */
static double repeated(const ctl_design *design, int limit, int stages) {
  double ratio = ctl_tube.ratio[limit];
  if (ratio == 0) {
    return 0;
  }
  const double *room = &design->room[limit][CTL_AGES - ctl_tube.period];
  int periods = stages / ctl_tube.period;
  double left = pow(ratio, periods);
  double whole = room[0] - room[ctl_tube.period];
  double begun = room[0] - room[stages % ctl_tube.period];
  return ratio * (whole * (1 - left) / (1 - ratio) + left * begun);
}

/* Bounds what the pushes beyond the last age add to those repeats. */
static double bound_on_rest(const ctl_disturbance *set, int pair, const double *about) {
  double reach = ctl_tube.load_reach;
  for (int j = 0; j < CTL_STATES; j++) {
    reach += ctl_tube.entry_length[j] * larger(set->upper[j] - about[j], about[j] - set->lower[j]);
  }
  return ctl_tube.rest_gain[pair] * reach;
}

#endif
#if !WITH_TRACKING
/* A regulator whose W holds the origin needs no centre. Any other plan is made for W's middle. */
static bool needs_center(const ctl_disturbance *set) {
  bool needed = false;
  for (int j = 0; j < CTL_STATES; j++) {
    needed = needed || set->lower[j] > 0 || set->upper[j] < 0;
  }
#if WITH_OBSERVER
  for (int j = 0; j < CTL_MEASUREMENTS; j++) {
    needed = needed || ctl_observer.noise_lower[j] > 0 || ctl_observer.noise_upper[j] < 0;
  }
#endif
  return needed;
}

#endif
/* Adds the push of the series' age to a limit, and returns whether there was one. */
static bool add_push(ctl_design *design, const push_series *series, int sign) {
  int limit = side_of(series->pair, sign);
  double push = push_of(&design->disturbance, series, sign, design->about);
#if WITH_OBSERVER
  push += ctl_tube.noise_push[limit][series->age];
  if (!design->is_centered) {
    push += sign * ctl_tube.noise_middle[series->pair][series->age];
  }
#endif
#if WITH_UNANSWERED_LOAD
  push += ctl_tube.load_push[limit][series->age];
#endif
  design->summed[limit] += push;
  design->reach[limit] = larger(design->reach[limit], design->summed[limit]);
  return push != 0;
}

/* Sums the pushes on a limit, and returns whether there are any. Its room still lacks its reach. */
static bool sum_pushes(ctl_design *design, int pair, int sign) {
  int limit = side_of(pair, sign);
  bool pushed = false;
  push_series series;
  design->summed[limit] = 0;
  design->reach[limit] = 0;
  for (start_series(&series, pair);; advance_series(&series)) {
    design->room[limit][series.age] = -design->summed[limit];
#if WITH_OBSERVER
    design->room[limit][series.age] +=
        sign * dot(series.row, &design->error_center[CTL_PLANNED], CTL_STATES);
#endif
    if (series.age == CTL_AGES) {
      return pushed;
    }
    pushed = add_push(design, &series, sign) || pushed;
  }
}

static void finish(ctl_design *design, int limit, double rest) {
  double summed = design->summed[limit];
#if !WITH_OBSERVER
  /* The sum of the repeats is largest within the first of them, or in the limit. */
  double ratio = ctl_tube.ratio[limit];
  double before = -design->room[limit][CTL_AGES - ctl_tube.period];
  summed += ratio * larger(design->reach[limit] - before, (summed - before) / (1 - ratio));
#endif
  design->rest[limit] = rest;
  design->reach[limit] = larger(design->reach[limit], summed + rest);
  for (int stage = 0; stage <= CTL_AGES; stage++) {
    design->room[limit][stage] += design->reach[limit];
  }
}

static void fit_output(ctl_design *design, int pair) {
  int lower = ctl_tube.lower_side[pair];
#if WITH_OBSERVER
  /* The pushes are followed until they are below every tolerance. */
  double rest = 0;
  sum_pushes(design, pair, 1);
  if (lower != NONE) {
    sum_pushes(design, pair, -1);
  }
#else
  bool pushed = sum_pushes(design, pair, 1);
  pushed = (lower != NONE && sum_pushes(design, pair, -1)) || pushed;
  double rest = pushed ? bound_on_rest(&design->disturbance, pair, design->about) : 0;
#endif
  finish(design, ctl_tube.upper_side[pair], rest);
  if (lower != NONE) {
    finish(design, lower, rest);
  }
}

/* Finds the tube for a design's W, and returns whether its numbers are finite. */
bool ctl_tube_fit(ctl_design *design) {
  const ctl_disturbance *set = &design->disturbance;
#if WITH_TRACKING
  design->is_centered = true;
#else
  design->is_centered = needs_center(set);
#endif
  design->pins_start = true;
  for (int j = 0; j < CTL_STATES; j++) {
    design->about[j] = design->is_centered ? set->lower[j] / 2 + set->upper[j] / 2 : 0;
  }
  if (design->is_centered) {
    ctl_find_center(design);
  } else {
    clear(design->error_center, CTL_ERRORS);
  }
  for (int pair = 0; pair < CTL_OUTPUTS; pair++) {
    fit_output(design, pair);
  }
  return norm(design->reach, CTL_LIMITS) <= DBL_MAX;
}

static bool covers_side(const ctl_design *design, const ctl_disturbance *other, int pair,
                        int sign) {
  push_series series;
  for (start_series(&series, pair); series.age < CTL_AGES; advance_series(&series)) {
    double push = push_of(&design->disturbance, &series, sign, design->about);
    if (!(push_of(other, &series, sign, design->about) <= push + 2 * COVERED * fabs(push))) {
      return false;
    }
  }
#if WITH_OBSERVER
  return true;
#else
  int limit = side_of(pair, sign);
  double allowed = design->rest[limit] + COVERED * design->reach[limit];
  return design->rest[limit] == 0 || bound_on_rest(other, pair, design->about) <= allowed;
#endif
}

/* Returns whether a design's tube holds for another W too. */
bool ctl_tube_covers(const ctl_design *design, const ctl_disturbance *other) {
  for (int pair = 0; pair < CTL_OUTPUTS; pair++) {
    if (!covers_side(design, other, pair, 1) ||
        (ctl_tube.lower_side[pair] != NONE && !covers_side(design, other, pair, -1))) {
      return false;
    }
  }
  return true;
}

/* Returns how much less than in the long run the error takes of a limit at a stage. */
double ctl_tube_relief(const ctl_workspace *w, int stage, int limit) {
  const ctl_design *design = planned_design(w);
  if (stage <= CTL_AGES) {
#if WITH_OBSERVER
    return design->room[limit][stage] - w->sensing.taken[limit][stage];
#else
    return design->room[limit][stage];
#endif
  }
  double spent = 1 - pow(ctl_tube.rate, stage - CTL_AGES);
  double summed = design->summed[limit];
#if !WITH_OBSERVER
  summed += repeated(design, limit, stage - CTL_AGES);
#endif
  return design->reach[limit] - (summed + spent * design->rest[limit]);
}
#if WITH_OBSERVER

/* Returns a bound on an entry of (Cd, -Cd, d, -d), for the estimation error d. */
double ctl_tube_error_bound(const ctl_sensing *sensing, int side) {
  return sensing->taken[CTL_LIMITS + side][0];
}

static void measure_pushes(ctl_workspace *w, int pair, int sign) {
  const double origin[CTL_STATES] = {0};
  int side = side_of(pair, sign);
  push_series series;
  for (start_series(&series, pair); series.age < CTL_AGES; advance_series(&series)) {
    w->sensing.push[side][series.age] = push_of(&w->acting, &series, sign, origin) +
                                        ctl_tube.noise_push[side][series.age] +
                                        sign * ctl_tube.noise_middle[pair][series.age];
  }
}

/* The bound for stage k after a step is that for k + 1, plus a push, less what y has shown. */
static void shift_bounds(ctl_sensing *sensing, int pair, int sign) {
  int side = side_of(pair, sign);
  double *taken = sensing->taken[side];
  for (int k = 0; k < CTL_AGES; k++) {
    double shown = dot(ctl_tube.on_surprise[pair][k], sensing->surprise, CTL_MEASUREMENTS);
    taken[k] = taken[k + 1] + sensing->push[side][k] - sign * shown;
  }
  taken[CTL_AGES] = HUGE_VAL;
}

/* A box around d gives another bound, and the lesser is kept. */
static void tighten_by_box(ctl_sensing *sensing) {
  double middle[CTL_STATES];
  double radius[CTL_STATES];
  for (int j = 0; j < CTL_STATES; j++) {
    double upper = ctl_tube_error_bound(sensing, 2 * CTL_MEASUREMENTS + j);
    double lower = -ctl_tube_error_bound(sensing, 2 * CTL_MEASUREMENTS + CTL_STATES + j);
    middle[j] = (lower + upper) / 2;
    radius[j] = fabs(upper - lower) / 2;
  }
  for (int pair = 0; pair < CTL_SIDE_PAIRS; pair++) {
    double *upper = sensing->taken[ctl_tube.upper_side[pair]];
    int lower = ctl_tube.lower_side[pair];
    for (int k = 0; k <= CTL_AGES; k++) {
      double shift = dot(ctl_tube.on_disturbance[pair][k], middle, CTL_STATES);
      double spread = abs_dot(ctl_tube.on_disturbance[pair][k], radius, CTL_STATES);
      upper[k] = smaller(upper[k], spread + shift);
      if (lower != NONE) {
        sensing->taken[lower][k] = smaller(sensing->taken[lower][k], spread - shift);
      }
    }
  }
}

#if WITH_OBSERVABLE
/* Starts the bounds again from a box that holds d. */
void ctl_tube_start_within(ctl_sensing *sensing, const double *middle, const double *radius) {
  for (int side = 0; side < CTL_SIDES; side++) {
    for (int k = 0; k <= CTL_AGES; k++) {
      sensing->taken[side][k] = HUGE_VAL;
    }
  }
  for (int j = 0; j < CTL_STATES; j++) {
    sensing->taken[CTL_SIDES - 2 * CTL_STATES + j][0] = radius[j] + middle[j];
    sensing->taken[CTL_SIDES - CTL_STATES + j][0] = radius[j] - middle[j];
  }
  tighten_by_box(sensing);
}

#endif
/* Moves the bounds on what the estimation error does over the step that has been taken. */
void ctl_tube_follow_estimate(ctl_workspace *w) {
  for (int pair = 0; pair < CTL_SIDE_PAIRS; pair++) {
    for (int sign = 1; sign >= -1 && side_of(pair, sign) != NONE; sign -= 2) {
      if (!w->sensing.push_is_current) {
        measure_pushes(w, pair, sign);
      }
      shift_bounds(&w->sensing, pair, sign);
    }
  }
  w->sensing.push_is_current = true;
  tighten_by_box(&w->sensing);
}
#endif
