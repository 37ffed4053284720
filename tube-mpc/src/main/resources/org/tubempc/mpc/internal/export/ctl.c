/*
 * One control step, from the measurement to the input.
 *
 *   1. Estimate the state, and see whether the last disturbance was inside W.
 *   2. Pose the problem of ctl_problem.h for that state: the terms fill it in.
 *   3. Solve it. The planner adopts a plan only if the verifier accepts it.
 *   4. Without a new plan, fall back on the last one, shifted. Without either, recover.
 *   5. Apply u = v_0 + K (x - z_0), projected on its own limits.
 *   6. Judge whether the guarantee holds.
 */
#include "ctl_private.h"

bool ctl_is_usable(const ctl_real *values, int length) {
  for (int i = 0; i < length; i++) {
    if (values == NULL || !(fabs(values[i]) <= TOL_LARGEST_VALUE)) {
      return false;
    }
  }
  return true;
}

void ctl_init(ctl_workspace *w) {
  /* The factors come last and take most of the room. Each column is cleared as it is used. */
  size_t factors = sizeof w->qp.active.q + sizeof w->qp.active.r;
  memset(w, 0, sizeof *w - factors);
  for (int k = 0; k < CTL_MOST_ACTIVE; k++) {
    w->qp.active.extent[k] = CTL_VARIABLES;
  }

#if WITH_UPDATES
  w->designs[0] = ctl_first_design;
#endif
  w->qp.active.work_left = INT_MAX;
  w->announced = ctl_first_design.disturbance;
  w->covered = true;
  w->problem.filled_for = NONE;
  w->history.in_range = true;
  copy(ctl_measured.center, CTL_LOADS, w->history.measured);
  ctl_set_applied_input(w, ctl_plant.operating_input);
#if WITH_OBSERVER
  ctl_set_estimate(w, ctl_observer.first_estimate);
#endif
#if WITH_TRACKING
  copy(ctl_target.first_reference, CTL_REFERENCES, w->tracking.last_reference);
#endif
}

/* Fills in what is the same for every design. */
static void pose(ctl_workspace *w, const ctl_real *x) {
  ctl_problem *problem = &w->problem;
  bool was_varying = problem->is_varying;
  problem->is_varying =
      CTL_FORECAST || w->look_ahead.is_scheduled || w->look_ahead.prices.count > 0;
  if (was_varying || problem->is_varying) {
    problem->filled_for = NONE;
    problem->optimum.length = 0;
    clear(problem->optimum.deviation, CTL_PLANNED);
    clear(problem->optimum.steady, CTL_STEADY);
    w->tracking.is_current = false;
  }
  if (CTL_WANTED > 0 && !w->filter.is_set && ctl_filter_release(w)) {
    w->tracking.is_current = false;
  }
  w->iterations = 0;
  ctl_to_planned_state(w, x, problem->state);
  if (CTL_FORECAST) {
    ctl_forecast_fill(w);
  }
#if WITH_TRACKING
  ctl_tracking_fill(w);
#endif
  if (problem->is_varying) {
    ctl_linear_cost_add(w);
  }
}

/* Returns the cap that gives a search half of what is left of a total, and the rest to others. */
static int halfway_to(const ctl_workspace *w, int total) {
  return total == INT_MAX ? total : total - later(0, total - w->iterations) / 2;
}

/* Plans with the design in force. */
static int plan(ctl_workspace *w) {
  ctl_tightening_fill(w, w->active);
  if (w->has_plan && (!CTL_PROPAGATED || ctl_propagate(w))) {
    if (ctl_planner_optimise(w, false, CTL_ITERATION_BUDGET)) {
      return CTL_OPTIMAL;
    }
    if (ctl_fall_back(w)) {
      return CTL_FALLBACK;
    }
    ctl_tightening_fill(w, w->active);
  }
  /* Half of an iteration limit is kept for the recovery. */
  if (ctl_planner_search(w, false, halfway_to(w, CTL_ITERATION_LIMIT))) {
    return CTL_OPTIMAL;
  }
  return ctl_fall_back_on_prepared(w) ? CTL_FALLBACK : CTL_RECOVERING;
}

/* Tries the design that waits, which takes over if it has a plan, and else plans as before. */
static int plan_or_switch(ctl_workspace *w) {
  ctl_tightening_fill(w, w->active);
  bool can_fall_back = w->has_plan && ctl_can_fall_back(w);
  ctl_tightening_fill(w, newest(w));
  bool found = can_fall_back ? ctl_planner_optimise(w, true, halfway_to(w, CTL_ITERATION_BUDGET))
                             : ctl_planner_search(w, true, halfway_to(w, CTL_ITERATION_LIMIT));
  w->steps_waited = w->covered ? 0 : w->steps_waited + 1;
  if (!found && w->steps_waited <= CTL_LONGEST_WAIT) {
    int of_old = plan(w);
    if (of_old != CTL_RECOVERING || w->covered) {
      return of_old;
    }
  }
  /* An old design without a plan or a guarantee has nothing to offer, so the new one recovers. */
  w->proven_steps = w->covered ? w->proven_steps : 0;
  w->active = newest(w);
  w->pending = false;
  w->covered = !w->rejected;
  w->steps_waited = 0;
  w->recovery.unused_is_current = false;
  ctl_tightening_fill(w, w->active);
  return found ? CTL_OPTIMAL : CTL_RECOVERING;
}

static void apply(ctl_workspace *w, int status, ctl_real *u) {
  if (w->has_plan) {
    ctl_plan_input(&w->planner.plan, w->problem.state, u);
  } else {
    ctl_recover(w, later(0, CTL_ITERATION_LIMIT - w->iterations), u);
  }
  add_scaled(1, &w->problem.affine.origin[CTL_STATES], CTL_INPUTS, u);
  ctl_add_feedforward(1, w->history.measured, u);
  if (!w->has_plan && w->recovery.was_cut_short) {
    add_scaled(1, &ctl_plant.origin[CTL_STATES], CTL_INPUTS, u);
    ctl_clamp(u);
    add_scaled(-1, &ctl_plant.origin[CTL_STATES], CTL_INPUTS, u);
  }
  bool as_scheduled = ctl_project_input(w, u);
  add_scaled(1, &ctl_plant.origin[CTL_STATES], CTL_INPUTS, u);
  if (as_scheduled) {
    if (CTL_WANTED > 0 && w->filter.is_set && status == CTL_OPTIMAL &&
        w->planner.starts_with_wanted && w->filter.is_as_given) {
      /* The two differ by the rounding of the sums above. */
      copy(w->filter.wanted, CTL_WANTED, u);
    }
    ctl_schedule_clamp(&w->look_ahead, u);
  }
  ctl_clamp(u);
}

int ctl_step(ctl_workspace *w, const ctl_real *measurement, ctl_real *u) {
  if (!ctl_is_usable(measurement, CTL_MEASUREMENTS) || u == NULL) {
    return CTL_BAD_INPUT;
  }
  w->alarm = ctl_estimator_measure(w, measurement);
#if WITH_OFFSET_FREE
  ctl_tracking_observe(w);
#endif
  pose(w, w->estimator.state);
  w->qp.active.work_left = CTL_WORK_BUDGET;
  int status = CTL_UPDATES && w->pending ? plan_or_switch(w) : plan(w);
  if (CTL_WANTED > 0 && status == CTL_OPTIMAL && w->planner.ignores_wanted) {
    status = CTL_FALLBACK;
  }
  w->has_plan = status != CTL_RECOVERING;
  w->steps_without_plan = w->has_plan ? 0 : earlier(CTL_LONGEST_WAIT, w->steps_without_plan) + 1;
  apply(w, status, u);
  w->qp.active.work_left = INT_MAX;
  ctl_judge(w, status);
  w->filter.has_changed = false;
  for (int j = 0; w->filter.is_set && j < CTL_WANTED; j++) {
    w->filter.has_changed = w->filter.has_changed || u[j] != w->filter.wanted[j];
  }
  ctl_send(&w->history, u);
  ctl_estimator_finish_step(w);
  ctl_look_ahead_advance(w);
#if WITH_TRACKING
  ctl_tracking_finish_step(w);
#endif
  return status;
}

int ctl_prepare(ctl_workspace *w, const ctl_real *x) {
  if (!ctl_is_usable(x, CTL_STATES)) {
    return CTL_BAD_INPUT;
  }
  pose(w, x);
  ctl_tightening_fill(w, newest(w));
  return ctl_planner_prepare(w, !w->has_plan) ? CTL_ACCEPTED : CTL_REJECTED;
}
