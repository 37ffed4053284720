/*
 * The estimator under output feedback: the predictor xhat+ = A xhat + Bu + L (y - C xhat), with a
 * bound on its error d = x - xhat.
 */
#include "ctl_private.h"

int ctl_set_estimate(ctl_workspace *w, const ctl_real *x) {
  ctl_estimator *estimator = &w->estimator;
  if (!ctl_is_usable(x, CTL_STATES)) {
    return CTL_BAD_INPUT;
  }
  copy(x, CTL_STATES, estimator->state);
  copy(x, CTL_STATES, estimator->terms);
  copy(ctl_tube.initial, CTL_TAKEN, estimator->taken);
  estimator->has_innovation = false;
  estimator->unbounded = false;
  estimator->window_steps = 0;
  /* The plan is forgotten, and all that earlier steps have proved or estimated. */
  w->has_plan = false;
  w->guaranteed = false;
  w->alarm = false;
  w->filter.has_changed = false;
  w->reason = CTL_REASON_NONE;
  w->steps_waited = 0;
  w->steps_without_plan = 0;
  w->proven_steps = 0;
  w->tracking.filtering = false;
  w->tracking.responding = false;
  w->tracking.is_current = false;
  return CTL_ACCEPTED;
}

static void predict(ctl_estimator *estimator, const ctl_input_history *history) {
  /* Past rounding stays in the estimate, and fades no faster than any other error of it. */
  for (int i = 0; i < CTL_STATES; i++) {
    estimator->terms[i] = larger(ctl_observer.fading * estimator->terms[i],
                                 ctl_prediction_terms(history, estimator->state, i));
  }
  ctl_predict(history->inputs[0], history->last_measured, estimator->state);
  add_product(1, ctl_observer.gain, CTL_STATES, CTL_MEASUREMENTS, estimator->innovation,
              estimator->state);
}

/* The innovation is Cd + v, so each side of it must be within the bounds of those two. */
static bool is_beyond(const ctl_estimator *estimator, int side, ctl_real value, ctl_real noise,
                      ctl_real terms) {
  ctl_real most = ctl_error_bound(estimator, side) + noise;
  return value > most + TOL_ALARM * (fabs(most) + fabs(noise)) + TOL_INNOVATION_ROUNDING * terms;
}

/* W holds the models' error only within the limits, and so only there the bound follows it. */
static bool is_outside_domain(int entry, ctl_real least, ctl_real most) {
  ctl_real rounding = TOL_LIMIT * (ctl_models.domain_upper[entry] - ctl_models.domain_lower[entry]);
  return !(least >= ctl_models.domain_lower[entry] - rounding &&
           most <= ctl_models.domain_upper[entry] + rounding);
}

static bool may_be_outside_domain(const ctl_estimator *estimator) {
  for (int j = 0; CTL_FIXED_ERROR && j < CTL_STATES; j++) {
    int side = 2 * CTL_MEASUREMENTS + j;
    ctl_real above = estimator->unbounded ? 0 : ctl_error_bound(estimator, side);
    ctl_real below = estimator->unbounded ? 0 : ctl_error_bound(estimator, side + CTL_STATES);
    if (is_outside_domain(j, estimator->state[j] - below, estimator->state[j] + above)) {
      return true;
    }
  }
  return false;
}

/* Takes in a measurement. Returns whether it is further from its prediction than it can be. */
bool ctl_estimator_measure(ctl_workspace *w, const ctl_real *measurement) {
  ctl_estimator *estimator = &w->estimator;
  bool alarm = false;
  bool strayed = false;
  if (estimator->has_innovation) {
    predict(estimator, &w->history);
    for (int j = 0; CTL_FIXED_ERROR && j < CTL_INPUTS; j++) {
      strayed = strayed ||
                is_outside_domain(CTL_STATES + j, w->history.inputs[0][j], w->history.inputs[0][j]);
    }
  }
  for (int i = 0; i < CTL_MEASUREMENTS; i++) {
    ctl_real value = measurement[i] - dot(ctl_observer.c[i], estimator->state, CTL_STATES);
    ctl_real terms =
        fabs(measurement[i]) + abs_dot(ctl_observer.c[i], estimator->terms, CTL_STATES);
    estimator->innovation[i] = value;
    alarm = alarm || is_beyond(estimator, i, value, ctl_observer.noise_upper[i], terms) ||
            is_beyond(estimator, CTL_MEASUREMENTS + i, -value, -ctl_observer.noise_lower[i], terms);
  }
  estimator->has_innovation = true;
  estimator->is_quiet = !alarm && !strayed;
  estimator->unbounded = estimator->unbounded || !estimator->is_quiet;
  return alarm;
}

static void add_to_window(ctl_estimator *estimator, const ctl_disturbance *acting) {
  int step = estimator->window_steps++;
  for (int i = 0; i < CTL_STATES; i++) {
    ctl_real shown =
        dot(ctl_observer.window_gain[step][i], estimator->innovation, CTL_MEASUREMENTS);
    estimator->window_known[i] = shown + (step == 0 ? 0 : estimator->window_known[i]);
    estimator->window_lower[i] =
        smaller(acting->lower[i], step == 0 ? HUGE_VAL : estimator->window_lower[i]);
    estimator->window_upper[i] =
        larger(acting->upper[i], step == 0 ? -HUGE_VAL : estimator->window_upper[i]);
  }
}

/* Bounds a lost estimation error anew, from a full window of measurements without an alarm. */
static void bound_by_window(ctl_estimator *estimator) {
  ctl_real radius[CTL_STATES] = {0};
  for (int j = 0; j < CTL_STATES + CTL_MEASUREMENTS; j++) {
    int noise = j - CTL_STATES;
    ctl_real lower = j < CTL_STATES ? estimator->window_lower[j] : ctl_observer.noise_lower[noise];
    ctl_real upper = j < CTL_STATES ? estimator->window_upper[j] : ctl_observer.noise_upper[noise];
    for (int i = 0; i < CTL_STATES; i++) {
      estimator->window_known[i] += ctl_observer.window_sum[i][j] * (lower + upper) / 2;
      radius[i] += ctl_observer.window_absolute_sum[i][j] * (upper - lower) / 2;
    }
  }
  ctl_error_bound_start(estimator, estimator->window_known, radius);
  estimator->window_steps = 0;
  estimator->unbounded = false;
}

/* Moves the bound on over the step that has been taken, under the W announced for it. */
void ctl_estimator_finish_step(ctl_workspace *w) {
  ctl_estimator *estimator = &w->estimator;
  /* Nor does W hold what the models' E make of a d outside its range. */
  if ((!w->guaranteed && may_be_outside_domain(estimator)) ||
      (CTL_MODELS > 0 && !w->history.in_range)) {
    estimator->is_quiet = false;
    estimator->unbounded = true;
  }
  ctl_error_bound_advance(estimator, &w->announced);
  if (!CTL_OBSERVABLE || !estimator->unbounded || !estimator->is_quiet) {
    estimator->window_steps = 0;
    return;
  }
  add_to_window(estimator, &w->announced);
  if (estimator->window_steps == CTL_WINDOW) {
    bound_by_window(estimator);
  }
}

/* Returns a bound on row . d. */
ctl_real ctl_estimator_error_along(const ctl_estimator *estimator, const ctl_real *row) {
  ctl_real bound = 0;
  for (int j = 0; j < CTL_STATES; j++) {
    int side = 2 * CTL_MEASUREMENTS + (row[j] > 0 ? j : CTL_STATES + j);
    bound += fabs(row[j]) * ctl_error_bound(estimator, side);
  }
  return bound;
}

/* Returns an entry of the innovation under the middle of W and of the noise. */
ctl_real ctl_expected_innovation(const ctl_design *design, int entry) {
  return (ctl_observer.noise_lower[entry] + ctl_observer.noise_upper[entry]) / 2 +
         dot(ctl_observer.c[entry], &design->error_center[CTL_PLANNED], CTL_STATES);
}
