/* Keeps an input inside its own limits, whatever a plan says. Written by tubempc export. */
#include "ctl_private.h"

/* Projecting from afar leaves a rounding error, which the next pass removes. */
#define MOST_PASSES 20

/* Moving a planned input by its tolerance would be a disturbance that no tube allows for. */
static bool is_inside(const ctl_bounds *bounds, const double *before, const double *u) {
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    if (ctl_limits.is_input[i] || ctl_limits.is_rate[i]) {
      double value = dot(ctl_limits.on_state[i], before, CTL_PLANNED) + dot(ctl_limits.on_input[i], u, CTL_INPUTS);
      double tolerance = 2 * LIMIT_TOLERANCE * bounds->size[i] + ctl_limits.rounding[i];
      if (!(value <= ctl_limits.bound[i] + tolerance)) {
        return false;
      }
    }
  }
  return true;
}

static bool project(ctl_qp *qp, const double *before, bool with_rates, double *u) {
  double room[CTL_LIMITS];
  for (int pass = 0; pass < MOST_PASSES; pass++) {
    for (int i = 0; i < CTL_LIMITS; i++) {
      bool counts = ctl_limits.is_input[i] || (with_rates && ctl_limits.is_rate[i]);
      room[i] = counts ? ctl_limits.bound[i] - dot(ctl_limits.on_state[i], before, CTL_PLANNED) -
                             dot(ctl_limits.on_input[i], u, CTL_INPUTS)
                       : HUGE_VAL;
    }
    if (ctl_qp_solve_dense(qp, ctl_limits.on_move, CTL_INPUTS, room)) {
      if (qp->iterations == 0) {
        return true;
      }
      for (int j = 0; j < CTL_INPUTS; j++) {
        u[j] += dot(ctl_model.move_map[j], qp->y, CTL_INPUTS);
      }
      continue;
    }
    /* From afar, two sides of a limit are one number. Coming closer tells them apart. */
    bool at_origin = true;
    for (int j = 0; j < CTL_INPUTS; j++) {
      at_origin = at_origin && u[j] == 0;
      u[j] = pass < MOST_PASSES / 2 ? 1e-15 * u[j] : 0;
    }
    if (at_origin) {
      return false;
    }
  }
  return true;
}

/*
 * The last line of defence: moves an input, measured from the origin, to the nearest one within
 * its limits and rate limits. If the previous one was far outside, the rate limits give way.
 */
void ctl_keep_input_limits(ctl_workspace *w, double *u) {
  double before[CTL_PLANNED] = {0};
#if WITH_PREVIOUS_INPUT
  for (int j = 0; j < CTL_INPUTS; j++) {
    before[CTL_STATES + j] = w->actuation.inputs[CTL_DELAY][j] - ctl_plant.origin[CTL_STATES + j];
  }
#endif
  if (is_inside(&w->planner.bounds, before, u)) {
    return;
  }
  ctl_come_closer(u, u, CTL_INPUTS);
  if (!project(&w->qp, before, true, u)) {
    project(&w->qp, before, false, u);
  }
}
