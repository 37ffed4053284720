/* Fills in the constraints of a step's problem: the tightened limits, and how z_0 is tied to x. */
#include "ctl_private.h"

/*
 * What is clipped off an input acts as a disturbance that no tube allows for. So the tolerance of
 * an input limit lies inside it: later stages keep that in reserve, and the first may use it up.
 * A model's error beyond its scale would be such a disturbance too.
 */
static ctl_real input_reserve(const ctl_problem *problem, int limit, ctl_real least) {
  ctl_real at_rest = CTL_MOVABLE ? problem->steady_bound[limit] : 0;
  ctl_real room = larger(0, problem->bound[limit] - at_rest);
  ctl_real of_room = problem->at_zero[limit] ? TOL_ZERO_LIMIT_RESERVE * room : least;
  return smaller(larger(TOL_INPUT_RESERVE * problem->size[limit], of_room), room / 2);
}

static void fill_limits(ctl_problem *problem) {
  const ctl_design *design = problem->design;
  copy(design->steady_bound, CTL_MOVABLE * CTL_LIMITS, problem->steady_bound);
  problem->scheduled_stages = 0;
  for (int i = 0; i < CTL_LIMITS; i++) {
    problem->bound[i] = design->tightened[i];
    problem->size[i] = ctl_limits.size[i] + design->width[i];
    ctl_real least = CTL_SINGLE ? ctl_limits.least_tolerance[i] : 0;
    problem->at_zero[i] = least == 0 && ctl_limits.size[i] <= design->width[i] && !is_on_model(i);
    problem->reserve[i] =
        ctl_limits.is_input[i] || is_on_model(i) ? input_reserve(problem, i, least) : 0;
    problem->tolerance[i] =
        problem->reserve[i] > 0 ? problem->reserve[i] : larger(least, TOL_LIMIT * problem->size[i]);
    /* Where the tube is wider than a soft band, the plan aims at the middle of the band. */
    int other = ctl_limits.opposite[i];
    if (i >= CTL_HARD_LIMITS && other != NONE) {
      problem->bound[i] =
          larger(problem->bound[i], (problem->bound[i] - design->tightened[other]) / 2);
    }
  }
}

static ctl_real relaxed(const ctl_problem *problem, int face) {
  return ctl_face_offset(problem, face) + TOL_SOLVED * ctl_face_size(problem, face);
}

/* A face without a partner holds if its value is at most its middle. */
static void fill_faces(ctl_problem *problem) {
  for (int k = 0; k < CTL_SCANNED; k++) {
    ctl_real upper = relaxed(problem, ctl_faces.scanned[k]);
    problem->face_middle[k] = upper;
    if (k < CTL_PAIRED) {
      ctl_real lower = relaxed(problem, ctl_faces.opposite[k]);
      problem->face_middle[k] = (upper - lower) / 2;
      problem->face_reach[k] = (upper + lower) / 2 + TOL_SUM_ROUNDING * (fabs(upper) + fabs(lower));
    }
  }
}

/* Returns the stage from which the estimation error makes no limit tighter than in the long run. */
static int irregular_stages(const ctl_problem *problem) {
  int stages = 0;
  for (int limit = 0; CTL_OBSERVER * CTL_TERMS > 0 && limit < CTL_LIMITS; limit++) {
    ctl_real least = -TOL_NEGLIGIBLE_EXCESS * problem->design->reach[limit];
    int last = CTL_TERMS;
    while (last >= stages && ctl_unused_margin(problem, last, limit) >= least) {
      last--;
    }
    stages = last + 1;
  }
  return stages;
}

/* Fills in the constraints of one of the two designs, for the problem's state. */
void ctl_tightening_fill(ctl_workspace *w, int design) {
  ctl_problem *problem = &w->problem;
  problem->design = design_of(w, design);
  problem->taken = w->estimator.taken;
  if (design != problem->filled_for) {
    fill_limits(problem);
    if (problem->is_varying) {
      ctl_schedule_fill(w);
      ctl_forecast_add_to_models(w);
    }
    w->planner.rests = false;
  }
  if (design != problem->filled_for || CTL_OBSERVER) {
    fill_faces(problem);
  }
  problem->filled_for = design;
  problem->irregular_stages = later(irregular_stages(problem), problem->scheduled_stages);
  problem->start_is_given = problem->design->starts_at_state;
  for (int i = 0; i < CTL_PLANNED; i++) {
    problem->start[i] = problem->state[i] - problem->design->error_center[i];
  }
  if (CTL_WANTED > 0) {
    ctl_filter_fill(w);
  }
}
