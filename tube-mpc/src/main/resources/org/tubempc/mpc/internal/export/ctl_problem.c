/* What can be asked of a plan and of a problem. */
#include "ctl_tables.h"
#include "ctl_vectors.h"

/* Replaces the deviation at a stage by that at the next. The move may be null. */
void ctl_advance(ctl_real *deviation, const ctl_real *move) {
  ctl_real next[CTL_PLANNED] = {0};
  add_product(1, ctl_model.loop, CTL_PLANNED, CTL_PLANNED, deviation, next);
  if (move != NULL) {
    add_product(1, ctl_model.move_effect, CTL_PLANNED, CTL_INPUTS, move, next);
  }
  copy(next, CTL_PLANNED, deviation);
}

/* Adds the e_k of a stage to the deviation after it. */
void ctl_add_affine(const ctl_affine_terms *affine, int stage, ctl_real *next) {
  if (CTL_FORECAST && stage < affine->stages) {
    add_scaled(1, affine->terms[stage], CTL_PLANNED, next);
  }
}

/* Returns the move of a stage, or null after the last. */
const ctl_real *ctl_plan_move(const ctl_plan *plan, int stage) {
  return stage * CTL_STRIDE < plan->length ? &plan->moves[stage * CTL_STRIDE] : NULL;
}

/* Gives a plan moves at so many stages at least. New ones are zero. */
void ctl_plan_extend(ctl_plan *plan, int stages) {
  for (; plan->length < stages * CTL_STRIDE; plan->length++) {
    plan->moves[plan->length] = 0;
  }
}

/* Returns what a schedule adds to g at a stage. */
ctl_real ctl_schedule_offset(const ctl_problem *problem, int stage, int limit) {
  return stage < problem->scheduled_stages ? problem->scheduled[stage][limit] : 0;
}

/* Returns the margin for rounding that the present state is spared, since no plan can change it. */
static ctl_real spared_rounding(const ctl_problem *problem, int stage, int limit) {
  if (!CTL_SINGLE || CTL_DELAY > 0 || stage > 0 || !ctl_limits.is_on_state_alone[limit] ||
      ctl_limits.back_off[limit] == 0) {
    return 0;
  }
  return 2 * ctl_limits.back_off[limit] * problem->size[limit] + ctl_limits.least_tolerance[limit];
}

/* Returns g_k - g. The sides of a soft band share a slack, so no error may make them cross. */
ctl_real ctl_stage_offset(const ctl_problem *problem, int stage, int limit) {
  ctl_real unused = ctl_unused_margin(problem, stage, limit);
  return (limit < CTL_HARD_LIMITS ? unused : larger(0, unused)) +
         ctl_schedule_offset(problem, stage, limit) + spared_rounding(problem, stage, limit);
}

/* Returns (G - G_k) t: what the models' error cannot use of a limit by a stage. */
ctl_real ctl_unused_by_models(int stage, int limit, const ctl_real *steady) {
  ctl_real unused = 0;
  for (int j = 0; j < CTL_SCALES; j++) {
    unused += ctl_unused_per_scale(stage, limit, j) * steady[CTL_STEADY - CTL_SCALES + j];
  }
  return unused;
}

/* Returns |deviation|_S^2. */
ctl_real ctl_squared_cost(const ctl_real *deviation) {
  return squared_product(ctl_model.start_root, CTL_PLANNED, deviation);
}

/* Writes the error x - z_0. */
void ctl_plan_error(const ctl_plan *plan, const ctl_real *state, ctl_real *error) {
  for (int i = 0; i < CTL_PLANNED; i++) {
    error[i] = state[i] - (plan->deviation[i] + dot(ctl_model.steady[i], plan->steady, CTL_STEADY));
  }
}

/* Writes u = v_0 + K (x - z_0). */
void ctl_plan_input(const ctl_plan *plan, const ctl_real *state, ctl_real *u) {
  ctl_real error[CTL_PLANNED];
  ctl_plan_error(plan, state, error);
  clear(u, CTL_INPUTS);
  add_product(1, ctl_model.gain, CTL_INPUTS, CTL_PLANNED, plan->deviation, u);
  if (plan->length > 0) {
    add_product(1, ctl_model.move_map, CTL_INPUTS, CTL_INPUTS, plan->moves, u);
  }
  add_product(1, &ctl_model.steady[CTL_STATES], CTL_INPUTS, CTL_STEADY, plan->steady, u);
  add_product(1, ctl_error.gain, CTL_INPUTS, CTL_PLANNED, error, u);
}

/* Returns q of a scaled face, less the part that the estimation error may take. */
ctl_real ctl_face_offset(const ctl_problem *problem, int face) {
  ctl_real taken = CTL_OBSERVER ? problem->taken[face] : 0;
  return ctl_faces.scale[face] * (problem->design->face_offset[face] - taken);
}

/* Returns the distance of a scaled face from the tube's centre. */
ctl_real ctl_face_size(const ctl_problem *problem, int face) {
  return ctl_faces.scale[face] * problem->design->face_width[face];
}
