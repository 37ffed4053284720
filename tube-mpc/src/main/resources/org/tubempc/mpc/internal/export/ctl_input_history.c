/*
 * What acts on the plant, as far as the controller knows: the inputs on their way, and the measured
 * disturbance.
 */
#include "ctl_private.h"

/* Replaces a state by the next one without w. */
void ctl_predict(const ctl_real *input, const ctl_real *measured, ctl_real *state) {
  ctl_real x[CTL_STATES];
  ctl_real u[CTL_INPUTS];
  for (int j = 0; j < CTL_STATES; j++) {
    x[j] = state[j] - ctl_plant.operating_state[j];
  }
  for (int j = 0; j < CTL_INPUTS; j++) {
    u[j] = input[j] - ctl_plant.operating_input[j];
  }
  for (int i = 0; i < CTL_STATES; i++) {
    state[i] = dot(ctl_plant.a[i], x, CTL_STATES) + dot(ctl_plant.b[i], u, CTL_INPUTS) +
               ctl_plant.offset[i] + ctl_plant.operating_state[i];
  }
  add_product(1, ctl_measured.effect, CTL_STATES, CTL_LOADS, measured, state);
}

/* Returns the size that the rounding of an entry of the last step's prediction is relative to. */
ctl_real ctl_prediction_terms(const ctl_input_history *history, const ctl_real *state, int entry) {
  return abs_dot(ctl_plant.a[entry], state, CTL_STATES) +
         abs_dot(ctl_plant.a[entry], ctl_plant.operating_state, CTL_STATES) +
         abs_dot(ctl_plant.b[entry], history->inputs[0], CTL_INPUTS) +
         abs_dot(ctl_plant.b[entry], ctl_plant.operating_input, CTL_INPUTS) +
         abs_dot(ctl_measured.effect[entry], history->last_measured, CTL_LOADS) +
         fabs(ctl_plant.offset[entry]) + fabs(ctl_plant.operating_state[entry]);
}

/* Adds the feed-forward for a measured disturbance to an input, or with the sign -1 takes it off.
 */
void ctl_add_feedforward(ctl_real sign, const ctl_real *measured, ctl_real *u) {
  for (int j = 0; j < CTL_LOADS; j++) {
    for (int i = 0; i < CTL_INPUTS; i++) {
      u[i] += sign * ctl_measured.gain[i][j] * (measured[j] - ctl_measured.center[j]);
    }
  }
}

/*
 * Writes the state that a plan starts from, measured from the origin: x once the inputs on their
 * way have acted, and then any previous input less its feed-forward.
 */
void ctl_to_planned_state(const ctl_workspace *w, const ctl_real *x, ctl_real *out) {
  const ctl_input_history *history = &w->history;
  ctl_real pair[CTL_PAIR];
  copy(x, CTL_STATES, pair);
  for (int step = 0; step < CTL_DELAY; step++) {
    ctl_predict(history->inputs[step + 1], ctl_expected_measured(&w->look_ahead, step), pair);
  }
  copy(history->inputs[CTL_DELAY], CTL_INPUTS, &pair[CTL_STATES]);
  add_scaled(-1, ctl_plant.origin, CTL_PAIR, pair);
  /* The rate limits allow for any earlier d in the range, so one outside it is replaced. */
  ctl_add_feedforward(-1, history->last_in_range ? history->last_measured : history->measured,
                      &pair[CTL_STATES]);
  copy(pair, CTL_PLANNED, out);
}

/* Notes the input that a step has returned. */
void ctl_send(ctl_input_history *history, const ctl_real *u) {
  for (int k = 0; k < CTL_DELAY; k++) {
    copy(history->inputs[k + 1], CTL_INPUTS, history->inputs[k]);
  }
  copy(u, CTL_INPUTS, history->inputs[CTL_DELAY]);
  copy(history->measured, CTL_LOADS, history->last_measured);
  history->last_in_range = history->in_range;
  history->started = true;
}

int ctl_set_applied_input(ctl_workspace *w, const ctl_real *u) {
  if (!ctl_is_usable(u, CTL_INPUTS)) {
    return CTL_BAD_INPUT;
  }
  for (int j = 0; j < CTL_INPUTS; j++) {
    w->proven_steps = u[j] == w->history.inputs[CTL_DELAY][j] ? w->proven_steps : 0;
  }
  for (int k = 0; k <= CTL_DELAY; k++) {
    if (k == CTL_DELAY || !w->history.started) {
      copy(u, CTL_INPUTS, w->history.inputs[k]);
    }
  }
  return CTL_ACCEPTED;
}

#if WITH_FORECAST
int ctl_set_measured(ctl_workspace *w, const ctl_real *d) {
  return ctl_set_forecast(w, d, 1);
}
#endif
#if WITH_RANGE
int ctl_set_measured(ctl_workspace *w, const ctl_real *d) {
  if (!ctl_is_usable(d, CTL_LOADS)) {
    return CTL_BAD_INPUT;
  }
  copy(d, CTL_LOADS, w->history.measured);
  w->tracking.is_current = false;
  w->history.in_range = true;
  for (int i = 0; i < CTL_RANGE_ROWS; i++) {
    if (dot(ctl_measured.range_normal[i], d, CTL_LOADS) > ctl_measured.range_offset[i]) {
      w->history.in_range = false;
    }
  }
  return CTL_ACCEPTED;
}
#endif
