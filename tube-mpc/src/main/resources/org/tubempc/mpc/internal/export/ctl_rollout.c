/*
 * What a plan does to the limits. A rollout follows it past its last move to the end of time, which
 * is the test for the terminal set: it scans stretches of doubling length, until a Lyapunov
 * function shows that no later stage can leave the corridor. Written by tubempc export.
 */
#include "ctl_private.h"

#define BLOCK (1 << CTL_BLOCK_POWER)
#define MOST_LISTED ((int)(sizeof((ctl_corridor *)NULL)->listed_row / sizeof(int)))

/* A scan that takes more blocks than this gives up, and the plan counts as unproved. */
#define MOST_BLOCKS 20000

/* Rows are numbered by stage and limit. */
#define LAST_STAGE (INT_MAX / 4 / CTL_LIMITS)

/* In stretches of 2^p stages from this p on, what moves too slowly to reach a limit is skipped. */
#define FIRST_SKIPPING_POWER 9

typedef struct {
  const ctl_workspace *w;
  const ctl_rollout *rollout;
  ctl_corridor *corridor;
  double deviation[CTL_PLANNED];
  double last[CTL_PLANNED + CTL_STAGE_ROWS]; /* the deviation before it, and what that led to */
  int stage;
  int end_stage;
  int blocks;
} scan;

/* Sets the range of each output from the most that each limit's deviation may be. */
void ctl_corridor_set(ctl_corridor *corridor, const double *allowed) {
  for (int output = 0; output < CTL_OUTPUTS; output++) {
    int lower = ctl_outputs.lower_limit[output];
    corridor->most[output] = allowed[ctl_outputs.upper_limit[output]];
    corridor->least[output] = lower == NONE ? -HUGE_VAL : -allowed[lower];
  }
}

static void shortlist(ctl_corridor *corridor, int row, double violation) {
  if (corridor->listed < MOST_LISTED) {
    corridor->listed_row[corridor->listed] = row;
    corridor->listed_violation[corridor->listed++] = violation;
  }
}

static void note(scan *s, int output, int limit, double beyond) {
  ctl_corridor *corridor = s->corridor;
  if (s->stage >= s->end_stage) {
    return;
  }
  double excess = beyond - s->rollout->relief(s->w, s->stage, limit);
  if (excess <= 0) {
    return;
  }
  corridor->clean = false;
  double violation = excess * inverse_length(output, s->stage);
  int row = s->stage * CTL_LIMITS + limit;
  if (violation > corridor->worst) {
    if (corridor->row != NONE) {
      shortlist(corridor, corridor->row, corridor->worst);
    }
    corridor->worst = violation;
    corridor->row = row;
    /* Rows within the horizon go first, so that a conflict among them is found as such. */
    if (s->stage < CTL_HORIZON && s->end_stage == INT_MAX) {
      s->end_stage = CTL_HORIZON;
    }
  } else {
    shortlist(corridor, row, violation);
  }
}

static void inspect(scan *s) {
  const ctl_corridor *corridor = s->corridor;
  for (int output = 0; output < CTL_OUTPUTS; output++) {
    double value = s->last[ctl_outputs.place[output]];
#if WITH_GROWING && WITH_OBSERVER
    bool strict = s->stage < s->rollout->strict_stages;
    if (!(value <= corridor->most[output]) || strict) {
#else
    if (!(value <= corridor->most[output])) {
#endif
      note(s, output, ctl_outputs.upper_limit[output], value - corridor->most[output]);
    }
#if WITH_GROWING && WITH_OBSERVER
    if (value < corridor->least[output] || (strict && ctl_outputs.lower_limit[output] != NONE)) {
#else
    if (value < corridor->least[output]) {
#endif
      note(s, output, ctl_outputs.lower_limit[output], corridor->least[output] - value);
    }
  }
}

static void scan_block(scan *s) {
  for (int end = s->stage + BLOCK; s->stage < end && s->stage < s->end_stage; s->stage++) {
    double after[CTL_STAGE_ROWS];
    combine(ctl_outputs.stage, CTL_STAGE_ROWS, CTL_PLANNED, s->deviation, after);
    if (s->stage < s->rollout->move_count / CTL_STRIDE) {
      add_combination(&ctl_outputs.stage[CTL_PLANNED * CTL_STAGE_ROWS], CTL_STAGE_ROWS, CTL_STRIDE,
                      &s->rollout->moves[s->stage * CTL_STRIDE], after);
    }
    copy(s->deviation, CTL_PLANNED, s->last);
    copy(after, CTL_STAGE_ROWS, &s->last[CTL_PLANNED]);
    copy(after, CTL_PLANNED, s->deviation);
    inspect(s);
  }
}

static double tail_norm(const double *deviation) {
  double sum = 0;
  for (int i = 0; i < CTL_PLANNED; i++) {
    double entry = dot(ctl_tail.root[i], deviation, CTL_PLANNED);
    sum += entry * entry;
  }
  return root(sum);
}

/* Returns the norm of the change in one stage, which also never grows. */
static double tail_drift(const double *deviation) {
  double change[CTL_PLANNED];
  for (int i = 0; i < CTL_PLANNED; i++) {
    change[i] = dot(ctl_model.loop[i], deviation, CTL_PLANNED) - deviation[i];
  }
  return tail_norm(change);
}

#if WITH_SOFT
/* Returns how many of the outputs have a range at a stage, or at any after it. */
static int outputs_from(int stage) {
  return stage < CTL_HORIZON ? CTL_OUTPUTS : CTL_HARD_OUTPUTS;
}

#endif
static bool stays_inside(const ctl_corridor *corridor, int outputs, const double *reach,
                         double size) {
  for (int output = 0; output < outputs; output++) {
    double most = reach[output] * size;
    if (!(most <= corridor->most[output] && -most >= corridor->least[output])) {
      return false;
    }
  }
  return true;
}

/* Skips as many stages as it can before an output could reach the side of the corridor. */
static void skip(scan *s, int outputs, const double *reach, double drift, int most) {
  double safe = most;
  for (int output = 0; output < outputs; output++) {
    double value = s->last[ctl_outputs.place[output]];
    double room = smaller(s->corridor->most[output] - value, value - s->corridor->least[output]);
    safe = smaller(room > 0 ? room / (reach[output] * drift) : 0, safe);
  }
  if (safe >= BLOCK) {
    double before[CTL_PLANNED];
    int p = 0;
    while (p + 1 < CTL_POWERS && (int)safe >> (p + 1) > 0) {
      p++;
    }
    copy(s->deviation, CTL_PLANNED, before);
    for (int i = 0; i < CTL_PLANNED; i++) {
      s->deviation[i] = dot(ctl_outputs.power[p][i], before, CTL_PLANNED);
    }
    s->stage += 1 << p;
  }
}

/* Returns whether the steady state itself is outside, so that an endless scan cannot end. */
static bool is_hopeless(const scan *s) {
  return s->end_stage == INT_MAX &&
         !stays_inside(s->corridor, CTL_HARD_OUTPUTS, ctl_tail.reach_now, 0);
}

/*
 * Scans 2^p stages, and returns whether the scan must go on. The drift is that at the start of the
 * stretch before, which was half as long.
 */
static bool scan_stretch(scan *s, int p, double drift) {
  for (int end = s->stage + (1 << p); s->stage < end;) {
    int known = s->corridor->row;
    if (++s->blocks > MOST_BLOCKS || s->stage > LAST_STAGE || (s->blocks == 2 && is_hopeless(s))) {
      s->corridor->clean = false;
      return false;
    }
    scan_block(s);
    /* Once a row is found, the scan goes on only while the violations get worse. */
    if ((known != NONE && s->corridor->row == known) || s->stage >= s->end_stage) {
      return false;
    }
    if (p > 0 && drift < HUGE_VAL) {
      int left = earlier(end, LAST_STAGE) - s->stage;
#if WITH_SOFT
      skip(s, outputs_from(s->stage), ctl_tail.reach_after[p - 1], drift, left);
#else
      skip(s, CTL_OUTPUTS, ctl_tail.reach_after[p - 1], drift, left);
#endif
    }
  }
  return true;
}

static bool is_settled(const scan *s, const double *reach, double size) {
#if WITH_SOFT
  return stays_inside(s->corridor, outputs_from(s->stage), reach, size);
#else
  return stays_inside(s->corridor, CTL_OUTPUTS, reach, size);
#endif
}

static void scan_tail(scan *s) {
  double drift = HUGE_VAL;
  for (int p = CTL_BLOCK_POWER; s->stage < s->end_stage; p = earlier(p + 1, CTL_POWERS - 1)) {
    double size = tail_norm(s->deviation);
    if (is_settled(s, ctl_tail.reach_now, size)) {
      return;
    }
    double last_drift = drift;
    bool may_skip = p + 1 >= FIRST_SKIPPING_POWER && p + 1 < CTL_POWERS;
    drift = may_skip ? tail_drift(s->deviation) : HUGE_VAL;
    if (!scan_stretch(s, p, last_drift) || is_settled(s, ctl_tail.reach_after[p], size)) {
      return;
    }
  }
}

/* Leaves in the corridor the rows that a plan violates by more than a distance. */
void ctl_rollout_scan(ctl_workspace *w, const ctl_rollout *rollout, double distance) {
  scan s = {w, rollout, &w->corridor, {0}, {0}, 0, rollout->end_stage, 0};
  int planned_stages = later(rollout->move_count / CTL_STRIDE, rollout->strict_stages);
  w->corridor.worst = distance;
  w->corridor.row = NONE;
  w->corridor.clean = true;
  w->corridor.listed = 0;
  copy(rollout->deviation, CTL_PLANNED, s.deviation);
  while (s.stage < planned_stages && s.stage < s.end_stage) {
    scan_block(&s);
  }
  scan_tail(&s);
}

/* Moves a deviation on by one stage. The move may be null. */
void ctl_advance(double *deviation, const double *move) {
  double before[CTL_PLANNED];
  copy(deviation, CTL_PLANNED, before);
  for (int i = 0; i < CTL_PLANNED; i++) {
    deviation[i] = dot(ctl_model.loop[i], before, CTL_PLANNED) +
                   (move == NULL ? 0 : dot(ctl_model.move_effect[i], move, CTL_INPUTS));
  }
}

/* Replaces a row on the deviation by the row on the deviation some stages earlier. */
static void pull_back(double *row, int stages) {
  for (int p = CTL_POWERS - 1; p >= 0; p--) {
    for (; stages >= 1 << p; stages -= 1 << p) {
      double after[CTL_PLANNED];
      copy(row, CTL_PLANNED, after);
      clear(row, CTL_PLANNED);
      for (int i = 0; i < CTL_PLANNED; i++) {
        add_scaled(after[i], ctl_outputs.power[p][i], CTL_PLANNED, row);
      }
    }
  }
}

/* Returns the response of an output at a stage to the first deviation: a table, or the scratch. */
const double *ctl_response_to_start(int output, int stage, double *scratch) {
  if (stage < CTL_DEPTH) {
    return ctl_outputs.to_start[output][stage];
  }
  copy(ctl_outputs.to_start[output][CTL_DEPTH - 1], CTL_PLANNED, scratch);
  pull_back(scratch, stage - (CTL_DEPTH - 1));
  return scratch;
}

/* Writes factor times its response to the moves of the first stages. Returns their number. */
int ctl_response_to_moves(int output, int stage, int stages, double factor, double *out) {
  int moves = earlier(stage + 1, stages);
  int untabulated = earlier(moves, later(0, stage + 1 - CTL_DEPTH));
  for (int i = untabulated * CTL_STRIDE; i < moves * CTL_STRIDE; i++) {
    out[i] = factor * ctl_outputs.to_moves[output][(CTL_DEPTH - 1 - stage) * CTL_STRIDE + i];
  }
  if (untabulated > 0) {
    double row[CTL_PLANNED];
    copy(ctl_outputs.to_start[output][CTL_DEPTH - 1], CTL_PLANNED, row);
    pull_back(row, stage - untabulated - (CTL_DEPTH - 1));
    clear(out, untabulated * CTL_STRIDE);
    for (int move = untabulated - 1; move >= 0; move--) {
      for (int i = 0; i < CTL_PLANNED; i++) {
        add_scaled(factor * row[i], ctl_model.move_effect[i], CTL_INPUTS, &out[move * CTL_STRIDE]);
      }
      pull_back(row, 1);
    }
  }
  return moves * CTL_STRIDE;
}
