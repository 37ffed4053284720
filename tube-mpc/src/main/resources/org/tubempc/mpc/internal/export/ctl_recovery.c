/*
 * The input for a state from which no plan exists. It plans from that very state, without a
 * terminal set, and keeps each limit for every disturbance for as long as the horizon looks.
 * Written by tubempc export.
 *
 * If that is impossible, limits give way one at a time: first those that the state is beyond, then
 * the one with the largest part in each contradiction. Those are violated least, and the others
 * are still kept. The input's own limits never give way, and soft limits are ignored.
 *
 * The variables are the slacks and then the moves. A row is stage * CTL_LIMITS + limit.
 */
#include "ctl_private.h"

#define MOST_BLOCKS 40
#define SMALLEST_PART 1e-9

/* Variables this many times as large as the state leave the first move to rounding. */
#define FARTHEST 1e7

/* An input this many times as far as a limit would lose that limit to rounding. */
#define FARTHEST_INPUT 1e10

static bool is_inputs_own(int limit) {
  return ctl_limits.is_input[limit] || ctl_limits.is_rate[limit];
}

static bool output_yields(const ctl_recovery *recovery, int output) {
  int lower = ctl_outputs.lower_limit[output];
  return recovery->yielding[ctl_outputs.upper_limit[output]] ||
         (lower != NONE && recovery->yielding[lower]);
}

/* The outputs that give way share the slacks: one for each block of stages, longer further on. */
static void share_slacks(ctl_recovery *recovery) {
  int sharing = 0;
  for (int output = 0; output < CTL_OUTPUTS; output++) {
    recovery->first_slack[output] = sharing;
    sharing += output_yields(recovery, output);
  }
  int blocks = earlier(earlier(CTL_RECOVERY_STAGES, MOST_BLOCKS), CTL_SLACKS / later(1, sharing));
  for (int output = 0; output < CTL_OUTPUTS; output++) {
    recovery->first_slack[output] *= blocks;
  }
  for (int k = 0; k < CTL_RECOVERY_STAGES; k++) {
    recovery->block[k] = earlier(k, (int)(blocks * root((double)k / CTL_RECOVERY_STAGES)));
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
static double slack_gain(const ctl_recovery *recovery, int output, int stage) {
  return ctl_outputs.slack_gain[output] * recovery->block_weight[stage];
}

#if WITH_OBSERVER
/* An estimate is off from the start, so only the first input gets the tube's reach back. */
static void find_early_room(const ctl_design *design, int limit, double *room) {
  room[0] = fabs(design->reach[limit]);
}
#else
/* Writes how much of the tube's reach along a limit the pushes before each stage leave. */
static void find_early_room(const ctl_design *design, int limit, double *room) {
  double direction[CTL_ERRORS];
#if WITH_OTHER_SET
  if (!design->disturbance.is_box) {
    copy(ctl_limits.first_early_room[limit], CTL_EARLY_STAGES, room);
    return;
  }
#endif
  room[0] = fabs(design->reach[limit]);
  copy(ctl_limits.on_error[limit], CTL_ERRORS, direction);
  for (int stage = 1; stage < CTL_EARLY_STAGES; stage++) {
    double on_disturbance[CTL_STATES] = {0};
    double next[CTL_ERRORS] = {0};
    for (int i = 0; i < CTL_ERRORS; i++) {
      add_scaled(direction[i], ctl_error.entry[i], CTL_STATES, on_disturbance);
      add_scaled(direction[i], ctl_error.loop[i], CTL_ERRORS, next);
    }
    double push = ctl_spread(&design->disturbance, on_disturbance);
#if WITH_UNANSWERED_LOAD
    push += ctl_limits.early_load[limit][stage];
#endif
    room[stage] = larger(0, room[stage - 1] - push);
    copy(next, CTL_ERRORS, direction);
  }
}
#endif

static double early_room(const ctl_workspace *w, int stage, int limit) {
  return stage < CTL_EARLY_STAGES ? w->recovery.early_room[limit][stage] : 0;
}

static double relief(const ctl_workspace *w, int stage, int limit) {
  const ctl_recovery *recovery = &w->recovery;
  int output = ctl_limits.output[limit];
  if (stage == 0 && ctl_limits.is_on_state_alone[limit]) {
    return HUGE_VAL;
  }
  if (!recovery->yielding[limit]) {
    return early_room(w, stage, limit);
  }
  return early_room(w, stage, limit) +
         slack_gain(recovery, output, stage) * w->qp.y[slack_of(recovery, output, stage)];
}

static int violated_row(void *problem, const double *y, int length, double distance) {
  ctl_workspace *w = problem;
  ctl_rollout rollout = {.deviation = w->recovery.deviation,
                         .moves = &y[CTL_SLACKS],
                         .move_count = later(0, length - CTL_SLACKS),
                         .relief = relief,
                         .strict_stages = 0,
                         .end_stage = w->recovery.stages};
  ctl_rollout_scan(w, &rollout, distance);
  return w->corridor.row;
}

/* A row that the moves all but miss stays short, so that the solver takes it for one they miss. */
static double row_scale(const ctl_recovery *recovery, int output, int stage) {
  double moves = ctl_outputs.move_length[output][stage];
  double gain = slack_gain(recovery, output, stage);
  return inverse_root(moves * moves + gain * gain);
}

static int write_normal(const void *problem, int row, double *out) {
  const ctl_recovery *recovery = &((const ctl_workspace *)problem)->recovery;
  int stage = row / CTL_LIMITS;
  int limit = row % CTL_LIMITS;
  int output = ctl_limits.output[limit];
  double scale = row_scale(recovery, output, stage);
  clear(out, CTL_SLACKS);
  if (recovery->yielding[limit]) {
    out[slack_of(recovery, output, stage)] = -scale * slack_gain(recovery, output, stage);
  }
  return CTL_SLACKS + ctl_response_to_moves(output, stage, CTL_RECOVERY_STAGES,
                                            ctl_limits.sign[limit] * scale, &out[CTL_SLACKS]);
}

static double bound_of(const void *problem, int row) {
  const ctl_workspace *w = problem;
  double scratch[CTL_PLANNED];
  int stage = row / CTL_LIMITS;
  int limit = row % CTL_LIMITS;
  int output = ctl_limits.output[limit];
  const double *to_start = ctl_response_to_start(output, stage, scratch);
  double drift = ctl_limits.sign[limit] * dot(to_start, w->recovery.deviation, CTL_PLANNED);
  return (w->recovery.aim[limit] + early_room(w, stage, limit) - drift) *
         row_scale(&w->recovery, output, stage);
}

static bool is_clearly_beyond(const double *state, int limit) {
  double excess = dot(ctl_limits.on_state[limit], state, CTL_PLANNED) - ctl_limits.bound[limit];
  return ctl_limits.is_on_state_alone[limit] &&
         excess > larger(ctl_limits.rounding[limit], LIMIT_TOLERANCE * ctl_limits.size[limit]);
}

/* Shrinks x by as much as it takes for an input u to tell its own limits apart. */
void ctl_come_closer(const double *u, double *x, int length) {
  double share = 1;
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    double farthest = FARTHEST_INPUT * larger(ctl_limits.size[i], ctl_limits.cost_reach[i]);
    double value = dot(ctl_limits.on_input[i], u, CTL_INPUTS);
    if (is_inputs_own(i) && share * value > farthest) {
      share = farthest / value;
    }
  }
  for (int j = 0; j < length; j++) {
    x[j] *= share;
  }
}

static void write_unlimited_input(const double *deviation, double *u) {
  for (int j = 0; j < CTL_INPUTS; j++) {
    u[j] = dot(ctl_model.gain[j], deviation, CTL_PLANNED);
  }
}

static void pose(ctl_workspace *w) {
  ctl_recovery *recovery = &w->recovery;
  const ctl_design *design = active_design(w);
  double allowed[CTL_LIMITS];
  double unlimited[CTL_INPUTS];
  double level = 0;
  for (int i = 0; i < CTL_PLANNED; i++) {
    recovery->deviation[i] = w->state[i] - design->error_center[i];
#if WITH_TRACKING
    recovery->deviation[i] -= dot(ctl_steady.pair[i], w->aim.steady, CTL_STEADY);
#endif
  }
  write_unlimited_input(recovery->deviation, unlimited);
  ctl_come_closer(unlimited, recovery->deviation, CTL_PLANNED);
  for (int i = 0; i < CTL_LIMITS; i++) {
    recovery->aim[i] = design->tightened[i];
#if WITH_TRACKING
    recovery->aim[i] -= dot(ctl_limits.on_steady[i], w->aim.steady, CTL_STEADY);
#endif
    allowed[i] = HUGE_VAL;
    level = larger(level, design->width[i] / ctl_limits.cost_reach[i]);
  }
  for (int i = 0; !recovery->room_is_current && i < CTL_HARD_LIMITS; i++) {
    find_early_room(design, i, recovery->early_room[i]);
  }
  recovery->room_is_current = true;
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    allowed[i] = recovery->aim[i] + SOLVED * ctl_limits.size[i] + ctl_limits.rounding[i];
    /* A search that ran out of iterations keeps what has given way. */
    recovery->yielding[i] =
        (recovery->unfinished && recovery->yielding[i]) || is_clearly_beyond(w->state, i);
  }
  ctl_qp_center(&w->qp, 0, FARTHEST * (root(squared_cost(recovery->deviation)) + level));
  ctl_corridor_set(&w->corridor, allowed);
}

/* Returns the limit with the largest part in a contradiction, of those that may yet give way. */
static int weightiest_firm_limit(const ctl_recovery *recovery, const ctl_qp *qp) {
  const ctl_working_set *active = &qp->active;
  bool too_far = qp->entering == NONE;
  int culprit = NONE;
  double weightiest = SMALLEST_PART;
  for (int k = 0; k < (too_far ? active->size : active->size + 1); k++) {
    int limit = (k == active->size ? qp->entering : active->row[k]) % CTL_LIMITS;
    double weight = 1;
    if (k < active->size) {
      weight = too_far ? active->multiplier[k] / qp->farthest : -active->combination[k];
    }
    if (!recovery->yielding[limit] && !is_inputs_own(limit) && weight > weightiest) {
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
    recovery->unfinished = outcome == QP_UNFINISHED;
    ctl_qp_save_rows(&w->qp, &recovery->guess);
    if (outcome == QP_SOLVED) {
      /* The slacks make the solution thousands of times as long as its first move. */
      ctl_qp_polish(&w->qp, &rows);
    }
    if (outcome == QP_SOLVED || outcome == QP_UNFINISHED) {
      shift_guess(&recovery->guess);
      return true;
    }
    int culprit = outcome == QP_INFEASIBLE ? weightiest_firm_limit(recovery, &w->qp) : NONE;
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
void ctl_recover(ctl_workspace *w, int budget, double *u) {
  pose(w);
  bool solved = solve(w, budget);
  ctl_factors_clear(&w->qp.active);
  write_unlimited_input(w->recovery.deviation, u);
  for (int j = 0; j < CTL_INPUTS; j++) {
    u[j] += active_design(w)->center[CTL_STATES + j];
#if WITH_TRACKING
    u[j] += dot(ctl_steady.pair[CTL_STATES + j], w->aim.steady, CTL_STEADY);
#endif
    if (solved) {
      u[j] += dot(ctl_model.move_map[j], &w->qp.y[CTL_SLACKS], CTL_INPUTS);
    }
  }
}
