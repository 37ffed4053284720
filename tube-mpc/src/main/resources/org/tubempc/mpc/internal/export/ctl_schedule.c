/*
 * Narrows the bounds g_k of a step's problem by the schedule, and measures them from the origin of
 * a forecast. The last row in view holds from its stage on: it narrows g and g_s.
 */
#include "ctl_private.h"

/* Returns the row for a stage. The state of stage 0 is that at the end of an input delay. */
static int row_of(int limit, int stage) {
  /* Even a plan of one stage must know the bounds of the next state. */
  return ctl_limits.is_input[limit]
             ? earlier(stage, CTL_HORIZON - 1)
             : earlier(stage + CTL_DELAY, later(1, CTL_HORIZON - 1 + CTL_DELAY));
}

/* Returns what the schedule takes of a limit, which may be NONE, some steps ahead. */
ctl_real ctl_narrowing(const ctl_look_ahead *ahead, int limit, int steps) {
  return limit == NONE || !ahead->is_scheduled
             ? 0
             : ctl_scheduled.given_bound[limit] - ctl_scheduled_bound(ahead, limit, steps);
}

static ctl_real at_origin(const ctl_workspace *w, int limit) {
  const ctl_real *origin = w->problem.affine.origin;
  if (!CTL_FORECAST) {
    return 0;
  }
  const ctl_real *last = ctl_expected_measured(&w->look_ahead, CTL_DELAY + CTL_HORIZON - 1);
  return dot(ctl_limits.on_state[limit], origin, CTL_PLANNED) +
         dot(ctl_limits.on_input[limit], &origin[CTL_STATES], CTL_INPUTS) +
         dot(ctl_forecast.on_models[limit], last, CTL_LOADS);
}

/* Returns what the last rows in view take of a design's g_s. */
ctl_real ctl_steady_shift(const ctl_workspace *w, const ctl_design *design, int limit) {
  int row = row_of(limit, CTL_HORIZON);
  ctl_real narrowing = ctl_narrowing(&w->look_ahead, limit, row);
  ctl_real of_opposite = ctl_narrowing(&w->look_ahead, ctl_limits.opposite[limit], row);
  if (narrowing > 0 || of_opposite > 0) {
    /* The reserve is a share of the range that is left. */
    ctl_real reserve = design->tightened[limit] - design->steady_bound[limit];
    ctl_real left = TOL_STEADY_RESERVE * ctl_range_of(design, limit, narrowing, of_opposite);
    narrowing -= larger(0, reserve - left);
  }
  return at_origin(w, limit) + narrowing;
}

/* Where the tube is wider than a scheduled soft band, the plan aims at the middle of the band. */
static ctl_real within_band(const ctl_workspace *w, int limit, int stage) {
  int row = row_of(limit, stage);
  int other = ctl_limits.opposite[limit];
  ctl_real narrowing = ctl_narrowing(&w->look_ahead, limit, row);
  if (CTL_HARD_LIMITS == CTL_LIMITS || limit < CTL_HARD_LIMITS || other == NONE) {
    return narrowing;
  }
  ctl_real room = w->problem.bound[limit] + w->problem.bound[other] - narrowing -
                  ctl_narrowing(&w->look_ahead, other, row);
  return narrowing + smaller(0, room / 2);
}

/* Changes the bounds that a design has just written. */
void ctl_schedule_fill(ctl_workspace *w) {
  ctl_problem *problem = &w->problem;
  ctl_real last[CTL_LIMITS];
  for (int i = 0; i < CTL_LIMITS; i++) {
    last[i] = within_band(w, i, CTL_HORIZON);
    for (int stage = 0; stage < CTL_HORIZON; stage++) {
      problem->scheduled[stage][i] = last[i] - within_band(w, i, stage);
      if (problem->scheduled[stage][i] != 0) {
        problem->scheduled_stages = later(problem->scheduled_stages, stage + 1);
      }
    }
  }
  for (int i = 0; i < CTL_LIMITS; i++) {
    problem->bound[i] -= at_origin(w, i) + last[i];
    if (CTL_MOVABLE && i < CTL_HARD_LIMITS) {
      problem->steady_bound[i] -= ctl_steady_shift(w, problem->design, i);
    }
  }
}

/* Moves each input onto its scheduled bound, if rounding left it beyond. */
void ctl_schedule_clamp(const ctl_look_ahead *ahead, ctl_real *u) {
  for (int i = 0; ahead->is_scheduled && i < CTL_HARD_LIMITS; i++) {
    if (ctl_limits.is_input[i] && ctl_scheduled.side_table[i] != NONE) {
      ctl_real *input = &u[ctl_scheduled.coordinate[i]];
      ctl_real bound = ctl_scheduled_bound(ahead, i, 0);
      if (ctl_scheduled.coefficient[i] * *input > bound) {
        *input = bound / ctl_scheduled.coefficient[i];
      }
    }
  }
}
