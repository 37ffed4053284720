/*
 * The plan in force as callers see it, in their units. A growing tube plans from the state less the
 * tube's centre. It is shown from the state itself, and the difference fades under A + BK.
 */
#include "ctl_private.h"

/* Writes the nominal (x, u) at a stage, or NaNs if there is no plan or no such stage. */
static void find_pair(const ctl_workspace *w, int stage, int last_stage, ctl_real *pair) {
  const ctl_plan *plan = &w->planner.plan;
  ctl_real deviation[CTL_PLANNED];
  ctl_real lead[CTL_PLANNED] = {0};
  bool exists = w->has_plan && 0 <= stage && stage <= last_stage;
  copy(plan->deviation, CTL_PLANNED, deviation);
#if !WITH_RIGID
  copy(active_design(w)->error_center, CTL_PLANNED, lead);
#endif
  for (int k = 0; exists && k < stage; k++) {
    ctl_real before[CTL_PLANNED];
    ctl_advance(deviation, ctl_plan_move(plan, k));
    ctl_add_affine(&w->planner.affine, k, deviation);
    copy(lead, CTL_PLANNED, before);
    for (int i = 0; i < CTL_PLANNED; i++) {
      lead[i] = dot(ctl_error.loop[i], before, CTL_PLANNED);
    }
  }
  for (int j = 0; j < CTL_PAIR; j++) {
    pair[j] = (exists ? ctl_plant.origin[j] : NAN) + w->planner.affine.origin[j] +
              dot(ctl_model.steady[j], plan->steady, CTL_STEADY) +
              (j < CTL_STATES ? deviation[j] + lead[j] : 0);
  }
  ctl_real *u = &pair[CTL_STATES];
  add_product(1, ctl_model.gain, CTL_INPUTS, CTL_PLANNED, deviation, u);
  add_product(1, ctl_error.gain, CTL_INPUTS, CTL_PLANNED, lead, u);
  if (exists && ctl_plan_move(plan, stage) != NULL) {
    add_product(1, ctl_model.move_map, CTL_INPUTS, CTL_INPUTS, ctl_plan_move(plan, stage), u);
  }
  ctl_add_feedforward(1, w->history.last_measured, u);
}

void ctl_planned_state(const ctl_workspace *w, int stage, ctl_real *x) {
  ctl_real pair[CTL_PAIR];
  find_pair(w, stage, CTL_HORIZON, pair);
  copy(pair, CTL_STATES, x);
}

void ctl_planned_input(const ctl_workspace *w, int stage, ctl_real *u) {
  ctl_real pair[CTL_PAIR];
  find_pair(w, stage, CTL_HORIZON - 1, pair);
  copy(&pair[CTL_STATES], CTL_INPUTS, u);
}

void ctl_tightened_limits(const ctl_workspace *w, ctl_real *bounds) {
  for (int i = 0; i < CTL_BOUNDS; i++) {
    int limit = i < CTL_FIRST_ON_MODEL ? i : i + CTL_HARD_LIMITS - CTL_FIRST_ON_MODEL;
    ctl_real margin = ctl_limits.bound[limit] - active_design(w)->tightened[limit];
    bounds[i] = ctl_scheduled.given_bound[limit] - margin -
                dot(&ctl_limits.on_steady[limit][CTL_STEADY - CTL_SCALES],
                    &w->planner.plan.steady[CTL_STEADY - CTL_SCALES], CTL_SCALES);
  }
}

int ctl_iterations(const ctl_workspace *w) {
  return w->iterations;
}
