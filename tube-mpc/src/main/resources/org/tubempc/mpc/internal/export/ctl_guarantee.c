/* Decides whether a step is guaranteed. No other file does. */
#include "ctl_private.h"

/* Returns whether a limit holds at a step of the delay, whatever the disturbances do until then. */
static bool keeps(const ctl_workspace *w, int step, int limit, const ctl_real *state) {
  int at = step * CTL_LIMITS + limit;
  ctl_real lost =
      ctl_delay.of_measured[at] + ctl_estimator_error_along(&w->estimator, ctl_delay.row[at]);
  for (int before = limit; before < at; before += CTL_LIMITS) {
    lost += active_design(w)->delay_support[before];
  }
  ctl_real value = dot(ctl_limits.on_state[limit], state, CTL_STATES) +
                   dot(ctl_limits.on_input[limit], w->history.inputs[step + 1], CTL_INPUTS);
  ctl_real tolerance = TOL_LIMIT * (ctl_limits.size[limit] + fabs(lost));
  if (CTL_SINGLE) {
    /* There the limits hold without a tolerance, whatever these sums have rounded. */
    tolerance = ctl_limits.is_input[limit] ? 0 : -ctl_limits.least_tolerance[limit] / 2;
  }
  /* Of the present state, neighbours rely on the design's limits alone. */
  ctl_real bound = step == 0 || ctl_limits.is_input[limit]
                       ? ctl_scheduled.given_bound[limit]
                       : ctl_scheduled_bound(&w->look_ahead, limit, step);
  return value + lost <= bound + tolerance + ctl_limits.rounding[limit];
}

/* Returns whether the limits hold until the next input acts, which no plan can change any more. */
static bool is_safe_during_delay(const ctl_workspace *w) {
  /* W holds the models' error only while the states and inputs of the delay keep their limits. */
  bool present_counts = (CTL_COUPLED || CTL_FIXED_ERROR) && (w->alarm || !w->guaranteed);
  ctl_real state[CTL_STATES];
  copy(w->estimator.state, CTL_STATES, state);
  for (int step = 0; step < CTL_DELAY; step++) {
    for (int i = 0; i < CTL_HARD_LIMITS; i++) {
      bool decided =
          (ctl_limits.is_on_input_alone[i] && !(CTL_FIXED_ERROR && ctl_limits.is_input[i])) ||
          (step == 0 && ctl_limits.is_on_state_alone[i] && !present_counts);
      if (!decided && !keeps(w, step, i, state)) {
        return false;
      }
    }
    ctl_predict(w->history.inputs[step + 1], ctl_expected_measured(&w->look_ahead, step), state);
  }
  return true;
}

/* Returns the first condition of the guarantee that fails. */
static int first_failed(const ctl_workspace *w) {
  if (!w->has_plan) {
    return CTL_REASON_NO_PLAN;
  }
  if (!w->covered) {
    return w->rejected ? CTL_REASON_UPDATE_REJECTED : CTL_REASON_UPDATE_WAITING;
  }
  if (w->estimator.unbounded) {
    return CTL_REASON_STATE_UNBOUNDED;
  }
  if (!w->history.in_range) {
    return CTL_REASON_MEASURED_OUTSIDE;
  }
  /* Earlier plans have seen to the delay. Where they no longer count, it is worked out. */
  bool safe = w->proven_steps >= CTL_DELAY || is_safe_during_delay(w);
  return safe ? CTL_REASON_NONE : CTL_REASON_UNSAFE_IN_DELAY;
}

/* Judges the step that is being taken. */
void ctl_judge(ctl_workspace *w, int status) {
  w->proven_steps = w->alarm ? 0 : w->proven_steps;
  w->reason = first_failed(w);
  w->guaranteed = w->reason == CTL_REASON_NONE;
  if (w->guaranteed) {
    w->proven_steps = CTL_DELAY;
  } else {
    bool plan_holds = w->reason == CTL_REASON_UNSAFE_IN_DELAY && !CTL_FIXED_ERROR;
    w->proven_steps = plan_holds ? w->proven_steps + 1 : 0;
  }
  if (w->guaranteed && status == CTL_FALLBACK) {
    w->reason =
        w->planner.out_of_iterations ? CTL_REASON_OUT_OF_ITERATIONS : CTL_REASON_SOLVER_FAILED;
  }
}

int ctl_guaranteed(const ctl_workspace *w) {
  return w->guaranteed;
}

int ctl_reason(const ctl_workspace *w) {
  return w->reason;
}

int ctl_disturbance_exceeded(const ctl_workspace *w) {
  return w->alarm;
}
