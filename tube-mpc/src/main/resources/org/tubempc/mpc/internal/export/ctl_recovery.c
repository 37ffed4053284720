/*
 * The input for a state from which no plan exists. It plans from that very state, without a
 * terminal set, and keeps each limit for every disturbance for as long as the horizon looks.
 *
 * If that is impossible, limits give way one at a time: first those that the state is beyond, then
 * the one with the largest part in each contradiction. Those are violated least, and the others
 * are still kept. An input's limit gives way last, and only if the schedule narrows it. Soft
 * limits and the models' error are ignored.
 *
 * The variables are the slacks and then the moves. A row is stage * CTL_LIMITS + limit.
 */
#include "ctl_private.h"

/* An output has one slack for each block of stages, and at most so many blocks. */
#define MOST_BLOCKS 40

/* The outputs that give way share the slacks: one for each block of stages, longer further on. */
static void share_slacks(ctl_recovery *recovery) {
  int sharing = 0;
  for (int output = 0; output < CTL_OUTPUTS; output++) {
    int lower = ctl_limits.lower_of[output];
    recovery->first_slack[output] = sharing;
    sharing += recovery->yielding[ctl_limits.upper_of[output]] ||
               (lower != NONE && recovery->yielding[lower]);
  }
  int blocks = earlier(earlier(CTL_RECOVERY_STAGES, MOST_BLOCKS), CTL_SLACKS / later(1, sharing));
  for (int output = 0; output < CTL_OUTPUTS; output++) {
    recovery->first_slack[output] *= blocks;
  }
  for (int k = 0; k < CTL_RECOVERY_STAGES; k++) {
    recovery->block[k] = earlier(k, (int)(blocks * root((ctl_real)k / CTL_RECOVERY_STAGES)));
  }
  for (int first = 0, end = 0; first < CTL_RECOVERY_STAGES; first = end) {
    while (end < CTL_RECOVERY_STAGES && recovery->block[end] == recovery->block[first]) {
      end++;
    }
    for (int k = first; k < end; k++) {
      recovery->block_weight[k] = 1 / root(end - first);
    }
  }
}

static int slack_of(const ctl_recovery *recovery, int output, int stage) {
  return recovery->first_slack[output] + recovery->block[stage];
}

/* Returns the room that a slack of 1 gives. */
static ctl_real slack_gain(const ctl_recovery *recovery, int output, int stage) {
  return ctl_early.slack_gain[output] * recovery->block_weight[stage];
}

/* Writes how much of the tube's reach along a limit the disturbances before each stage leave. */
static void find_unused(const ctl_design *design, int limit, ctl_real *unused) {
  int first = limit * CTL_EARLY_STAGES;
  if (CTL_OTHER_SET && !design->disturbance.is_box) {
    copy(&ctl_early.first_unused[first], CTL_EARLY_STAGES, unused);
    return;
  }
  ctl_real direction[CTL_ERRORS];
  unused[0] = fabs(design->reach[limit]);
  copy(ctl_limits.on_error[limit], CTL_ERRORS, direction);
  for (int stage = 1; stage < CTL_EARLY_STAGES; stage++) {
    ctl_real row[CTL_STATES];
    ctl_real next[CTL_ERRORS];
    combine(ctl_error.entry, CTL_ERRORS, CTL_STATES, direction, row);
    combine(ctl_error.loop, CTL_ERRORS, CTL_ERRORS, direction, next);
    copy(next, CTL_ERRORS, direction);
    ctl_real growth = ctl_spread(&design->disturbance, row) +
                      (CTL_RESIDUAL ? ctl_early.of_residual[first + stage] : 0);
    unused[stage] = larger(0, unused[stage - 1] - growth);
  }
}

static ctl_real firm_offset(const ctl_workspace *w, int stage, int limit) {
  return (stage < CTL_EARLY_STAGES ? w->recovery.unused[limit][stage] : 0) +
         ctl_schedule_offset(&w->problem, stage, limit);
}

/* Returns how much more than in the long run a limit allows at a stage, its slack included. */
static ctl_real offset(const ctl_workspace *w, int stage, int limit) {
  const ctl_recovery *recovery = &w->recovery;
  if (limit >= CTL_FIRST_ON_MODEL || (stage == 0 && ctl_limits.is_on_state_alone[limit])) {
    return HUGE_VAL;
  }
  int output = ctl_limits.output[limit];
  ctl_real slack = recovery->yielding[limit] ? w->qp.y[slack_of(recovery, output, stage)] : 0;
  return firm_offset(w, stage, limit) + slack_gain(recovery, output, stage) * slack;
}

static int violated_row(void *problem, ctl_real distance) {
  ctl_workspace *w = problem;
  ctl_trajectory iterate = {w->recovery.deviation, offset, CTL_SLACKS, w->problem.scheduled_stages,
                            w->recovery.stages};
  return ctl_scan_stages(w, &iterate, distance).row;
}

/* A row that the moves all but miss stays short, so that the solver takes it for one they miss. */
static ctl_real row_scale(const ctl_recovery *recovery, int output, int stage) {
  ctl_real moves = ctl_early.move_length[output][stage];
  ctl_real gain = slack_gain(recovery, output, stage);
  return inverse_root(moves * moves + gain * gain);
}

static int write_normal(const void *problem, int row, ctl_real *out) {
  const ctl_recovery *recovery = &((const ctl_workspace *)problem)->recovery;
  int stage = row / CTL_LIMITS;
  int limit = row % CTL_LIMITS;
  int output = ctl_limits.output[limit];
  ctl_real scale = row_scale(recovery, output, stage);
  clear(out, CTL_SLACKS);
  if (recovery->yielding[limit]) {
    out[slack_of(recovery, output, stage)] = -scale * slack_gain(recovery, output, stage);
  }
  return CTL_SLACKS + ctl_response_to_moves(output, stage, CTL_RECOVERY_STAGES,
                                            ctl_limits.sign[limit] * scale, &out[CTL_SLACKS]);
}

static ctl_real bound_of(const void *problem, int row) {
  const ctl_workspace *w = problem;
  const ctl_recovery *recovery = &w->recovery;
  int stage = row / CTL_LIMITS;
  int limit = row % CTL_LIMITS;
  int output = ctl_limits.output[limit];
  ctl_real response[CTL_PLANNED];
  ctl_response_to_start(output, stage, response);
  ctl_real drift =
      dot(response, recovery->deviation, CTL_PLANNED) + ctl_response_to_affine(w, output, stage);
  return (recovery->bound[limit] + firm_offset(w, stage, limit) - ctl_limits.sign[limit] * drift) *
         row_scale(recovery, output, stage);
}

static bool is_clearly_beyond(const ctl_problem *problem, int limit) {
  ctl_real excess = dot(ctl_limits.on_state[limit], problem->state, CTL_PLANNED) +
                    dot(ctl_limits.on_state[limit], problem->affine.origin, CTL_PLANNED) -
                    ctl_limits.bound[limit];
  return ctl_limits.is_on_state_alone[limit] &&
         excess > larger(ctl_limits.rounding[limit], TOL_LIMIT * ctl_limits.size[limit]);
}

/*
 * A loop can come to rest on a limit, where it has no plan, since every way to an admissible steady
 * state leads outside. So a prolonged recovery keeps twice the reserve of a steady state.
 */
static ctl_real long_run_bound(const ctl_workspace *w, int limit) {
  ctl_real bound = w->problem.bound[limit];
  bool prolonged = w->steps_without_plan > CTL_LONGEST_WAIT && !ctl_limits.is_on_input_alone[limit];
  return CTL_MOVABLE && prolonged ? bound - 2 * (bound - w->problem.steady_bound[limit]) : bound;
}

/* Returns how far a schedule and a forecast put a plan beyond a limit, even from its target. */
static ctl_real excess_at_target(const ctl_workspace *w, int limit) {
  const ctl_problem *problem = &w->problem;
  int last = later(problem->scheduled_stages, problem->affine.stages);
  ctl_real most = 0;
  for (int k = 0; problem->is_varying && limit < CTL_FIRST_ON_MODEL && k <= last; k++) {
    ctl_real drift =
        ctl_limits.sign[limit] * ctl_response_to_affine(w, ctl_limits.output[limit], k);
    most = larger(most, drift - w->recovery.bound[limit] - ctl_schedule_offset(problem, k, limit));
  }
  return most;
}

static void pose(ctl_workspace *w) {
  ctl_recovery *recovery = &w->recovery;
  const ctl_design *design = active_design(w);
  ctl_real target[CTL_PAD(CTL_STEADY)] = {0};
  ctl_real allowed[CTL_LIMITS];
  ctl_real unlimited[CTL_INPUTS] = {0};
  ctl_real level = 0;
  copy(w->tracking.target, CTL_STEADY - CTL_SCALES, target);
  for (int i = 0; i < CTL_PLANNED; i++) {
    recovery->deviation[i] = w->problem.state[i] - design->error_center[i] -
                             dot(ctl_model.steady[i], target, CTL_STEADY);
  }
  add_product(1, ctl_model.gain, CTL_INPUTS, CTL_PLANNED, recovery->deviation, unlimited);
  ctl_bring_within_sight(unlimited, recovery->deviation, CTL_PLANNED);
  for (int i = 0; i < CTL_LIMITS; i++) {
    recovery->bound[i] = long_run_bound(w, i) - dot(ctl_limits.on_steady[i], target, CTL_STEADY);
    allowed[i] = HUGE_VAL;
    level = larger(level, (design->width[i] + excess_at_target(w, i)) / ctl_limits.cost_reach[i]);
  }
  for (int i = 0; i < CTL_FIRST_ON_MODEL; i++) {
    if (!recovery->unused_is_current) {
      find_unused(design, i, recovery->unused[i]);
    }
    allowed[i] = long_run_bound(w, i) + TOL_SOLVED * ctl_limits.size[i] + ctl_limits.rounding[i];
    /* A search that ran out of iterations keeps what has given way. */
    recovery->yielding[i] =
        (recovery->unfinished && recovery->yielding[i]) || is_clearly_beyond(&w->problem, i);
  }
  recovery->unused_is_current = true;
  level += root(ctl_squared_cost(recovery->deviation));
  ctl_qp_center(&w->qp, 0, TOL_FARTHEST_RECOVERY * level);
  ctl_set_ranges(&w->scan, allowed, target);
}

static bool is_narrowed(const ctl_look_ahead *ahead, int limit) {
  bool narrowed = false;
  for (int row = 0; row < CTL_HORIZON; row++) {
    narrowed = narrowed || ctl_narrowing(ahead, limit, row) > 0;
  }
  return narrowed;
}

/* Returns the limit with the largest part in a contradiction, of those that may yet give way. */
static int weightiest_firm_limit(const ctl_workspace *w, bool among_scheduled) {
  const ctl_qp *qp = &w->qp;
  const ctl_working_set *active = &qp->active;
  bool too_far = qp->entering == NONE;
  int culprit = NONE;
  ctl_real weightiest = TOL_SMALLEST_PART;
  for (int k = 0; k < (too_far ? active->size : active->size + 1); k++) {
    int limit = (k == active->size ? qp->entering : active->row[k]) % CTL_LIMITS;
    ctl_real weight = 1;
    if (k < active->size) {
      weight = too_far ? active->multiplier[k] / qp->farthest : -active->combination[k];
    }
    bool able =
        among_scheduled ? is_narrowed(&w->look_ahead, limit) : !ctl_limits.is_on_input_alone[limit];
    if (!w->recovery.yielding[limit] && able && weight > weightiest) {
      weightiest = weight;
      culprit = limit;
    }
  }
  return culprit;
}

static void shift_guess(ctl_row_list *guess) {
  for (int k = 0; k < guess->count; k++) {
    int row = guess->row[k] - CTL_LIMITS;
    bool exists = row >= CTL_LIMITS || (row >= 0 && !ctl_limits.is_on_state_alone[row]);
    guess->row[k] = exists ? row : NONE;
  }
}

/* Returns whether the solver holds moves to use: the best, or those it had come to. */
static bool solve(ctl_workspace *w, int budget) {
  ctl_recovery *recovery = &w->recovery;
  ctl_rows rows = {w, violated_row, write_normal, bound_of, NULL};
  for (recovery->stages = CTL_RECOVERY_STAGES; recovery->stages > 0;) {
    share_slacks(recovery);
    ctl_factors_clear(&w->qp.active);
    ctl_outcome outcome = ctl_qp_solve(&w->qp, &rows, &recovery->guess, budget);
    budget -= w->qp.iterations;
    recovery->unfinished = outcome == QP_OUT_OF_ITERATIONS;
    ctl_qp_save_rows(&w->qp, &recovery->guess);
    if (outcome == QP_OPTIMAL) {
      /* The slacks make the solution thousands of times as long as its first move. */
      ctl_qp_polish(&w->qp, &rows);
    }
    if (outcome == QP_OPTIMAL || outcome == QP_OUT_OF_ITERATIONS) {
      shift_guess(&recovery->guess);
      return true;
    }
    int culprit = outcome == QP_INFEASIBLE ? weightiest_firm_limit(w, false) : NONE;
    if (outcome == QP_INFEASIBLE && culprit == NONE) {
      culprit = weightiest_firm_limit(w, true);
    }
    if (culprit != NONE) {
      recovery->yielding[culprit] = true;
    } else {
      /* Where the input is too weak to hold an unstable plant, far stages drown the near ones. */
      recovery->guess.count = 0;
      recovery->stages /= 2;
    }
  }
  return false;
}

/* Writes that input, measured from the origin. */
void ctl_recover(ctl_workspace *w, int budget, ctl_real *u) {
  pose(w);
  bool solved = solve(w, budget);
  ctl_factors_clear(&w->qp.active);
  copy(&active_design(w)->center[CTL_STATES], CTL_INPUTS, u);
  add_product(1, &ctl_model.steady[CTL_STATES], CTL_INPUTS, CTL_STEADY, w->tracking.target, u);
  ctl_real change[CTL_INPUTS] = {0};
  if (solved) {
    add_product(1, ctl_model.move_map, CTL_INPUTS, CTL_INPUTS, &w->qp.y[CTL_SLACKS], change);
  }
#if WITH_LIMITED
  w->recovery.was_cut_short =
      w->recovery.unfinished || (w->recovery.was_cut_short && w->steps_without_plan > 1);
  if (w->recovery.was_cut_short && !ctl_clipped_lqr_allows(w, change, u)) {
    clear(change, CTL_INPUTS);
  }
#endif
  add_product(1, ctl_model.gain, CTL_INPUTS, CTL_PLANNED, w->recovery.deviation, u);
  add_scaled(1, change, CTL_INPUTS, u);
}
