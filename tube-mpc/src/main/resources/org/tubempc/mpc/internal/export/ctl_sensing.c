/*
 * Turns what is measured into the state to plan from, and notices when W was wrong. Written by
 * tubempc export.
 */
#include "ctl_private.h"

/* Shares of a bound, and of the terms of a prediction, that count as rounding. */
#define BOUND_TOLERANCE 1e-9
#if WITH_OBSERVER
#define ROUNDING 1e-12
#else
#define ROUNDING 1e-14
#endif

/* Writes where the last step has taken the estimate, as far as the controller knows. */
static void predict(const ctl_workspace *w, double *next) {
  ctl_predict(w->sensing.estimate, w->actuation.inputs[0], next);
#if WITH_LOAD
  for (int i = 0; i < CTL_STATES; i++) {
    next[i] += dot(ctl_load.effect[i], w->actuation.last_load, CTL_LOADS);
  }
#endif
}

/* Returns the size that the rounding error in one entry of that prediction is relative to. */
static double terms_of(const ctl_workspace *w, int i) {
  return abs_dot(ctl_plant.a[i], w->sensing.estimate, CTL_STATES) +
         abs_dot(ctl_plant.a[i], ctl_plant.operating_state, CTL_STATES) +
         abs_dot(ctl_plant.b[i], w->actuation.inputs[0], CTL_INPUTS) +
         abs_dot(ctl_plant.b[i], ctl_plant.operating_input, CTL_INPUTS) +
#if WITH_LOAD
         abs_dot(ctl_load.effect[i], w->actuation.last_load, CTL_LOADS) +
#endif
         fabs(ctl_plant.offset[i]) + fabs(ctl_plant.operating_state[i]);
}

/* What has been announced holds during the step that begins. */
static void begin_step(ctl_workspace *w) {
  if (!w->acting_is_current) {
    w->acting = w->announced;
    w->acting_is_current = true;
#if WITH_OBSERVER
    w->sensing.push_is_current = false;
#endif
  }
}

#if WITH_OBSERVER
static void advance_estimate(ctl_workspace *w) {
  ctl_sensing *sensing = &w->sensing;
  double next[CTL_STATES];
  predict(w, next);
  for (int i = 0; i < CTL_STATES; i++) {
    next[i] += dot(ctl_observer.gain[i], sensing->surprise, CTL_MEASUREMENTS);
    /* Past rounding stays in the estimate, and fades no faster than any other error of it. */
    sensing->terms[i] = larger(ctl_observer.fading * sensing->terms[i], terms_of(w, i));
  }
  copy(next, CTL_STATES, sensing->estimate);
}

/* The surprise is Cd + v, so each side of it must be within the bounds of those two. */
static bool is_beyond(const ctl_sensing *sensing, int side, double surprise, double noise,
                      double terms) {
  double most = ctl_tube_error_bound(sensing, side) + noise;
  return surprise > most + BOUND_TOLERANCE * (fabs(most) + fabs(noise)) + ROUNDING * terms;
}

/* Takes in a measurement. Returns whether it is further from its prediction than it can be. */
bool ctl_sense(ctl_workspace *w, const double *measurement) {
  ctl_sensing *sensing = &w->sensing;
  bool exceeded = false;
  if (sensing->has_measured) {
    advance_estimate(w);
  }
  for (int i = 0; i < CTL_MEASUREMENTS; i++) {
    double surprise = measurement[i] - dot(ctl_observer.c[i], sensing->estimate, CTL_STATES);
    double terms = fabs(measurement[i]) + abs_dot(ctl_observer.c[i], sensing->terms, CTL_STATES);
    sensing->surprise[i] = surprise;
    exceeded =
        exceeded || is_beyond(sensing, i, surprise, ctl_observer.noise_upper[i], terms) ||
        is_beyond(sensing, CTL_MEASUREMENTS + i, -surprise, -ctl_observer.noise_lower[i], terms);
  }
  sensing->has_measured = true;
  sensing->surprised = true;
  sensing->sound = sensing->sound && !exceeded;
  begin_step(w);
  return exceeded;
}

#if WITH_OBSERVABLE
/* Bounds a lost estimation error anew, from a window of measurements that raised no alarm. */
void ctl_rebound_estimate(ctl_workspace *w) {
  ctl_sensing *sensing = &w->sensing;
  int step = sensing->window_steps;
  sensing->window_steps = sensing->sound || w->exceeded ? 0 : step + 1;
  for (int i = 0; sensing->window_steps > 0 && i < CTL_STATES; i++) {
    sensing->window_known[i] = (step == 0 ? 0 : sensing->window_known[i]) +
                               dot(ctl_observer.window_gain[step][i], sensing->surprise, CTL_MEASUREMENTS);
    sensing->window_lower[i] = smaller(w->acting.lower[i], step == 0 ? HUGE_VAL : sensing->window_lower[i]);
    sensing->window_upper[i] = larger(w->acting.upper[i], step == 0 ? -HUGE_VAL : sensing->window_upper[i]);
  }
  if (sensing->window_steps < CTL_WINDOW) {
    return;
  }
  double radius[CTL_STATES] = {0};
  for (int j = 0; j < CTL_STATES + CTL_MEASUREMENTS; j++) {
    double lower = j < CTL_STATES ? sensing->window_lower[j] : ctl_observer.noise_lower[j - CTL_STATES];
    double upper = j < CTL_STATES ? sensing->window_upper[j] : ctl_observer.noise_upper[j - CTL_STATES];
    for (int i = 0; i < CTL_STATES; i++) {
      sensing->window_known[i] += ctl_observer.window_sum[i][j] * (lower + upper) / 2;
      radius[i] += ctl_observer.window_absolute_sum[i][j] * (upper - lower) / 2;
    }
  }
  ctl_tube_start_within(sensing, sensing->window_known, radius);
  sensing->window_steps = 0;
  sensing->sound = true;
}
#endif
#else
/* Returns how far outside the box around W an entry of the last disturbance may be by rounding. */
static double slack_of(const ctl_workspace *w, const double *x, int i) {
  return BOUND_TOLERANCE * (w->acting.upper[i] - w->acting.lower[i]) +
         ROUNDING * (fabs(x[i]) + terms_of(w, i));
}

/* Returns 1 or -1 if that entry is above or below the box, and else 0. */
static int side_crossed(const ctl_workspace *w, const double *x, int i) {
  double disturbance = w->sensing.surprise[i];
  if (disturbance > w->acting.upper[i]) {
    return disturbance > w->acting.upper[i] + slack_of(w, x, i) ? 1 : 0;
  }
  if (disturbance < w->acting.lower[i]) {
    return disturbance < w->acting.lower[i] - slack_of(w, x, i) ? -1 : 0;
  }
  return 0;
}

#if WITH_DELAY && !WITH_PLAIN_BOX
/* Inside that box a disturbance may still be outside W, and spoil what earlier plans proved. */
static bool spoils_earlier_plans(const ctl_workspace *w, const double *x) {
  double slack[CTL_STATES];
  for (int i = 0; i < CTL_STATES; i++) {
    slack[i] = slack_of(w, x, i);
  }
  for (int step = 0; step < CTL_DELAY; step++) {
    for (int i = 0; i < CTL_HARD_LIMITS; i++) {
      const double *row = ctl_delay.row[step][i];
      double allowed = active_design(w)->delay_push[step][i] + abs_dot(row, slack, CTL_STATES);
      if (dot(row, w->sensing.surprise, CTL_STATES) > allowed) {
        return true;
      }
    }
  }
  return false;
}

#endif
#if WITH_ADAPTIVE
/* A side that was crossed moves to the disturbance, and on by a share of its way from the middle.
 */
static void widen(ctl_workspace *w, const double *x) {
  ctl_disturbance wider = w->announced;
  for (int i = 0; i < CTL_STATES; i++) {
    double disturbance = w->sensing.surprise[i];
    double middle = (w->acting.lower[i] + w->acting.upper[i]) / 2;
    double beyond = disturbance + ctl_plant.adaptive_margin * (disturbance - middle);
    int side = side_crossed(w, x, i);
    wider.upper[i] = side > 0 ? larger(wider.upper[i], beyond) : wider.upper[i];
    wider.lower[i] = side < 0 ? smaller(wider.lower[i], beyond) : wider.lower[i];
  }
  ctl_announce(w, wider.lower, wider.upper);
}

#endif
/* Finds the last disturbance, and returns whether it was outside the box around W. */
static bool watch_disturbance(ctl_workspace *w, const double *x) {
  double *disturbance = w->sensing.surprise;
  bool exceeded = false;
  predict(w, disturbance);
  for (int i = 0; i < CTL_STATES; i++) {
    disturbance[i] = x[i] - disturbance[i];
    exceeded = exceeded || side_crossed(w, x, i) != 0;
  }
#if WITH_DELAY && !WITH_PLAIN_BOX
  if (spoils_earlier_plans(w, x)) {
    w->actuation.proven_steps = 0;
  }
#endif
#if WITH_ADAPTIVE
  if (exceeded) {
    widen(w, x);
  }
#endif
  return exceeded;
}

/* Takes in the state. Returns whether the disturbance before it was outside the box around W. */
bool ctl_sense(ctl_workspace *w, const double *measurement) {
  ctl_sensing *sensing = &w->sensing;
  bool exceeded = sensing->has_measured && watch_disturbance(w, measurement);
  copy(measurement, CTL_STATES, sensing->estimate);
  copy(sensing->surprise, CTL_STATES, sensing->disturbance);
  sensing->surprised = sensing->has_measured;
  sensing->has_measured = true;
  begin_step(w);
#if WITH_OFFSET_FREE
  /* A w outside W is cut off at its sides, so that a wild one is soon forgotten. */
  for (int i = 0; i < CTL_STATES; i++) {
    sensing->surprise[i] =
        larger(w->acting.lower[i], smaller(w->acting.upper[i], sensing->surprise[i]));
  }
#endif
  return exceeded;
}
#endif
