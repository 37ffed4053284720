/*
 * The QP of one step. A free start has its scaled deviation among the variables; a pinned one has
 * z_0 given. Written by tubempc export.
 */
#include "ctl_private.h"

/* A listed row still leads while it has this share of the violation that it was listed with. */
#define STILL_LEADING 0.5

/* With fewer iterations to spend, even a search in a polygon keeps its warm start. */
#define POLYGON_ITERATIONS 16

static int stage_of(int row) {
  return (row - FIRST_STAGE_ROW) / CTL_LIMITS;
}

static int limit_of(int row) {
  return (row - FIRST_STAGE_ROW) % CTL_LIMITS;
}

/* Sets the planner's start from the variables. */
static void read_start(ctl_planner *planner, const double *y) {
  ctl_start *start = &planner->start;
#if WITH_TRACKING
  for (int j = 0; j < CTL_STEADY; j++) {
    start->steady[j] = planner->pinned ? dot(ctl_steady.pinned_map[j], &y[CTL_PLANNED], CTL_STEADY)
                                       : y[CTL_PLANNED + j];
  }
#endif
  for (int i = 0; i < CTL_PLANNED; i++) {
    if (planner->pinned) {
      start->deviation[i] = planner->pinned_at[i];
#if WITH_TRACKING
      start->deviation[i] -= dot(ctl_steady.pair[i], start->steady, CTL_STEADY);
#endif
    } else {
      start->deviation[i] = dot(&ctl_model.start_map[i * CTL_PLANNED + i], &y[i], CTL_PLANNED - i);
    }
  }
}

#if WITH_TRACKING
/* Writes factor times a row on the steady coordinates as one on their variables. */
static void write_steady_part(bool pinned, const double *row, double factor, double *out) {
  clear(out, CTL_STEADY);
  for (int j = 0; j < CTL_STEADY; j++) {
    if (pinned) {
      add_scaled(factor * row[j], ctl_steady.pinned_map[j], CTL_STEADY, out);
    } else {
      out[j] = factor * row[j];
    }
  }
}

/* Writes the variables that cost least, limits aside. Returns how many may not be zero. */
static int write_center(const ctl_planner *planner, const ctl_aim *aim, double *out) {
  double steady[CTL_STEADY];
  copy(aim->steady, CTL_STEADY, steady);
  for (int j = 0; planner->pinned && j < CTL_STEADY; j++) {
    steady[j] += dot(ctl_steady.pull[j], planner->pinned_at, CTL_PLANNED) -
                 dot(ctl_steady.pull[j], aim->deviation, CTL_PLANNED);
  }
  for (int i = 0; i < CTL_PLANNED; i++) {
    out[i] = planner->pinned ? 0 : dot(ctl_model.start_root[i], aim->deviation, CTL_PLANNED);
  }
  write_steady_part(planner->pinned, steady, 1, &out[CTL_PLANNED]);
  copy(aim->moves, aim->move_count, &out[FIRST_MOVE]);
  return FIRST_MOVE + aim->move_count;
}

#endif
static void set_corridor(ctl_workspace *w, const ctl_start *start) {
#if WITH_TRACKING
  double allowed[CTL_LIMITS];
  for (int i = 0; i < CTL_LIMITS; i++) {
    double at_rest = dot(ctl_limits.on_steady[i], start->steady, CTL_STEADY);
    allowed[i] = w->planner.bounds.allowed[i] - at_rest;
  }
  ctl_corridor_set(&w->corridor, allowed);
#else
  (void)start;
  ctl_corridor_set(&w->corridor, w->planner.bounds.allowed);
#endif
}

static void scan_stages(ctl_workspace *w, const ctl_start *start, const double *moves,
                        int move_count, double distance) {
  ctl_rollout rollout = {.deviation = start->deviation,
                         .moves = moves,
                         .move_count = move_count,
                         .relief = ctl_bounds_relief,
                         .strict_stages = w->planner.bounds.strict_stages,
                         .end_stage = INT_MAX};
  set_corridor(w, start);
  ctl_rollout_scan(w, &rollout, distance);
}

/* Returns whether a plan keeps every limit at every stage, by the bounds as they are set. */
bool ctl_problem_keeps_limits(ctl_workspace *w, const ctl_start *start, const double *moves,
                              int move_count) {
  scan_stages(w, start, moves, move_count, 0);
  return w->corridor.clean;
}

static double value_of(const ctl_workspace *w, int stage, int output, const double *y, int length) {
  const double *to_moves = &ctl_outputs.to_moves[output][(CTL_DEPTH - 1 - stage) * CTL_STRIDE];
  return dot(ctl_outputs.to_start[output][stage], w->planner.start.deviation, CTL_PLANNED) +
         dot(to_moves, &y[FIRST_MOVE], earlier(length - FIRST_MOVE, (stage + 1) * CTL_STRIDE));
}

static double violation_of(const ctl_workspace *w, int stage, int limit, double value) {
  int output = ctl_limits.output[limit];
  double beyond = ctl_limits.sign[limit] > 0 ? value - w->corridor.most[output]
                                             : w->corridor.least[output] - value;
  return (beyond - ctl_bounds_relief(w, stage, limit)) * inverse_length(output, stage);
}

static double listed_violation(const ctl_workspace *w, int row, const double *y, int length) {
  int stage = row / CTL_LIMITS;
  int limit = row % CTL_LIMITS;
  if (stage >= CTL_DEPTH) {
    return 0;
  }
  return violation_of(w, stage, limit, value_of(w, stage, ctl_limits.output[limit], y, length));
}

static int worst_listed(const ctl_corridor *corridor, double least) {
  int worst = NONE;
  for (int k = 0; k < corridor->listed; k++) {
    if (corridor->listed_violation[k] > least) {
      least = corridor->listed_violation[k];
      worst = k;
    }
  }
  return worst;
}

/* A rollout costs as much as measuring dozens of rows, so several rows are taken from each. */
int ctl_problem_listed_row(ctl_workspace *w, const double *y, int length, double least) {
  ctl_corridor *corridor = &w->corridor;
#if WITH_TRACKING
  set_corridor(w, &w->planner.start);
#endif
  for (int k = worst_listed(corridor, least); k != NONE; k = worst_listed(corridor, least)) {
    int row = corridor->listed_row[k];
    double violation = listed_violation(w, row, y, length);
    if (violation > 0 && violation < STILL_LEADING * corridor->listed_violation[k]) {
      corridor->listed_violation[k] = violation;
      continue;
    }
    corridor->listed--;
    corridor->listed_row[k] = corridor->listed_row[corridor->listed];
    corridor->listed_violation[k] = corridor->listed_violation[corridor->listed];
    if (violation > least) {
      return FIRST_STAGE_ROW + row;
    }
  }
  return NONE;
}

/* Returns the worst of the hard limits on a stage's input, if it is missed by more than least. */
int ctl_problem_input_row(ctl_workspace *w, int stage, const double *y, int length, double least) {
  int found = NONE;
#if WITH_TRACKING
  set_corridor(w, &w->planner.start);
#endif
  for (int output = 0; stage < CTL_DEPTH && output < CTL_HARD_OUTPUTS; output++) {
    int limit = ctl_outputs.upper_limit[output];
    if (ctl_limits.is_on_state_alone[limit]) {
      continue;
    }
    double value = value_of(w, stage, output, y, length);
    limit = value < w->corridor.least[output] ? ctl_outputs.lower_limit[output] : limit;
    double violation = violation_of(w, stage, limit, value);
    if (violation > least) {
      least = violation;
      found = FIRST_STAGE_ROW + stage * CTL_LIMITS + limit;
    }
  }
  return found;
}

/* Returns the stage whose input a row limits, or NONE. */
int ctl_problem_input_stage(int row) {
  bool on_input = row >= FIRST_STAGE_ROW && !ctl_limits.is_on_state_alone[limit_of(row)];
  return on_input ? stage_of(row) : NONE;
}

static double limit_allowance(const ctl_bounds *bounds, int limit) {
  return limit_tolerance(bounds, limit) + ctl_limits.rounding[limit];
}

#if WITH_TRACKING
/* These rows only keep room for the terminal set, so half that room is tolerance enough. */
static int violated_steady_row(const ctl_planner *planner, double distance) {
  const ctl_bounds *bounds = &planner->bounds;
  int found = NONE;
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    double slack =
        smaller(limit_allowance(bounds, i), (bounds->aim[i] - bounds->steady_aim[i]) / 2);
    double value = dot(ctl_limits.on_steady[i], planner->start.steady, CTL_STEADY);
    double violation = (value - bounds->steady_aim[i] - slack) * ctl_limits.steady_scale[i];
    if (violation > distance) {
      distance = violation;
      found = FIRST_STEADY_ROW + i;
    }
  }
  return found;
}

#endif
/* Returns the worst limit on the steady state, or else on any stage. */
int ctl_problem_violated_limit(ctl_workspace *w, const double *y, int length, double distance) {
#if WITH_TRACKING
  int row = violated_steady_row(&w->planner, distance);
  if (row != NONE) {
    return row;
  }
#endif
  scan_stages(w, &w->planner.start, &y[FIRST_MOVE], later(0, length - FIRST_MOVE), distance);
  return w->corridor.row == NONE ? NONE : FIRST_STAGE_ROW + w->corridor.row;
}

static int violated_row(void *problem, const double *y, int length, double distance) {
  ctl_workspace *w = problem;
  read_start(&w->planner, y);
  return ctl_search_next(w, y, length, distance);
}

/* Writes factor times a row on the first deviation as one on its variables. */
static void write_start_part(bool pinned, const double *row, double factor, double *out) {
  double scaled[CTL_PLANNED];
  for (int i = 0; i < CTL_PLANNED; i++) {
    scaled[i] = pinned ? 0 : factor * row[i];
  }
  combine(ctl_model.start_map, CTL_PLANNED, CTL_PLANNED, scaled, out);
}

#if WITH_RIGID
static int write_face_normal(int face, double *out) {
  write_start_part(false, ctl_tube.normal[face], -ctl_faces.scale[face], out);
#if WITH_TRACKING
  clear(&out[CTL_PLANNED], CTL_STEADY);
  for (int i = 0; i < CTL_PLANNED; i++) {
    double weight = -ctl_faces.scale[face] * ctl_tube.normal[face][i];
    add_scaled(weight, ctl_steady.pair[i], CTL_STEADY, &out[CTL_PLANNED]);
  }
#endif
  return FIRST_MOVE;
}

#endif
static int write_stage_normal(const ctl_planner *planner, int stage, int limit, double *out) {
  double scratch[CTL_PLANNED];
  int output = ctl_limits.output[limit];
  double factor = ctl_limits.sign[limit] * inverse_length(output, stage);
  const double *to_start = ctl_response_to_start(output, stage, scratch);
  write_start_part(planner->pinned, to_start, factor, out);
#if WITH_TRACKING
  double on_steady[CTL_STEADY];
  copy(ctl_limits.on_steady[ctl_outputs.upper_limit[output]], CTL_STEADY, on_steady);
  for (int i = 0; planner->pinned && i < CTL_PLANNED; i++) {
    add_scaled(-to_start[i], ctl_steady.pair[i], CTL_STEADY, on_steady);
  }
  write_steady_part(planner->pinned, on_steady, factor, &out[CTL_PLANNED]);
#endif
  return FIRST_MOVE + ctl_response_to_moves(output, stage, CTL_HORIZON, factor, &out[FIRST_MOVE]);
}

static int write_normal(const void *problem, int row, double *out) {
  const ctl_planner *planner = &((const ctl_workspace *)problem)->planner;
#if WITH_RIGID
  if (row < FIRST_STEADY_ROW) {
    return write_face_normal(row, out);
  }
#endif
#if WITH_TRACKING
  if (row < FIRST_STAGE_ROW) {
    int limit = row - FIRST_STEADY_ROW;
    clear(out, CTL_PLANNED);
    write_steady_part(planner->pinned, ctl_limits.on_steady[limit], ctl_limits.steady_scale[limit],
                      &out[CTL_PLANNED]);
    return FIRST_MOVE;
  }
#endif
  return write_stage_normal(planner, stage_of(row), limit_of(row), out);
}

static double bound_of(const void *problem, int row) {
  const ctl_workspace *w = problem;
  const ctl_planner *planner = &w->planner;
#if WITH_RIGID
  if (row < FIRST_STEADY_ROW) {
    return ctl_anchor_bound(w, row);
  }
#endif
#if WITH_TRACKING
  if (row < FIRST_STAGE_ROW) {
    row -= FIRST_STEADY_ROW;
    return planner->bounds.steady_aim[row] * ctl_limits.steady_scale[row];
  }
#endif
  int stage = stage_of(row);
  int limit = limit_of(row);
  int output = ctl_limits.output[limit];
  double room = planner->bounds.aim[limit] + ctl_bounds_relief(w, stage, limit);
  if (planner->pinned) {
    double scratch[CTL_PLANNED];
    const double *to_start = ctl_response_to_start(output, stage, scratch);
    room -= ctl_limits.sign[limit] * dot(to_start, planner->pinned_at, CTL_PLANNED);
  }
  return room * inverse_length(output, stage);
}

static double allowance_of(const void *problem, int row) {
  const ctl_workspace *w = problem;
#if WITH_RIGID
  if (row < FIRST_STEADY_ROW) {
    return ctl_anchor_allowance(w, row);
  }
#endif
#if WITH_TRACKING
  if (row < FIRST_STAGE_ROW) {
    return 0;
  }
#endif
  int limit = limit_of(row);
  return limit_allowance(&w->planner.bounds, limit) *
         inverse_length(ctl_limits.output[limit], stage_of(row));
}

static ctl_rows rows_of(ctl_workspace *w) {
  return (ctl_rows){w, violated_row, write_normal, bound_of, allowance_of};
}

static ctl_outcome solve(ctl_workspace *w, const ctl_row_list *guess, int budget) {
  ctl_rows rows = rows_of(w);
  ctl_outcome outcome = ctl_qp_solve(&w->qp, &rows, guess, budget - w->planner.iterations);
  w->planner.iterations += w->qp.iterations;
  return outcome;
}

/* Solves the QP from a guess, out of which it first takes the rows that this QP lacks. */
ctl_outcome ctl_problem_search(ctl_workspace *w, ctl_row_list *guess, int budget) {
#if WITH_RIGID
  for (int k = 0; w->planner.pinned && k < guess->count; k++) {
    if (guess->row[k] < FIRST_STEADY_ROW) {
      guess->row[k] = NONE;
    }
  }
  bool cold = guess->count == 0;
  w->planner.search = (ctl_search){.from_cold = cold, .tries_neighbours = !cold};
#endif
  w->planner.search.run_stage = NONE;
#if WITH_SOFT
  for (int k = 0; k < guess->count; k++) {
    int row = guess->row[k];
    if (row >= FIRST_STAGE_ROW && limit_of(row) >= CTL_HARD_LIMITS &&
        (w->planner.bounds.ignores_soft || stage_of(row) >= CTL_HORIZON)) {
      guess->row[k] = NONE;
    }
  }
#endif
#if WITH_TRACKING
  ctl_qp_center(&w->qp, write_center(&w->planner, &w->aim, w->qp.center), HUGE_VAL);
#else
  ctl_qp_center(&w->qp, 0, HUGE_VAL);
  set_corridor(w, &w->planner.start);
#endif
  w->corridor.worst = 0;
  w->corridor.listed = 0;
  return solve(w, guess, budget);
}

/* Puts the solution back on its active rows. */
void ctl_problem_polish(ctl_workspace *w) {
  ctl_rows rows = rows_of(w);
  ctl_qp_polish(&w->qp, &rows);
  read_start(&w->planner, w->qp.y);
}

/*
 * Moves a solution that failed the check to the nearest one that leaves room for its rounding. The
 * solver's own error is a share of how far it moves, which is now next to nothing.
 */
ctl_outcome ctl_problem_repair(ctl_workspace *w, int budget) {
  copy(w->qp.y, w->qp.length, w->qp.center);
  ctl_qp_center(&w->qp, w->qp.length, HUGE_VAL);
  ctl_bounds_for_repair(w);
  set_corridor(w, &w->planner.start);
#if WITH_RIGID
  w->planner.anchor.back_off = SOLVER_ERROR * w->qp.center_size;
  ctl_anchor_load(w);
#endif
  ctl_outcome outcome = solve(w, NULL, budget);
#if WITH_RIGID
  w->planner.anchor.back_off = 0;
  ctl_anchor_load(w);
#endif
  ctl_bounds_for_solving(w);
  return outcome;
}

/* Guesses the row that binds a step later. A limit on z_0 acts like a face, and stays. */
static int shifted(int row) {
#if WITH_RIGID
  if (row < FIRST_STEADY_ROW) {
    return ctl_faces.successor[row];
  }
#endif
#if WITH_TRACKING
  if (row < FIRST_STAGE_ROW) {
    return row;
  }
#endif
  if (stage_of(row) > 0) {
    return row - CTL_LIMITS;
  }
  return ctl_limits.is_on_state_alone[limit_of(row)] ? row : NONE;
}

/* Short rows come first. Faces come and go most, and the last rows are the cheapest to drop. */
static unsigned rank(int row) {
  return (unsigned)(row - FIRST_STEADY_ROW);
}

static bool involves_moves(int row) {
  return row >= FIRST_STAGE_ROW + CTL_LIMITS || ctl_problem_input_stage(row) != NONE;
}

/* Turns the active rows of a solve with some budget into the next guess, sorted by that rank. */
void ctl_problem_shift_rows(ctl_row_list *rows, int budget) {
  bool polygon = FIRST_MOVE == 2 && budget >= POLYGON_ITERATIONS;
  for (int k = 0; k < rows->count; k++) {
    int row = shifted(rows->row[k]);
    double multiplier = rows->multiplier[k];
    int place = k;
    for (; place > 0 && rank(rows->row[place - 1]) > rank(row); place--) {
      rows->row[place] = rows->row[place - 1];
      rows->multiplier[place] = rows->multiplier[place - 1];
    }
    rows->row[place] = row;
    rows->multiplier[place] = multiplier;
    polygon = polygon && !involves_moves(row);
  }
  /* The nearest point of a polygon is on its most violated side. A guess only adds a detour. */
  for (int k = 0; polygon && k < rows->count; k++) {
    rows->row[k] = NONE;
  }
}
