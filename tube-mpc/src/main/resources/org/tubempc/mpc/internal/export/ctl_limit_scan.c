/*
 * The places to look for a limit that the solver's variables violate. Each returns a row of the QP,
 * or NONE.
 */
#include "ctl_private.h"

/* A listed row still leads while it has this share of the violation that it was listed with. */
#define STILL_LEADING 0.5

/* Returns how much more than in the long run the present variables may take of a limit at a stage.
 */
static ctl_real offset(const ctl_workspace *w, int stage, int limit) {
  return ctl_solver_offset(w, stage, limit) +
         ctl_unused_by_models(stage, limit, w->candidate.steady);
}

/* Returns the worst limit on the steady state, or else scans the stages and writes that answer. */
int ctl_worst_limit(ctl_workspace *w, ctl_real threshold, ctl_violation *on_stages) {
  const ctl_solver *solver = &w->solver;
  int found = NONE;
  for (int i = 0; i < STEADY_ROWS; i++) {
    /* These rows only keep room for the terminal set, so half that room is tolerance enough. */
    ctl_real slack = smaller(w->problem.tolerance[i] + ctl_limits.rounding[i],
                             (solver->bound[i] - solver->steady_bound[i]) / 2);
    ctl_real value = dot(ctl_limits.on_steady[i], w->candidate.steady, CTL_STEADY);
    ctl_real violation = (value - solver->steady_bound[i] - slack) * ctl_limits.steady_scale[i];
    if (violation > threshold) {
      threshold = violation;
      found = FIRST_STEADY_ROW + i;
    }
  }
  if (found != NONE) {
    return found;
  }
  ctl_trajectory iterate = {w->candidate.deviation, offset, FIRST_MOVE, w->problem.irregular_stages,
                            INT_MAX};
  *on_stages = ctl_scan_stages(w, &iterate, threshold);
  return on_stages->row == NONE ? NONE : FIRST_STAGE_ROW + on_stages->row;
}

/* Returns the value of an output at a tabulated stage. */
static ctl_real value_of(const ctl_workspace *w, int stage, int output) {
  const ctl_real *to_moves = &ctl_responses.to_moves[output][(CTL_DEPTH - 1 - stage) * CTL_STRIDE];
  int moves = earlier(w->qp.length - FIRST_MOVE, (stage + 1) * CTL_STRIDE);
  return dot(ctl_responses.to_start[output][stage], w->candidate.deviation, CTL_PLANNED) +
         dot(to_moves, &w->qp.y[FIRST_MOVE], moves) + ctl_response_to_affine(w, output, stage);
}

static ctl_real violation_of(const ctl_workspace *w, int stage, int limit, ctl_real value) {
  int output = ctl_limits.output[limit];
  ctl_real beyond =
      ctl_limits.sign[limit] > 0 ? value - w->scan.most[output] : w->scan.least[output] - value;
  return (beyond - offset(w, stage, limit)) * inverse_length(output, stage);
}

static int worst_listed(const ctl_scan *scan, ctl_real threshold) {
  int worst = NONE;
  for (int k = 0; k < scan->listed; k++) {
    if (scan->listed_violation[k] > threshold) {
      threshold = scan->listed_violation[k];
      worst = k;
    }
  }
  return worst;
}

/* A scan costs as much as measuring dozens of rows, so several are taken off its shortlist. */
int ctl_listed_limit(ctl_workspace *w, ctl_real threshold) {
  ctl_scan *scan = &w->scan;
  for (int k = worst_listed(scan, threshold); k != NONE; k = worst_listed(scan, threshold)) {
    int row = scan->listed_row[k];
    int stage = row / CTL_LIMITS;
    int limit = row % CTL_LIMITS;
    ctl_real violation =
        stage < CTL_DEPTH
            ? violation_of(w, stage, limit, value_of(w, stage, ctl_limits.output[limit]))
            : 0;
    if (violation > 0 && violation < STILL_LEADING * scan->listed_violation[k]) {
      scan->listed_violation[k] = violation;
      continue;
    }
    scan->listed--;
    scan->listed_row[k] = scan->listed_row[scan->listed];
    scan->listed_violation[k] = scan->listed_violation[scan->listed];
    if (violation > threshold) {
      return FIRST_STAGE_ROW + row;
    }
  }
  return NONE;
}

/* Returns the worst of the hard limits on one stage's input. */
int ctl_worst_on_input(const ctl_workspace *w, int stage, ctl_real threshold) {
  int found = NONE;
  for (int output = 0; stage < CTL_DEPTH && output < CTL_HARD_OUTPUTS; output++) {
    int limit = ctl_limits.upper_of[output];
    if (ctl_limits.is_on_state_alone[limit] || is_on_model(limit)) {
      continue;
    }
    ctl_real value = value_of(w, stage, output);
    int lower = ctl_limits.lower_of[output];
    if (lower != NONE &&
        value < w->scan.least[output] - ctl_schedule_offset(&w->problem, stage, lower)) {
      limit = lower;
    }
    ctl_real violation = violation_of(w, stage, limit, value);
    if (violation > threshold) {
      threshold = violation;
      found = FIRST_STAGE_ROW + stage * CTL_LIMITS + limit;
    }
  }
  return found;
}
