/*
 * The plan to fall back on: the last one, shifted by a step. The verifier checks it like any other.
 */
#include "ctl_private.h"

/* If z_0 must be the state, moves it there. K acts on that change for as long as the tube assumes.
 */
static void move_start(const ctl_problem *problem, ctl_plan *plan) {
  if (!problem->design->starts_at_state) {
    return;
  }
  ctl_real change[CTL_PLANNED];
  ctl_plan_error(plan, problem->start, change);
  copy(problem->start, CTL_PLANNED, plan->deviation);
  add_product(-1, ctl_model.steady, CTL_PLANNED, CTL_STEADY, plan->steady, plan->deviation);
  ctl_plan_extend(plan, CTL_SWITCH_STAGE);
  for (int at = 0; at < CTL_SWITCH_STAGE * CTL_STRIDE; at += CTL_STRIDE) {
    ctl_real move[CTL_INPUTS] = {0};
    add_product(1, ctl_error.correction, CTL_INPUTS, CTL_PLANNED, change, move);
    add_scaled(1, move, CTL_INPUTS, &plan->moves[at]);
    ctl_advance(change, move);
  }
}

/* Measures the plan in force from the problem's origin, with the same states and inputs. */
static void move_origin(const ctl_workspace *w, ctl_plan *plan) {
  ctl_real change[CTL_PAIR];
  bool moved = false;
  for (int j = 0; j < CTL_PAIR; j++) {
    change[j] = w->planner.affine.origin[j] - w->problem.affine.origin[j];
    moved = moved || change[j] != 0;
  }
  if (CTL_FORECAST && moved) {
    ctl_real input[CTL_INPUTS];
    copy(&change[CTL_STATES], CTL_INPUTS, input);
    add_product(-1, ctl_model.gain, CTL_INPUTS, CTL_PLANNED, change, input);
    add_scaled(1, change, CTL_PLANNED, plan->deviation);
    ctl_plan_extend(plan, CTL_HORIZON);
    for (int at = 0; at < plan->length; at += CTL_STRIDE) {
      add_product(1, ctl_model.move_root, CTL_INPUTS, CTL_INPUTS, input, &plan->moves[at]);
    }
  }
}

static void write_shifted(ctl_workspace *w) {
  const ctl_plan *last = &w->planner.plan;
  ctl_plan *plan = &w->candidate;
  *plan = *last;
  ctl_advance(plan->deviation, ctl_plan_move(last, 0));
  ctl_add_affine(&w->planner.affine, 0, plan->deviation);
  plan->length = later(0, last->length - CTL_STRIDE);
  copy(last->moves + CTL_STRIDE, plan->length, plan->moves);
  move_origin(w, plan);
}

/* Gives the problem the last plan's z_1 as its z_0, if the state is in the tube around that. */
bool ctl_propagate(ctl_workspace *w) {
  ctl_problem *problem = &w->problem;
  const ctl_plan *plan = &w->candidate;
  if (!problem->start_is_given) {
    write_shifted(w);
    problem->start_is_given = ctl_verifier_is_in_shifted_tube(problem, plan, &w->planner.rounding);
    copy(plan->deviation, CTL_PLANNED, problem->start);
    add_product(1, ctl_model.steady, CTL_PLANNED, CTL_STEADY, plan->steady, problem->start);
  }
  return problem->start_is_given;
}

static bool verify_shifted(ctl_workspace *w) {
  return ctl_verifier_accepts_shifted(&w->problem, &w->candidate, &w->planner.rounding);
}

/* Returns whether the last plan, shifted by a step, is safe from the problem's state. */
bool ctl_can_fall_back(ctl_workspace *w) {
  write_shifted(w);
  if (verify_shifted(w)) {
    return true;
  }
  move_start(&w->problem, &w->candidate);
  return w->problem.design->starts_at_state && verify_shifted(w);
}

/* Makes that the plan in force, if it is. */
bool ctl_fall_back(ctl_workspace *w) {
  bool safe = ctl_can_fall_back(w);
  if (safe) {
    w->planner.plan = w->candidate;
    w->planner.affine = w->problem.affine;
  }
  return safe;
}

/* Returns whether the search was cut short, and a plan that was prepared is safe to use instead. */
bool ctl_fall_back_on_prepared(ctl_workspace *w) {
  ctl_planner *planner = &w->planner;
  bool usable = planner->prepared && planner->out_of_iterations;
  planner->prepared = false;
  if (usable) {
    move_origin(w, &planner->plan);
    move_start(&w->problem, &planner->plan);
    planner->affine = w->problem.affine;
  }
  return usable && ctl_verifier_accepts(&w->problem, &planner->plan, &planner->rounding);
}
