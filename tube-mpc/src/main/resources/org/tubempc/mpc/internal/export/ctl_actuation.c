/* What acts on the plant, and the state that it leads to. Written by tubempc export. */
#include "ctl_private.h"

/* Writes the next state without w, and without a measured disturbance. */
void ctl_predict(const double *state, const double *input, double *next) {
  double x[CTL_STATES];
  double u[CTL_INPUTS];
  for (int j = 0; j < CTL_STATES; j++) {
    x[j] = state[j] - ctl_plant.operating_state[j];
  }
  for (int j = 0; j < CTL_INPUTS; j++) {
    u[j] = input[j] - ctl_plant.operating_input[j];
  }
  for (int i = 0; i < CTL_STATES; i++) {
    next[i] = dot(ctl_plant.a[i], x, CTL_STATES) + dot(ctl_plant.b[i], u, CTL_INPUTS) +
              ctl_plant.offset[i] + ctl_plant.operating_state[i];
  }
}

#if WITH_LOAD
/* Returns one entry of the input's answer to a measured disturbance. */
double ctl_feedforward(int input, const double *load) {
  double sum = 0;
  for (int j = 0; j < CTL_LOADS; j++) {
    sum += ctl_load.gain[input][j] * (load[j] - ctl_load.center[j]);
  }
  return sum;
}

bool ctl_is_in_range(const double *load) {
  for (int i = 0; i < CTL_RANGE_ROWS; i++) {
    if (dot(ctl_load.range_normal[i], load, CTL_LOADS) > ctl_load.range_offset[i]) {
      return false;
    }
  }
  return true;
}

#endif
#if WITH_DELAY
/* Moves a state on by the input that acts some steps from now. */
static void let_act(const ctl_actuation *actuation, int step, double *state) {
  ctl_predict(state, actuation->inputs[step + 1], state);
#if WITH_LOAD
  for (int i = 0; i < CTL_STATES; i++) {
    state[i] += dot(ctl_load.effect[i], ctl_load.center, CTL_LOADS);
  }
#endif
}

#endif
/* Sets the state that a plan starts from, measured from the origin. */
void ctl_find_planned_state(ctl_workspace *w, const double *x) {
  copy(x, CTL_STATES, w->state);
#if WITH_DELAY
  for (int step = 0; step < CTL_DELAY; step++) {
    let_act(&w->actuation, step, w->state);
  }
#endif
#if WITH_PREVIOUS_INPUT
  copy(w->actuation.inputs[CTL_DELAY], CTL_INPUTS, &w->state[CTL_STATES]);
#endif
  add_scaled(-1, ctl_plant.origin, CTL_PLANNED, w->state);
#if WITH_PREVIOUS_INPUT && WITH_LOAD
  /* The rate limits allow for any earlier d in the range, so one outside it is replaced. */
  const double *answered = w->actuation.last_in_range ? w->actuation.last_load : w->actuation.load;
  for (int j = 0; j < CTL_INPUTS; j++) {
    w->state[CTL_STATES + j] -= ctl_feedforward(j, answered);
  }
#endif
}

/* Notes the input that a step has returned. */
void ctl_send(ctl_actuation *actuation, const double *u) {
#if WITH_DELAY
  for (int k = 0; k < CTL_DELAY; k++) {
    copy(actuation->inputs[k + 1], CTL_INPUTS, actuation->inputs[k]);
  }
  actuation->started = true;
#endif
  copy(u, CTL_INPUTS, actuation->inputs[CTL_DELAY]);
#if WITH_LOAD
  copy(actuation->load, CTL_LOADS, actuation->last_load);
  actuation->last_in_range = actuation->in_range;
#endif
}
#if WITH_DELAY

/* Returns what the disturbances, and any error of the estimate, can do to a limit by a step. */
static double lost_by(const ctl_workspace *w, int step, int limit) {
  double lost = ctl_delay.load[step][limit];
  for (int earlier_step = 0; earlier_step < step; earlier_step++) {
    lost += active_design(w)->delay_push[earlier_step][limit];
  }
#if WITH_OBSERVER
  for (int j = 0; j < CTL_STATES; j++) {
    double weight = ctl_delay.row[step][limit][j];
    int side = 2 * CTL_MEASUREMENTS + (weight > 0 ? j : CTL_STATES + j);
    lost += fabs(weight) * ctl_tube_error_bound(&w->sensing, side);
  }
#endif
  return lost;
}

static bool keeps(const ctl_workspace *w, int step, int limit, const double *state) {
  double lost = lost_by(w, step, limit);
  double value = dot(ctl_limits.on_state[limit], state, CTL_STATES) +
                 dot(ctl_limits.on_input[limit], w->actuation.inputs[step + 1], CTL_INPUTS);
  double tolerance = LIMIT_TOLERANCE * (ctl_limits.size[limit] + fabs(lost));
  return value + lost <= ctl_delay.given_bound[limit] + tolerance + ctl_limits.rounding[limit];
}

static bool is_safe_meanwhile(const ctl_workspace *w) {
  bool with_present = CTL_COUPLED && (w->exceeded || !w->actuation.present_is_proven);
  double state[CTL_STATES];
  copy(w->sensing.estimate, CTL_STATES, state);
  for (int step = 0; step < CTL_DELAY; step++) {
    for (int i = 0; i < CTL_HARD_LIMITS; i++) {
      bool decided = ctl_limits.is_input[i] || ctl_limits.is_rate[i] ||
                     (step == 0 && ctl_limits.is_on_state_alone[i] && !with_present);
      if (!decided && !keeps(w, step, i, state)) {
        return false;
      }
    }
    let_act(&w->actuation, step, state);
  }
  return true;
}

/*
 * Returns whether the limits also hold until the next input acts, which no plan can change any
 * more. Earlier plans have seen to that. Where they no longer count, it is worked out.
 */
bool ctl_confirm_delay(ctl_workspace *w, bool plan_holds) {
  int proven = w->exceeded ? 0 : w->actuation.proven_steps;
  bool safe = plan_holds && (proven >= CTL_DELAY || is_safe_meanwhile(w));
  w->actuation.proven_steps = safe ? CTL_DELAY : plan_holds ? proven + 1 : 0;
  w->actuation.present_is_proven = safe;
  return safe;
}
#endif
