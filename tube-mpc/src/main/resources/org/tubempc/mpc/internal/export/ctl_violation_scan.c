/*
 * Rolls the solver's variables forward to find the limit that they violate most. After the last
 * move it goes on in stretches of doubling length, until the terminal norm shows that no later
 * stage can violate one. A row is stage * CTL_LIMITS + limit.
 */
#include "ctl_private.h"

#define BLOCK (1 << CTL_BLOCK_POWER)
#define MOST_LISTED ((int)(sizeof((ctl_scan *)NULL)->listed_row / sizeof(int)))

/* A scan gives up after so many blocks or at this stage, and leaves the plan to the verifier. */
#define MOST_BLOCKS earlier(20000, CTL_MOST_STAGES / BLOCK)
#define LAST_STAGE (INT_MAX / 4 / CTL_LIMITS)

/* In stretches of 2^p stages from this p on, what moves too slowly to reach a limit is skipped. */
#define FIRST_SKIPPING_POWER 9

typedef struct {
  ctl_workspace *w;
  const ctl_trajectory *trajectory;
  ctl_violation worst;
  ctl_real deviation[CTL_PLANNED];
  ctl_real last[CTL_PLANNED + CTL_STAGE_ROWS]; /* the deviation before it, and what that led to */
  int stage;
  int end_stage;
  int blocks;
} progress;

/* Sets the ranges from the value allowed to each limit, and the coordinates t. */
void ctl_set_ranges(ctl_scan *scan, const ctl_real *allowed, const ctl_real *steady) {
  for (int output = 0; output < CTL_OUTPUTS; output++) {
    int upper = ctl_limits.upper_of[output];
    int lower = ctl_limits.lower_of[output];
    scan->most[output] = allowed[upper] - dot(ctl_limits.on_steady[upper], steady, CTL_STEADY);
    scan->least[output] =
        lower == NONE ? -HUGE_VAL
                      : dot(ctl_limits.on_steady[lower], steady, CTL_STEADY) - allowed[lower];
  }
}

static void consider(progress *s, int output, int limit, ctl_real beyond) {
  ctl_scan *scan = &s->w->scan;
  ctl_real excess = beyond - s->trajectory->offset(s->w, s->stage, limit);
  ctl_violation other = {excess * inverse_length(output, s->stage), s->stage * CTL_LIMITS + limit,
                         true};
  if (!(other.distance > 0)) {
    return;
  }
  s->worst.any = true;
  if (other.distance > s->worst.distance) {
    ctl_violation beaten = s->worst;
    s->worst = other;
    other = beaten;
    /* Rows within the horizon go first, so that a conflict among them is found as such. */
    if (s->stage < CTL_HORIZON && s->end_stage == INT_MAX) {
      s->end_stage = CTL_HORIZON;
    }
  }
  if (other.row != NONE && scan->listed < MOST_LISTED) {
    scan->listed_row[scan->listed] = other.row;
    scan->listed_violation[scan->listed++] = other.distance;
  }
}

static void inspect(progress *s) {
  const ctl_scan *scan = &s->w->scan;
  bool irregular = s->stage < s->trajectory->irregular_stages;
  for (int output = 0; output < CTL_OUTPUTS; output++) {
    ctl_real value = s->last[ctl_responses.place[output]];
    if (value > scan->most[output] || irregular) {
      consider(s, output, ctl_limits.upper_of[output], value - scan->most[output]);
    }
    if (value < scan->least[output] || (irregular && ctl_limits.lower_of[output] != NONE)) {
      consider(s, output, ctl_limits.lower_of[output], scan->least[output] - value);
    }
  }
}

static int moving_stages(const progress *s) {
  return (s->w->qp.length - s->trajectory->first_move) / CTL_STRIDE;
}

static void scan_block(progress *s) {
  ctl_real *result = &s->last[CTL_PLANNED];
  int moving = moving_stages(s);
  count_work(&s->w->qp.active, BLOCK, CTL_STAGE_WORK);
  for (int end = s->stage + BLOCK; s->stage < end && s->stage < s->end_stage; s->stage++) {
    copy(s->deviation, CTL_PLANNED, s->last);
    combine(ctl_responses.stage, CTL_PLANNED, CTL_STAGE_ROWS, s->deviation, result);
    if (s->stage < moving) {
      const ctl_real *move = &s->w->qp.y[s->trajectory->first_move + s->stage * CTL_STRIDE];
      add_combination(&ctl_responses.stage[CTL_PLANNED], CTL_STRIDE, CTL_STAGE_ROWS, move, result);
    }
    copy(result, CTL_PLANNED, s->deviation);
    ctl_add_affine(&s->w->problem.affine, s->stage, s->deviation);
    inspect(s);
  }
}

static ctl_real terminal_norm(const ctl_real *deviation) {
  return root(squared_product(ctl_terminal.root, CTL_PLANNED, deviation));
}

/* Returns the norm of the change in one stage, which also never grows. */
static ctl_real speed_of(const ctl_real *deviation) {
  ctl_real change[CTL_PLANNED];
  copy(deviation, CTL_PLANNED, change);
  add_product(-1, ctl_model.loop, CTL_PLANNED, CTL_PLANNED, deviation, change);
  return terminal_norm(change);
}

/* Returns how many of the outputs have a range at a stage, or at any after it. */
static int outputs_from(int stage) {
  return CTL_HARD_OUTPUTS + (stage < CTL_HORIZON ? CTL_OUTPUTS - CTL_HARD_OUTPUTS : 0);
}

/* Returns whether outputs of at most reach times a size are in their ranges from a stage on. */
static bool stays_inside(const ctl_scan *scan, int stage, const ctl_real *reach, ctl_real size) {
  for (int output = 0; output < outputs_from(stage); output++) {
    ctl_real most = reach[output] * size;
    if (!(most <= scan->most[output] && -most >= scan->least[output])) {
      return false;
    }
  }
  return true;
}

/* Skips stages in which no output can leave its range, as it moves by reach times speed at most. */
static void skip(progress *s, const ctl_real *reach, ctl_real speed, int at_most) {
  ctl_real safe = at_most;
  for (int output = 0; output < outputs_from(s->stage); output++) {
    ctl_real value = s->last[ctl_responses.place[output]];
    ctl_real room = smaller(s->w->scan.most[output] - value, value - s->w->scan.least[output]);
    safe = smaller(room > 0 ? room / (reach[output] * speed) : 0, safe);
  }
  if (safe >= BLOCK) {
    ctl_real next[CTL_PLANNED] = {0};
    int p = 0;
    while (p + 1 < CTL_POWERS && safe >= 2 << p) {
      p++;
    }
    add_product(1, ctl_model.power[p], CTL_PLANNED, CTL_PLANNED, s->deviation, next);
    copy(next, CTL_PLANNED, s->deviation);
    s->stage += 1 << p;
  }
}

/* Returns whether the steady state itself is outside, so that no stage ends the scan. */
static bool is_endless(const progress *s) {
  return s->end_stage == INT_MAX && !stays_inside(&s->w->scan, INT_MAX, ctl_terminal.reach_now, 0);
}

/*
 * Scans 2^p stages, and returns whether the scan must go on. The speed is that at the start of the
 * stretch before, which was half as long.
 */
static bool scan_stretch(progress *s, int p, ctl_real speed) {
  for (int end = s->stage + (1 << p); s->stage < end;) {
    int known = s->worst.row;
    if (++s->blocks > MOST_BLOCKS || s->stage > LAST_STAGE || (s->blocks == 2 && is_endless(s))) {
      return false;
    }
    scan_block(s);
    /* Once a row is found, the scan goes on only while the violations get worse. */
    if ((known != NONE && s->worst.row == known) || s->stage >= s->end_stage) {
      return false;
    }
    if (CTL_POWERS > FIRST_SKIPPING_POWER && p > 0 && speed < HUGE_VAL) {
      skip(s, ctl_terminal.reach_after[p - 1], speed, earlier(end, LAST_STAGE) - s->stage);
    }
  }
  return true;
}

/* Returns the worst row beyond a threshold, and lists the other violated ones. */
ctl_violation ctl_scan_stages(ctl_workspace *w, const ctl_trajectory *trajectory,
                              ctl_real threshold) {
  progress s = {w, trajectory, {threshold, NONE, false}, {0}, {0}, 0, trajectory->end_stage, 0};
  ctl_real speed = HUGE_VAL;
  w->scan.listed = 0;
  copy(trajectory->deviation, CTL_PLANNED, s.deviation);
  int varying = later(trajectory->irregular_stages, w->problem.affine.stages);
  while (s.stage < earlier(later(moving_stages(&s), varying), s.end_stage)) {
    scan_block(&s);
  }
  for (int p = CTL_BLOCK_POWER; s.stage < s.end_stage; p = earlier(p + 1, CTL_POWERS - 1)) {
    ctl_real size = terminal_norm(s.deviation);
    ctl_real earlier_speed = speed;
    speed = p + 1 >= FIRST_SKIPPING_POWER && p + 1 < CTL_POWERS ? speed_of(s.deviation) : HUGE_VAL;
    if (stays_inside(&w->scan, s.stage, ctl_terminal.reach_now, size) ||
        !scan_stretch(&s, p, earlier_speed) ||
        stays_inside(&w->scan, s.stage, ctl_terminal.reach_after[p], size)) {
      break;
    }
  }
  return s.worst;
}
