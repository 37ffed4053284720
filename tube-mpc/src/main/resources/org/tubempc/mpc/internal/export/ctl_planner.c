/*
 * Finds the plans, and holds the last of them. A plan replaces the one before only once it has
 * passed the check. Written by tubempc export.
 */
#include "ctl_private.h"

#if WITH_GROWING && WITH_OBSERVER
/* A stage that lacks less than this share of a limit's width counts as lacking nothing. */
#define NEGLIGIBLE 1e-13

/* Returns the stage from which the estimation error makes no limit tighter than in the long run. */
static int strict_stages(const ctl_workspace *w) {
  int stages = 0;
  for (int limit = 0; limit < CTL_LIMITS; limit++) {
    double least = -NEGLIGIBLE * planned_design(w)->reach[limit];
    int last = CTL_AGES;
    while (last >= stages && ctl_tube_relief(w, last, limit) >= least) {
      last--;
    }
    stages = last + 1;
  }
  return stages;
}

#endif
/* Takes the bounds of a design. */
void ctl_planner_load(ctl_workspace *w, int design) {
  if (w->planner.design != design) {
    w->planner.design = design;
    ctl_bounds_load(w);
    ctl_check_load(w);
#if WITH_RIGID && !WITH_OBSERVER
    ctl_anchor_load(w);
#endif
  }
#if WITH_RIGID && WITH_OBSERVER
  ctl_anchor_load(w);
#endif
#if WITH_GROWING && WITH_OBSERVER
  w->planner.bounds.strict_stages = strict_stages(w);
#endif
}

/* Drops the first stage of a plan. */
static void shift(ctl_plan *plan) {
  ctl_advance(plan->start.deviation, plan->used > 0 ? plan->moves : NULL);
  plan->used = later(0, plan->used - CTL_STRIDE);
  memmove(plan->moves, plan->moves + CTL_STRIDE, (size_t)plan->used * sizeof(double));
}

static void pin_to_state(ctl_workspace *w) {
  for (int i = 0; i < CTL_PLANNED; i++) {
    w->planner.pinned_at[i] = w->state[i] - planned_design(w)->error_center[i];
  }
}

#if WITH_OWN_GAIN
/* Adds to a plan the moves by which the tube's gain answers a change of its start. */
static void answer(ctl_plan *plan, double *error) {
  for (; plan->used < CTL_HAND_OVER * CTL_STRIDE; plan->used++) {
    plan->moves[plan->used] = 0;
  }
  for (int stage = 0; stage < CTL_HAND_OVER; stage++) {
    double move[CTL_INPUTS];
    for (int j = 0; j < CTL_INPUTS; j++) {
      move[j] = dot(ctl_tube.correction[j], error, CTL_PLANNED);
    }
    add_scaled(1, move, CTL_INPUTS, &plan->moves[stage * CTL_STRIDE]);
    ctl_advance(error, move);
  }
}

#endif
/* Moves the last plan on to start at the state. Returns whether it then keeps every limit. */
static bool restart(ctl_workspace *w) {
  ctl_planner *planner = &w->planner;
  ctl_plan *plan = &planner->restart;
  *plan = planner->plan;
  shift(plan);
  pin_to_state(w);
#if WITH_OWN_GAIN
  double error[CTL_PLANNED];
  for (int i = 0; i < CTL_PLANNED; i++) {
    error[i] = planner->pinned_at[i] - start_entry(&plan->start, i);
  }
  answer(plan, error);
#endif
  copy(planner->pinned_at, CTL_PLANNED, plan->start.deviation);
#if WITH_TRACKING
  for (int i = 0; i < CTL_PLANNED; i++) {
    plan->start.deviation[i] -= dot(ctl_steady.pair[i], plan->start.steady, CTL_STEADY);
  }
#endif
  return ctl_check_again(w, plan);
}

/* Returns whether the last plan, less its first stage, is safe from the state. */
bool ctl_planner_can_shift(ctl_workspace *w) {
#if WITH_RIGID
  ctl_planner *planner = &w->planner;
  const ctl_plan *plan = &planner->plan;
  ctl_start next = plan->start;
  double error[CTL_PLANNED];
  ctl_advance(next.deviation, plan->used > 0 ? plan->moves : NULL);
  for (int i = 0; i < CTL_PLANNED; i++) {
    planner->pinned_at[i] = start_entry(&next, i);
    error[i] = w->state[i] - planner->pinned_at[i];
  }
  bool holds = ctl_anchor_holds(w, error, SHIFTED_TUBE, SHIFTED_BOXES, plan->box);
  planner->start_is_inside = planner->anchor.clean;
  /* Even an input that was clipped by rounding leaves a tube of one point. */
  planner->restarted = !holds && planned_design(w)->pins_start;
  if (!planner->restarted) {
    return holds;
  }
#if WITH_OBSERVER
  const double *center = planned_design(w)->error_center;
  return restart(w) && ctl_anchor_holds(w, center, SHIFTED_TUBE, SHIFTED_BOXES, plan->box);
#else
  return restart(w);
#endif
#else
  w->planner.restarted = true;
  return restart(w);
#endif
}

/* Makes that plan the present one, right after ctl_planner_can_shift has allowed it. */
void ctl_planner_shift(ctl_planner *planner) {
  if (planner->restarted) {
    planner->plan = planner->restart;
  } else {
    shift(&planner->plan);
  }
}

static void pose(ctl_workspace *w, bool propagate) {
  ctl_planner *planner = &w->planner;
  bool pins_start = planned_design(w)->pins_start;
  bool pinned = pins_start || propagate;
  planner->iterations = 0;
  if (pins_start) {
    pin_to_state(w);
#if WITH_OBSERVER
    planner->start_is_inside = false;
#else
    planner->start_is_inside = true;
#endif
  }
  if (pinned != planner->pinned) {
    ctl_factors_clear(&w->qp.active);
  }
  planner->pinned = pinned;
}

static bool is_sound(ctl_workspace *w, int budget) {
  const ctl_planner *planner = &w->planner;
  bool pinned_inside = planner->pinned && planner->start_is_inside;
  bool inside = pinned_inside;
  bool kept = w->corridor.clean;
  /* The solver misses its rows by a share of how far it moved. A limit at zero has no such room. */
  if (!kept) {
    ctl_problem_polish(w);
  }
#if WITH_RIGID
  inside = inside || (kept && !planner->pinned && planner->anchor.clean);
#endif
  return ctl_check_solution(w, kept, inside) ||
         (ctl_problem_repair(w, budget) == QP_SOLVED &&
          ctl_check_solution(w, false, pinned_inside));
}

static void adopt(ctl_planner *planner, const ctl_qp *qp) {
  ctl_plan *plan = &planner->plan;
  plan->start = planner->start;
  plan->used = later(0, qp->length - FIRST_MOVE);
  copy(&qp->y[FIRST_MOVE], plan->used, plan->moves);
  copy(planner->check.box, CTL_PLANNED, plan->box);
}

#if WITH_RIGID && !WITH_TRACKING && !WITH_SOFT
/* Takes the plan of staying at the origin, which a design leaves room for, if that is the best. */
static bool try_resting(ctl_workspace *w) {
  ctl_planner *planner = &w->planner;
  if (planner->pinned || ctl_anchor_scan(&planner->anchor, w->state, 0) != NONE) {
    return false;
  }
  clear(planner->plan.start.deviation, CTL_PLANNED);
  copy(planner->check.base_box, CTL_PLANNED, planner->plan.box);
  planner->plan.used = 0;
  planner->guess.count = 0;
  return true;
}

#endif
/* Looks for a plan from one list of rows. If it finds none, another list holds where it ended. */
static bool find_plan(ctl_workspace *w, ctl_row_list *from, ctl_row_list *ended, int budget) {
  ctl_planner *planner = &w->planner;
#if WITH_RIGID && !WITH_TRACKING && !WITH_SOFT
  if (from->count == 0 && try_resting(w)) {
    return true;
  }
#endif
  ctl_outcome outcome = ctl_problem_search(w, from, budget);
  ctl_qp_save_rows(&w->qp, ended);
  planner->unfinished = outcome == QP_UNFINISHED;
  if (outcome != QP_SOLVED || !is_sound(w, budget)) {
    return false;
  }
  adopt(planner, &w->qp);
  ctl_problem_shift_rows(ended, budget);
  if (ended != &planner->guess) {
    planner->guess = *ended;
    ended->count = 0;
  }
  return true;
}

/*
 * Looks for the best plan within a budget of iterations. If that runs out, the next call goes on
 * from there. To propagate is to start at the last plan's z_1, once ctl_planner_can_shift allows
 * it.
 */
bool ctl_planner_solve(ctl_workspace *w, bool propagate, int budget) {
  ctl_row_list *guess = &w->planner.guess;
  pose(w, propagate);
  bool found = find_plan(w, guess, guess, budget);
  if (!found && !w->planner.unfinished) {
    guess->count = 0;
  }
  return found;
}

static ctl_row_list *guess_for_waiting(ctl_planner *planner) {
  return planner->waiting_guess.count > 0 ? &planner->waiting_guess : &planner->guess;
}

/* The same for a design that waits. It leaves the other's warm start alone. */
bool ctl_planner_solve_waiting(ctl_workspace *w, int budget) {
  pose(w, false);
  return find_plan(w, guess_for_waiting(&w->planner), &w->planner.waiting_guess, budget);
}

/* Looks for the best plan where there is none to fall back on. */
bool ctl_planner_solve_anew(ctl_workspace *w, bool waiting, int budget) {
  ctl_planner *planner = &w->planner;
#if WITH_ITERATION_LIMIT
  ctl_row_list *from = waiting ? guess_for_waiting(planner) : &planner->guess;
  ctl_row_list *ended = waiting ? &planner->waiting_guess : &planner->guess;
#else
  /* Only an unfinished search would be worth keeping apart from that of the design in force. */
  ctl_row_list *from = &planner->guess;
  ctl_row_list *ended = from;
  (void)waiting;
#endif
  pose(w, false);
#if WITH_SOFT
  bool found = find_plan(w, from, ended, budget);
  /* Soft limits never stand in the way of a plan, but stiff ones can spoil its arithmetic. */
  if (!found && !planner->unfinished) {
    planner->bounds.ignores_soft = true;
    ctl_bounds_for_solving(w);
    found = find_plan(w, ended, ended, budget);
    planner->bounds.ignores_soft = false;
    ctl_bounds_for_solving(w);
  }
  return found;
#else
  return find_plan(w, from, ended, budget);
#endif
}

/* Solves to the end, and keeps only the active rows, as the start of the next solve. */
bool ctl_planner_rehearse(ctl_workspace *w) {
  pose(w, false);
  ctl_outcome outcome = ctl_problem_search(w, &w->planner.guess, INT_MAX);
  ctl_qp_save_rows(&w->qp, &w->planner.guess);
  w->planner.waiting_guess.count = 0;
  return outcome == QP_SOLVED;
}

/* Writes u = v_0 + K (x - z_0), measured from the origin. */
void ctl_planner_input(const ctl_workspace *w, double *u) {
  const ctl_plan *plan = &w->planner.plan;
  double error[CTL_PLANNED];
  for (int i = 0; i < CTL_PLANNED; i++) {
    error[i] = w->state[i] - start_entry(&plan->start, i);
  }
  for (int j = 0; j < CTL_INPUTS; j++) {
    double nominal = dot(ctl_model.gain[j], plan->start.deviation, CTL_PLANNED) +
                     (plan->used > 0 ? dot(ctl_model.move_map[j], plan->moves, CTL_INPUTS) : 0);
#if WITH_TRACKING
    nominal += dot(ctl_steady.pair[CTL_STATES + j], plan->start.steady, CTL_STEADY);
#endif
    u[j] = nominal + dot(ctl_error.gain[j], error, CTL_PLANNED);
  }
}
