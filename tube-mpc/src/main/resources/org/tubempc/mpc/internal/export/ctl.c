/* One control step, and the other calls of ctl.h. Written by tubempc export. */
#include "ctl_private.h"

/* Larger values would overflow when squared. */
#define LARGEST_VALUE 1e100

static bool is_usable(const double *values, int length) {
  for (int i = 0; i < length; i++) {
    if (values == NULL || !(fabs(values[i]) <= LARGEST_VALUE)) {
      return false;
    }
  }
  return true;
}

void ctl_init(ctl_workspace *w) {
  /* The factors come first and take most of the room. Each column is cleared as it is used. */
  size_t factors = sizeof w->qp.active.q + sizeof w->qp.active.r;
  memset((char *)w + factors, 0, sizeof *w - factors);
  for (int k = 0; k < CTL_VARIABLES; k++) {
    w->qp.active.extent[k] = CTL_VARIABLES;
  }
  w->designs[0] = ctl_first_design;
  w->announced = ctl_first_design.disturbance;
  w->acting = w->announced;
  w->covered = true;
  w->reason = CTL_REASON_NO_PLAN;
  w->planner.design = NONE;
  ctl_set_applied_input(w, ctl_plant.operating_input);
#if WITH_TRACKING
  copy(ctl_steady.first_reference, CTL_REFERENCES, w->aim.reference);
  w->aim.remaining = 1;
#endif
#if WITH_LOAD
  copy(ctl_load.center, CTL_LOADS, w->actuation.load);
  copy(ctl_load.center, CTL_LOADS, w->actuation.last_load);
  w->actuation.in_range = true;
#endif
#if WITH_OBSERVER
  ctl_set_estimate(w, ctl_observer.first_estimate);
#endif
}

static bool counted(ctl_workspace *w, bool solved) {
  w->iterations += w->planner.iterations;
  return solved;
}

static int half_of(int iterations) {
  return iterations - iterations / 2;
}

static int iterations_left(const ctl_workspace *w) {
  return later(0, CTL_ITERATION_LIMIT - w->iterations);
}

/* A waiting design gets half the budget, unless there is no plan to fall back on anyway. */
static bool try_switching(ctl_workspace *w) {
  ctl_planner_load(w, w->active);
  bool can_fall_back = w->has_plan && ctl_planner_can_shift(w);
  ctl_planner_load(w, newest(w));
  return counted(w, can_fall_back ? ctl_planner_solve_waiting(w, half_of(CTL_ITERATION_BUDGET))
                                  : ctl_planner_solve_anew(w, true, half_of(iterations_left(w))));
}

static void switch_over(ctl_workspace *w) {
#if WITH_DELAY
  if (!w->covered) {
    w->actuation.proven_steps = 0;
  }
#endif
  w->active = newest(w);
  w->pending = false;
  w->steps_waited = 0;
  w->recovery.room_is_current = false;
  w->covered = !w->rejected;
}

static int replan_in_force(ctl_workspace *w) {
  ctl_planner_load(w, w->active);
#if WITH_PROPAGATED
  if (w->has_plan && ctl_planner_can_shift(w)) {
    if (counted(w, ctl_planner_solve(w, true, later(0, CTL_ITERATION_BUDGET - w->iterations)))) {
#else
  if (w->has_plan) {
    if (counted(w, ctl_planner_solve(w, false, later(0, CTL_ITERATION_BUDGET - w->iterations)))) {
#endif
      return CTL_OPTIMAL;
    }
    if (ctl_planner_can_shift(w)) {
      ctl_planner_shift(&w->planner);
      return CTL_FALLBACK;
    }
  }
  bool found = counted(w, ctl_planner_solve_anew(w, false, half_of(iterations_left(w))));
  return found ? CTL_OPTIMAL : CTL_RECOVERING;
}

static int replan(ctl_workspace *w) {
  w->iterations = 0;
  if (!w->pending) {
    return replan_in_force(w);
  }
  bool found = try_switching(w);
  w->steps_waited = w->covered ? 0 : w->steps_waited + 1;
  int of_old = found || w->steps_waited > CTL_LONGEST_WAIT ? CTL_RECOVERING : replan_in_force(w);
  if (of_old != CTL_RECOVERING || (!found && w->covered)) {
    return of_old;
  }
  /* An old design without a plan or a guarantee has nothing to offer, so the new one recovers. */
  switch_over(w);
  ctl_planner_load(w, w->active);
  return found ? CTL_OPTIMAL : CTL_RECOVERING;
}

static void write_input(ctl_workspace *w, double *u) {
  if (w->has_plan) {
    ctl_planner_input(w, u);
  } else {
    ctl_recover(w, iterations_left(w), u);
  }
#if WITH_LOAD
  for (int j = 0; j < CTL_INPUTS; j++) {
    u[j] += ctl_feedforward(j, w->actuation.load);
  }
#endif
#if WITH_PROJECTION
  ctl_keep_input_limits(w, u);
#endif
  for (int j = 0; j < CTL_INPUTS; j++) {
    double unclipped = u[j] + ctl_plant.origin[CTL_STATES + j];
    u[j] = smaller(ctl_plant.most_input[j], larger(ctl_plant.least_input[j], unclipped));
  }
}

/* Returns the first condition of the guarantee that fails, but for that on a delay. */
static int first_failed(const ctl_workspace *w) {
  if (!w->has_plan) {
    return CTL_REASON_NO_PLAN;
  }
  if (!w->covered) {
    return w->rejected ? CTL_REASON_UPDATE_REJECTED : CTL_REASON_UPDATE_WAITING;
  }
#if WITH_OBSERVER
  if (!w->sensing.sound) {
    return CTL_REASON_STATE_UNBOUNDED;
  }
#endif
#if WITH_LOAD
  if (!w->actuation.in_range) {
    return CTL_REASON_MEASURED_OUTSIDE;
  }
#endif
  return CTL_REASON_NONE;
}

static int judge(ctl_workspace *w, int status) {
  int reason = first_failed(w);
#if WITH_DELAY
  if (!ctl_confirm_delay(w, reason == CTL_REASON_NONE) && reason == CTL_REASON_NONE) {
    return CTL_REASON_UNSAFE_IN_DELAY;
  }
#endif
  if (reason == CTL_REASON_NONE && status == CTL_FALLBACK) {
    return w->planner.unfinished ? CTL_REASON_OUT_OF_ITERATIONS : CTL_REASON_SOLVER_FAILED;
  }
  return reason;
}

#if WITH_OBSERVER
int ctl_step(ctl_workspace *w, const double *y, double *u) {
  if (!is_usable(y, CTL_MEASUREMENTS) || u == NULL) {
    return CTL_BAD_INPUT;
  }
  w->exceeded = ctl_sense(w, y);
#else
int ctl_step(ctl_workspace *w, const double *x, double *u) {
  if (!is_usable(x, CTL_STATES) || u == NULL) {
    return CTL_BAD_INPUT;
  }
  w->exceeded = ctl_sense(w, x);
#endif
#if WITH_TRACKING
  ctl_aim_begin_step(w);
  ctl_aim_update(w);
#endif
  ctl_find_planned_state(w, w->sensing.estimate);

  int status = replan(w);
  w->has_plan = status != CTL_RECOVERING;
  write_input(w, u);
  w->reason = judge(w, status);

  ctl_send(&w->actuation, u);
#if WITH_TRACKING
  ctl_aim_finish_step(&w->aim);
#endif
#if WITH_OBSERVER
  ctl_tube_follow_estimate(w);
#endif
#if WITH_OBSERVABLE
  ctl_rebound_estimate(w);
#endif
  return status;
}

int ctl_guaranteed(const ctl_workspace *w) {
  return w->reason == CTL_REASON_NONE || w->reason >= CTL_REASON_OUT_OF_ITERATIONS;
}

int ctl_reason(const ctl_workspace *w) {
  return w->reason;
}

#if !WITH_OBSERVER
int ctl_last_disturbance(const ctl_workspace *w, double *disturbance) {
  if (disturbance == NULL) {
    return CTL_BAD_INPUT;
  }
  if (!w->sensing.surprised) {
    return CTL_REJECTED;
  }
  copy(w->sensing.disturbance, CTL_STATES, disturbance);
  return CTL_ACCEPTED;
}
#endif

int ctl_disturbance_exceeded(const ctl_workspace *w) {
  return w->exceeded;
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

int ctl_set_applied_input(ctl_workspace *w, const double *u) {
  ctl_actuation *actuation = &w->actuation;
  if (!is_usable(u, CTL_INPUTS)) {
    return CTL_BAD_INPUT;
  }
#if WITH_DELAY
  for (int j = 0; j < CTL_INPUTS; j++) {
    if (u[j] != actuation->inputs[CTL_DELAY][j]) {
      actuation->proven_steps = 0;
    }
  }
  for (int k = actuation->started ? CTL_DELAY : 0; k <= CTL_DELAY; k++) {
    copy(u, CTL_INPUTS, actuation->inputs[k]);
  }
#else
  copy(u, CTL_INPUTS, actuation->inputs[0]);
#endif
  return CTL_ACCEPTED;
}

int ctl_prepare(ctl_workspace *w, const double *x) {
  if (!is_usable(x, CTL_STATES)) {
    return CTL_BAD_INPUT;
  }
#if WITH_TRACKING
  ctl_aim_update(w);
#endif
  ctl_find_planned_state(w, x);
  ctl_planner_load(w, newest(w));
  return ctl_planner_rehearse(w) ? CTL_ACCEPTED : CTL_REJECTED;
}
#if WITH_TRACKING

static void follow(ctl_aim *aim, const double *rows, int count) {
  copy(rows + (count - 1) * CTL_REFERENCES, CTL_REFERENCES, aim->reference);
  aim->preview = count > 1 ? rows : NULL;
  aim->remaining = count;
  aim->overtime = 0;
  aim->used = false;
  aim->is_current = false;
}

int ctl_set_reference(ctl_workspace *w, const double *r) {
  if (!is_usable(r, CTL_REFERENCES) || !ctl_aim_can_reach(w, r)) {
    return CTL_BAD_INPUT;
  }
  follow(&w->aim, r, 1);
  w->aim.previewing = false;
  w->aim.responding = false;
  w->aim.answered = false;
  return CTL_ACCEPTED;
}

int ctl_set_preview(ctl_workspace *w, const double *rows, int count) {
  if (count < 1 || count >= INT_MAX / CTL_REFERENCES || !is_usable(rows, count * CTL_REFERENCES)) {
    return CTL_BAD_INPUT;
  }
  follow(&w->aim, rows, count);
  w->aim.previewing = true;
  return CTL_ACCEPTED;
}
#endif
#if WITH_LOAD

int ctl_set_measured(ctl_workspace *w, const double *d) {
  if (!is_usable(d, CTL_LOADS)) {
    return CTL_BAD_INPUT;
  }
  copy(d, CTL_LOADS, w->actuation.load);
  w->actuation.in_range = ctl_is_in_range(d);
#if WITH_TRACKING
  w->aim.is_current = false;
#endif
  return CTL_ACCEPTED;
}
#endif
#if WITH_OBSERVER

int ctl_set_estimate(ctl_workspace *w, const double *x) {
  ctl_sensing *sensing = &w->sensing;
  if (!is_usable(x, CTL_STATES)) {
    return CTL_BAD_INPUT;
  }
  copy(x, CTL_STATES, sensing->estimate);
  copy(x, CTL_STATES, sensing->terms);
  memcpy(sensing->taken, ctl_tube.initial, sizeof sensing->taken);
  sensing->has_measured = false;
  sensing->sound = true;
  w->has_plan = false;
  w->reason = CTL_REASON_NO_PLAN;
  w->exceeded = false;
  w->steps_waited = 0;
#if WITH_OBSERVABLE
  sensing->window_steps = 0;
#endif
#if WITH_DELAY
  w->actuation.present_is_proven = false;
  w->actuation.proven_steps = 0;
#endif
#if WITH_OFFSET_FREE
  w->aim.has_drift = false;
#endif
#if WITH_TRACKING
  w->aim.responding = false;
  w->aim.answered = false;
  w->aim.is_current = false;
#endif
  return CTL_ACCEPTED;
}
#endif
