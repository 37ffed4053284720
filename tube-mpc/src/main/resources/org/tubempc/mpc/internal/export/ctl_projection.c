/* The last thing that happens to every input: it moves to the nearest within its own limits. */
#include "ctl_private.h"

/* Projecting from afar leaves a rounding error, which the next pass removes. */
#define MOST_PASSES 20

/* Shrinks x by as much as it takes for an input u to tell its own limits apart. */
void ctl_bring_within_sight(const ctl_real *u, ctl_real *x, int length) {
  ctl_real share = 1;
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    ctl_real farthest = TOL_FARTHEST_INPUT * larger(ctl_limits.size[i], ctl_limits.cost_reach[i]);
    ctl_real value = dot(ctl_limits.on_input[i], u, CTL_INPUTS);
    if (ctl_limits.is_on_input_alone[i] && share * value > farthest) {
      share = farthest / value;
    }
  }
  for (int j = 0; j < length; j++) {
    x[j] *= share;
  }
}

/* Returns how far an input is inside one of its own limits. A rate limit reads the previous one. */
static ctl_real room_of(const ctl_workspace *w, int limit, const ctl_real *u) {
  ctl_real room = ctl_limits.bound[limit];
  for (int i = CTL_STATES; i < CTL_PLANNED; i++) {
    ctl_real previous = w->history.inputs[CTL_DELAY][i - CTL_STATES] - ctl_plant.origin[i];
    room -= ctl_limits.on_state[limit][i] * previous;
  }
  return room - dot(ctl_limits.on_input[limit], u, CTL_INPUTS);
}

/* Moving a planned input by its tolerance would be a disturbance that no tube allows for. */
static bool is_inside(const ctl_workspace *w, const ctl_real *u) {
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    if (ctl_limits.is_on_input_alone[i] &&
        !(ctl_narrowing(&w->look_ahead, i, 0) - room_of(w, i, u) <=
          (CTL_SINGLE ? TOL_SOLVED_INPUT : 2 * TOL_LIMIT) * w->problem.size[i] +
              ctl_limits.rounding[i])) {
      return false;
    }
  }
  return true;
}

/* Projects on the limits that count, and returns whether they can all hold. */
static bool project(ctl_workspace *w, const bool *counts, bool as_scheduled, const ctl_real *wanted,
                    ctl_real *u) {
  ctl_real room[CTL_LIMITS];
  copy(wanted, CTL_INPUTS, u);
  for (int pass = 0; pass < MOST_PASSES; pass++) {
    for (int i = 0; i < CTL_LIMITS; i++) {
      ctl_real narrowing = as_scheduled ? ctl_narrowing(&w->look_ahead, i, 0) : 0;
      room[i] = counts[i] ? room_of(w, i, u) - narrowing : HUGE_VAL;
    }
    if (ctl_qp_solve_dense(&w->qp, ctl_limits.on_move, CTL_INPUTS, room)) {
      if (w->qp.iterations == 0) {
        return true;
      }
      add_product(1, ctl_model.move_map, CTL_INPUTS, CTL_INPUTS, w->qp.y, u);
      continue;
    }
    /* From afar, two sides of a limit are one number. Coming closer tells them apart. */
    bool at_origin = true;
    for (int j = 0; j < CTL_INPUTS; j++) {
      at_origin = at_origin && u[j] == 0;
      u[j] = pass < MOST_PASSES / 2 ? TOL_QP_ROUNDOFF * u[j] : 0;
    }
    if (at_origin) {
      return false;
    }
  }
  return true;
}

/*
 * Changes an input, measured from the origin. After one far outside, the rate limits give way. A
 * schedule that contradicts the limits gives way before them, and then the result is false.
 */
bool ctl_project_input(ctl_workspace *w, ctl_real *u) {
  if (is_inside(w, u)) {
    return true;
  }
  ctl_bring_within_sight(u, u, CTL_INPUTS);
  ctl_real wanted[CTL_INPUTS];
  copy(u, CTL_INPUTS, wanted);
  bool as_scheduled = project(w, ctl_limits.is_on_input_alone, true, wanted, u);
  if (!as_scheduled && !project(w, ctl_limits.is_on_input_alone, false, wanted, u)) {
    project(w, ctl_limits.is_input, false, wanted, u);
  }
  return as_scheduled;
}
