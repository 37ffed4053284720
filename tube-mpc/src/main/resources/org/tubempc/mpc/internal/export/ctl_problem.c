/* What can be asked of a plan and of a problem. */
#include "ctl_tables.h"
#include "ctl_vectors.h"

/* Replaces the deviation at a stage by that at the next. The move may be null. */
void ctl_advance(double *deviation, const double *move) {
  double next[CTL_PLANNED] = {0};
  add_product(1, ctl_model.loop, CTL_PLANNED, CTL_PLANNED, deviation, next);
  if (move != NULL) {
    add_product(1, ctl_model.move_effect, CTL_PLANNED, CTL_INPUTS, move, next);
  }
  copy(next, CTL_PLANNED, deviation);
}

/* Adds the e_k of a stage to the deviation after it. */
void ctl_add_affine(const ctl_affine_terms *affine, int stage, double *next) {
  if (CTL_FORECAST && stage < affine->stages) {
    add_scaled(1, affine->terms[stage], CTL_PLANNED, next);
  }
}

/* Returns the move of a stage, or null after the last. */
const double *ctl_plan_move(const ctl_plan *plan, int stage) {
  return stage * CTL_STRIDE < plan->length ? &plan->moves[stage * CTL_STRIDE] : NULL;
}

/* Gives a plan moves at so many stages at least. New ones are zero. */
void ctl_plan_extend(ctl_plan *plan, int stages) {
  for (; plan->length < stages * CTL_STRIDE; plan->length++) {
    plan->moves[plan->length] = 0;
  }
}

/* Returns what a schedule adds to g at a stage. */
double ctl_schedule_offset(const ctl_problem *problem, int stage, int limit) {
  return stage < problem->scheduled_stages ? problem->scheduled[stage][limit] : 0;
}

/* Returns g_k - g. The sides of a soft band share a slack, so no error may make them cross. */
double ctl_stage_offset(const ctl_problem *problem, int stage, int limit) {
  double unused = ctl_unused_margin(problem, stage, limit);
  return (limit < CTL_HARD_LIMITS ? unused : larger(0, unused)) +
         ctl_schedule_offset(problem, stage, limit);
}

/* Returns (G - G_k) t: what the models' error cannot use of a limit by a stage. */
double ctl_unused_by_models(int stage, int limit, const double *steady) {
  double unused = 0;
  for (int j = 0; j < CTL_SCALES; j++) {
    unused += ctl_unused_per_scale(stage, limit, j) * steady[CTL_STEADY - CTL_SCALES + j];
  }
  return unused;
}

/* Returns |deviation|_S^2. */
double ctl_squared_cost(const double *deviation) {
  return squared_product(ctl_model.start_root, CTL_PLANNED, deviation);
}

/* Writes the error x - z_0. */
void ctl_plan_error(const ctl_plan *plan, const double *state, double *error) {
  for (int i = 0; i < CTL_PLANNED; i++) {
    error[i] = state[i] - (plan->deviation[i] + dot(ctl_model.steady[i], plan->steady, CTL_STEADY));
  }
}

/* Writes u = v_0 + K (x - z_0). */
void ctl_plan_input(const ctl_plan *plan, const double *state, double *u) {
  double error[CTL_PLANNED];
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
double ctl_face_offset(const ctl_problem *problem, int face) {
  double taken = CTL_OBSERVER ? problem->taken[face] : 0;
  return ctl_faces.scale[face] * (problem->design->face_offset[face] - taken);
}

/* Returns the distance of a scaled face from the tube's centre. */
double ctl_face_size(const ctl_problem *problem, int face) {
  return ctl_faces.scale[face] * problem->design->face_width[face];
}
