/*
 * The check that the guarantee rests on. It rolls a plan forward in the plant's units, and holds
 * each row to that row's own tolerance. Written by tubempc export.
 *
 * A plan of huge numbers can keep a limit on paper and break it by rounding. So an estimate of that
 * rounding is charged to each limit, like one more disturbance.
 */
#include "ctl_private.h"

/* Where the limits can bear it, the box is made up to this much larger than the estimate. */
#define MOST_GENEROUS 1e3

/* A plan this much larger than the state and the target is charged even at a limit of zero. */
#define MODERATE 1e4

/* Writes the box of rounding for the magnitudes of (planned state, input). */
static void spread(const double *magnitudes, double *box) {
  for (int i = 0; i < CTL_PLANNED; i++) {
    box[i] = dot(ctl_rounding.spread[i], magnitudes, CTL_PLANNED + CTL_INPUTS);
  }
}

static double effect_on(int limit, const double *box) {
  return SHIFTED_BOXES * dot(ctl_rounding.on_limit[limit], box, CTL_PLANNED);
}

/* Prepares for the planner's design, after the bounds have taken it. */
void ctl_check_load(ctl_workspace *w) {
  ctl_check *check = &w->planner.check;
  const ctl_bounds *bounds = &w->planner.bounds;
  const double *center = planned_design(w)->center;
  double magnitudes[CTL_PLANNED + CTL_INPUTS];
  memset(check, 0, sizeof *check);
  for (int i = 0; i < CTL_LIMITS; i++) {
    check->any_at_zero = check->any_at_zero || bounds->at_zero[i];
  }
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    double share = bounds->at_zero[i] ? 0 : 2 / limit_tolerance(bounds, i);
    check->load_per_deviation =
        larger(check->load_per_deviation, share * effect_on(i, ctl_rounding.per_deviation));
#if WITH_TRACKING
    check->load_per_steady =
        larger(check->load_per_steady, share * effect_on(i, ctl_rounding.per_steady));
#endif
  }
  for (int j = 0; j < CTL_PLANNED; j++) {
    magnitudes[j] = fabs(ctl_plant.origin[j]) + fabs(center[j]);
  }
  for (int j = 0; j < CTL_INPUTS; j++) {
    magnitudes[CTL_PLANNED + j] = fabs(ctl_plant.origin[CTL_STATES + j]) +
                                  fabs(center[CTL_STATES + j]) + ctl_rounding.feedforward[j];
  }
  spread(magnitudes, check->base_box);
}

/* Sets the box from the largest magnitudes along a plan. */
static void measure_box(ctl_planner *planner, const double *moves, int move_count) {
  double magnitudes[CTL_PLANNED + CTL_INPUTS] = {0};
  double largest_move[CTL_INPUTS] = {0};
  double deviation[CTL_PLANNED];
  int stages = move_count / CTL_STRIDE;
  copy(planner->start.deviation, CTL_PLANNED, deviation);
  /* The loop can still swell for a few stages after the last move. */
  for (int stage = 0; stage < stages + 2 * CTL_PLANNED; stage++) {
    const double *move = stage < stages ? &moves[stage * CTL_STRIDE] : NULL;
    for (int j = 0; move != NULL && j < CTL_INPUTS; j++) {
      largest_move[j] = larger(largest_move[j], fabs(move[j]));
    }
    for (int i = 0; i < CTL_PLANNED; i++) {
      magnitudes[i] = larger(magnitudes[i], fabs(deviation[i]));
    }
    ctl_advance(deviation, move);
  }
  for (int j = 0; j < CTL_INPUTS; j++) {
    magnitudes[CTL_PLANNED + j] = abs_dot(ctl_model.move_map[j], largest_move, CTL_INPUTS);
  }
#if WITH_TRACKING
  for (int i = 0; i < CTL_PLANNED + CTL_INPUTS; i++) {
    int entry = i < CTL_PLANNED ? i : i - CTL_PLANNED + CTL_STATES;
    magnitudes[i] += abs_dot(ctl_steady.pair[entry], planner->start.steady, CTL_STEADY);
  }
#endif
  spread(magnitudes, planner->check.box);
}

/*
 * A limit at zero can only hold to the rounding of the terms along it, so there it is allowed. The
 * estimate is far too high for a loop that magnifies errors, and must not be spent on a miss.
 */
static void charge_limits(ctl_planner *planner, bool moderate, double generosity, double size) {
  for (int i = 0; i < CTL_LIMITS; i++) {
    double effect = effect_on(i, planner->check.box);
    double allowed = smaller(SOLVED * size * ctl_limits.cost_reach[i], effect / generosity);
    planner->check.charge[i] = planner->bounds.at_zero[i] && moderate ? -allowed : effect;
  }
}

static bool keeps_charged_limits(ctl_workspace *w, const ctl_start *start, const double *moves,
                                 int move_count) {
  ctl_bounds_for_checking(w);
  bool kept = ctl_problem_keeps_limits(w, start, moves, move_count);
  ctl_bounds_for_solving(w);
  return kept;
}

/* Returns the length of the variables that the state and the target would take by themselves. */
static double present_size(const ctl_workspace *w) {
#if WITH_TRACKING
  return root(squared_cost(w->state)) + norm(w->aim.steady, CTL_STEADY);
#else
  return root(squared_cost(w->state));
#endif
}

#if WITH_RIGID
static bool starts_inside_tube(ctl_workspace *w) {
  double error[CTL_PLANNED];
  for (int i = 0; i < CTL_PLANNED; i++) {
    error[i] = w->state[i] - start_entry(&w->planner.start, i);
  }
  return ctl_anchor_holds(w, error, NEW_TUBE, 1, w->planner.check.box);
}

#endif
/*
 * Returns whether the plan that the solver holds can be guaranteed. It is scanned if the last
 * rollout was of that plan, with the bounds for solving.
 */
bool ctl_check_solution(ctl_workspace *w, bool scanned, bool inside_tube) {
  ctl_planner *planner = &w->planner;
  ctl_check *check = &planner->check;
  const double *y = w->qp.y;
  int move_count = later(0, w->qp.length - FIRST_MOVE);
  double squared =
      planner->pinned ? squared_cost(planner->start.deviation) : dot(y, y, CTL_PLANNED);
  double deviation = root(squared + dot(&y[FIRST_MOVE], &y[FIRST_MOVE], move_count));
#if WITH_TRACKING
  double steady = norm(planner->start.steady, CTL_STEADY);
  double load = deviation * check->load_per_deviation + steady * check->load_per_steady;
#else
  double load = deviation * check->load_per_deviation;
#endif
  bool moderate = !check->any_at_zero || deviation <= MODERATE * present_size(w);
  bool negligible = load <= 1 && moderate;
  double generosity = negligible ? 1 / larger(1 / MOST_GENEROUS, load) : 1;
  if (negligible) {
    clear(check->box, CTL_PLANNED);
    add_scaled(generosity * deviation, ctl_rounding.per_deviation, CTL_PLANNED, check->box);
#if WITH_TRACKING
    add_scaled(generosity * steady, ctl_rounding.per_steady, CTL_PLANNED, check->box);
#endif
  } else {
    measure_box(planner, &y[FIRST_MOVE], move_count);
  }

  bool kept = negligible && scanned && w->corridor.clean;
  if (!kept || !inside_tube) {
#if WITH_TRACKING
    charge_limits(planner, moderate, generosity, deviation + steady);
#else
    charge_limits(planner, moderate, generosity, deviation);
#endif
  }
  add_scaled(1, check->base_box, CTL_PLANNED, check->box);
  kept = kept || keeps_charged_limits(w, &planner->start, &y[FIRST_MOVE], move_count);
#if WITH_RIGID
  return kept && (inside_tube || starts_inside_tube(w));
#else
  return kept;
#endif
}

/* Returns whether a plan that once passed, and has been moved on, still keeps every limit. */
bool ctl_check_again(ctl_workspace *w, const ctl_plan *plan) {
  /* Its rounding has been charged once, and has since been using up what that set aside. */
  for (int i = 0; i < CTL_LIMITS; i++) {
    w->planner.check.charge[i] = w->planner.bounds.at_zero[i] ? -effect_on(i, plan->box) : 0;
  }
  return keeps_charged_limits(w, &plan->start, plan->moves, plan->used);
}
