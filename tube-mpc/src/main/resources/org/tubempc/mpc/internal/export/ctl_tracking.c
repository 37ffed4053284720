/*
 * Fills in the unconstrained optimum of a step's problem. A reference, its preview and constant
 * disturbances act through that alone, so none of them can break the guarantee.
 */
#include "ctl_private.h"

/* The share of its distance from the innovation by which the filter moves in a step. */
#define FILTER_GAIN 0.1

static void follow(ctl_tracking *tracking, const ctl_real *rows, int count, bool is_preview) {
  copy(rows + (count - 1) * CTL_REFERENCES, CTL_REFERENCES, tracking->last_reference);
  tracking->preview = count > 1 ? rows : NULL;
  tracking->remaining = count - 1;
  tracking->overtime = 0;
  tracking->previewing = is_preview;
  tracking->responding = tracking->responding && is_preview;
  tracking->is_current = false;
}

int ctl_set_reference(ctl_workspace *w, const ctl_real *r) {
  ctl_real target[CTL_STEADY];
  /* A row of a table that leaves no steady state is no fault of the reference. */
  const ctl_real no_shift[CTL_LIMITS] = {0};
  if (!ctl_is_usable(r, CTL_REFERENCES) ||
      !ctl_target_search(w, design_of(w, newest(w))->center, no_shift, r, target)) {
    return CTL_BAD_INPUT;
  }
  follow(&w->tracking, r, 1, false);
  return CTL_ACCEPTED;
}

int ctl_set_preview(ctl_workspace *w, const ctl_real *rows, int count) {
  if (count < 1 || count >= INT_MAX / CTL_REFERENCES ||
      !ctl_is_usable(rows, count * CTL_REFERENCES)) {
    return CTL_BAD_INPUT;
  }
  follow(&w->tracking, rows, count, true);
  return CTL_ACCEPTED;
}

/* Returns the reference of a stage. A plan begins when the next input acts, after the delay. */
static const ctl_real *reference_at(const ctl_tracking *tracking, int stage) {
  int steps = CTL_DELAY + stage;
  return steps < tracking->remaining ? &tracking->preview[steps * CTL_REFERENCES]
                                     : tracking->last_reference;
}

/*
 * Goes back over one stage of the best response to a preview, limits aside, and writes its move.
 * With the target (zs, vs) of the stage, measured from the optimum's steady state:
 *
 *   c_k      = (R + B'SB)^-1 (B' lambda_(k+1) + R vs)
 *   lambda_k = (A + B K_f)' lambda_(k+1) + Q zs + K_f' R vs
 */
static void step_back(const ctl_real *change, ctl_real *costate, ctl_real *move) {
  ctl_real after[CTL_PLANNED];
  copy(costate, CTL_PLANNED, after);
  combine(ctl_model.move_effect, CTL_PLANNED, CTL_INPUTS, after, move);
  add_combination(ctl_target.on_move, CTL_STEADY, CTL_INPUTS, change, move);
  combine(ctl_model.loop, CTL_PLANNED, CTL_PLANNED, after, costate);
  add_combination(ctl_target.on_costate, CTL_STEADY, CTL_PLANNED, change, costate);
}

/* Writes the target of a stage, measured from the optimum's steady state. */
static void find_change(ctl_workspace *w, const ctl_real *center, int stage, ctl_real *change) {
  const ctl_real *base = w->problem.optimum.steady;
  copy(base, CTL_STEADY, change);
  ctl_target_find(w, center, reference_at(&w->tracking, stage), change);
  add_scaled(-1, base, CTL_STEADY, change);
}

static void follow_preview(ctl_workspace *w, const ctl_real *center) {
  ctl_tracking *tracking = &w->tracking;
  ctl_plan *optimum = &w->problem.optimum;
  int seen = later(0, earlier(CTL_LOOKAHEAD, tracking->remaining - CTL_DELAY));
  int stages = earlier(seen, CTL_HORIZON);
  ctl_real change[CTL_STEADY];
  ctl_real costate[CTL_PLANNED];
  ctl_real unused_move[CTL_INPUTS];
  ctl_target_find(w, center, reference_at(tracking, stages), optimum->steady);
  find_change(w, center, seen, change);
  combine(ctl_target.on_end, CTL_STEADY, CTL_PLANNED, change, costate);
  for (int k = seen - 1; k >= 0; k--) {
    if (memcmp(reference_at(tracking, k), reference_at(tracking, k + 1),
               sizeof tracking->last_reference) != 0) {
      find_change(w, center, k, change);
    }
    step_back(change, costate, k < stages ? &optimum->moves[k * CTL_STRIDE] : unused_move);
  }
  optimum->length = stages * CTL_STRIDE;
  /* A response begins at rest on the present target. */
  for (int i = 0; i < CTL_PLANNED; i++) {
    const ctl_real *row = ctl_model.steady[i];
    tracking->next_response[i] = tracking->responding
                                     ? tracking->response[i] - dot(row, optimum->steady, CTL_STEADY)
                                     : dot(row, change, CTL_STEADY);
    optimum->deviation[i] += tracking->next_response[i];
  }
  ctl_advance(tracking->next_response, ctl_plan_move(optimum, 0));
  add_product(1, ctl_model.steady, CTL_PLANNED, CTL_STEADY, optimum->steady,
              tracking->next_response);
}

/* Moves the estimate of a constant disturbance towards the innovation of this step. */
void ctl_tracking_observe(ctl_workspace *w) {
  ctl_tracking *tracking = &w->tracking;
  if (!w->estimator.has_innovation) {
    return;
  }
  for (int j = 0; j < CTL_MEASUREMENTS; j++) {
    ctl_real known = tracking->filtering ? tracking->filtered[j]
                                         : ctl_expected_innovation(design_of(w, newest(w)), j);
    tracking->filtered[j] = known + FILTER_GAIN * (w->estimator.innovation[j] - known);
  }
  tracking->filtering = true;
  tracking->is_current = false;
}

/* Adds the moves by which K, not K_f, answers the young part of the offset as it dies out. */
static void answer_by_tube_gain(const ctl_real *constants, ctl_plan *optimum) {
  ctl_real young[CTL_PLANNED] = {0};
  ctl_real next[CTL_PLANNED];
  ctl_plan_extend(optimum, CTL_SWITCH_STAGE);
  add_product(1, ctl_target.young_offset, CTL_PLANNED, CTL_CONSTANTS, constants, young);
  for (int stage = 0; stage < CTL_SWITCH_STAGE; stage++) {
    add_product(1, ctl_error.correction, CTL_INPUTS, CTL_PLANNED, young,
                &optimum->moves[stage * CTL_STRIDE]);
    for (int i = 0; i < CTL_PLANNED; i++) {
      next[i] = dot(ctl_error.loop[i], young, CTL_PLANNED) -
                dot(ctl_target.oldest_offset[i], constants, CTL_CONSTANTS);
    }
    copy(next, CTL_PLANNED, young);
  }
}

/* Fills in the optimum. Targets that the newest design admits lead to where that has a plan. */
void ctl_tracking_fill(ctl_workspace *w) {
  ctl_tracking *tracking = &w->tracking;
  if (tracking->is_current) {
    return;
  }
  const ctl_design *design = design_of(w, newest(w));
  ctl_plan *optimum = &w->problem.optimum;
  /* The disturbances beyond those that the tube is centred on. */
  ctl_real constants[CTL_MEASUREMENTS + CTL_LOADS] = {0};
  ctl_real center[CTL_PAIR];
  for (int j = 0; tracking->filtering && j < CTL_MEASUREMENTS; j++) {
    constants[j] = tracking->filtered[j] - ctl_expected_innovation(design, j);
  }
  for (int j = 0; !CTL_FORECAST && j < CTL_LOADS; j++) {
    constants[CTL_MEASUREMENTS + j] = w->history.measured[j] - ctl_measured.center[j];
  }
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    tracking->bound_shift[i] = ctl_steady_shift(w, design, i);
  }
  copy(design->center, CTL_PAIR, center);
  add_scaled(1, w->problem.affine.origin, CTL_PAIR, center);
  add_product(1, ctl_target.pair_offset, CTL_PAIR, CTL_CONSTANTS, constants, center);
  clear(optimum->deviation, CTL_PLANNED);
  add_product(1, ctl_target.start_offset, CTL_PLANNED, CTL_CONSTANTS, constants,
              optimum->deviation);
  optimum->length = 0;
  /* If no target is found, the last one stays. Prices may have moved the optimum since. */
  copy(tracking->target, CTL_STEADY, optimum->steady);
  if (tracking->previewing) {
    follow_preview(w, center);
  } else {
    ctl_target_find(w, center, tracking->last_reference, optimum->steady);
  }
  copy(optimum->steady, CTL_STEADY, tracking->target);
  if (CTL_CONSTANTS > 0) {
    answer_by_tube_gain(constants, optimum);
  }
  tracking->is_current = true;
}

/* Moves a preview and the response to it on by a step, and ends one that has faded. */
void ctl_tracking_finish_step(ctl_workspace *w) {
  ctl_tracking *tracking = &w->tracking;
  if (!tracking->previewing) {
    return;
  }
  copy(tracking->next_response, CTL_PLANNED, tracking->response);
  tracking->previewing = tracking->overtime <= CTL_FADING;
  tracking->responding = tracking->previewing;
  tracking->is_current = false;
  if (tracking->remaining > 0) {
    tracking->remaining--;
    tracking->preview += CTL_REFERENCES;
  } else {
    tracking->overtime++;
  }
}
