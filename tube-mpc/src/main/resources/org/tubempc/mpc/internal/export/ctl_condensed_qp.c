/*
 * The step's problem as the search for the point y nearest to a centre with a . y <= b for every
 * row. The states are eliminated, and a row is written out only when it is asked for.
 *
 * If z_0 is free, the first variables are the scaled d_0 and t itself. If z_0 is given, then d_0 =
 * z_0 - Mt, and only t is left, scaled afresh so that the cost is still a squared length.
 */
#include "ctl_private.h"

static bool is_start_given(const ctl_problem *problem) {
  return FIRST_STEADY == 0 || problem->start_is_given;
}

/* Replaces a row on the deviation by the row on the deviation some stages earlier. */
static void pull_back(ctl_real *row, int stages) {
  for (int p = CTL_POWERS - 1; stages > 0; p--) {
    for (; stages >= 1 << p; stages -= 1 << p) {
      ctl_real after[CTL_PLANNED];
      copy(row, CTL_PLANNED, after);
      combine(ctl_model.power[p], CTL_PLANNED, CTL_PLANNED, after, row);
    }
  }
}

/* Writes the response of an output at a stage to d_0: from the tables, or beyond them afresh. */
void ctl_response_to_start(int output, int stage, ctl_real *out) {
  copy(ctl_responses.to_start[output][earlier(stage, CTL_DEPTH - 1)], CTL_PLANNED, out);
  pull_back(out, stage - (CTL_DEPTH - 1));
}

/* Returns its response to the e_k. After the last of them, the deviation only decays. */
ctl_real ctl_response_to_affine(const ctl_workspace *w, int output, int stage) {
  if (!CTL_FORECAST) {
    return 0;
  }
  int from = earlier(stage, w->problem.affine.stages);
  ctl_real response[CTL_PLANNED];
  ctl_response_to_start(output, stage - from, response);
  return dot(response, w->solver.affine_response[from], CTL_PLANNED);
}

/* Writes factor times its response to the moves of the first stages. Returns their number. */
int ctl_response_to_moves(int output, int stage, int stages, ctl_real factor, ctl_real *out) {
  int moves = earlier(stage + 1, stages);
  int untabulated = earlier(moves, later(0, stage + 1 - CTL_DEPTH));
  for (int i = untabulated * CTL_STRIDE; i < moves * CTL_STRIDE; i++) {
    out[i] = factor * ctl_responses.to_moves[output][(CTL_DEPTH - 1 - stage) * CTL_STRIDE + i];
  }
  if (untabulated > 0) {
    ctl_real row[CTL_PLANNED];
    ctl_response_to_start(output, stage - untabulated, row);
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

/* Writes factor times a row on (d_0, t) as one on the variables. It uses up the part on t. */
static void write_start(const ctl_problem *problem, const ctl_real *on_deviation,
                        ctl_real *on_steady, ctl_real factor, ctl_real *out) {
  if (is_start_given(problem)) {
    for (int i = 0; i < CTL_PLANNED; i++) {
      add_scaled(-on_deviation[i], ctl_model.steady[i], CTL_STEADY, on_steady);
    }
    clear(out, FIRST_MOVE);
    add_combination(ctl_model.given_map, CTL_STEADY, CTL_STEADY, on_steady, &out[FIRST_STEADY]);
  } else {
    combine(ctl_model.start_map, CTL_PLANNED, CTL_PLANNED, on_deviation, out);
    copy(on_steady, CTL_STEADY, &out[FIRST_STEADY]);
    clear(&out[FIRST_SLACK], CTL_WANTED);
  }
  for (int j = 0; j < FIRST_MOVE; j++) {
    out[j] *= factor;
  }
}

/* Writes the variables that cost least, limits aside. Returns how many may not be zero. */
int ctl_write_center(const ctl_problem *problem, ctl_real *out) {
  if (!CTL_MOVABLE && problem->optimum.length == 0) {
    return 0;
  }
  const ctl_plan *optimum = &problem->optimum;
  ctl_real steady[CTL_PAD(CTL_STEADY)] = {0};
  copy(optimum->steady, CTL_STEADY, steady);
  clear(out, FIRST_MOVE);
  if (is_start_given(problem)) {
    add_product(1, ctl_model.pull, CTL_STEADY, CTL_PLANNED, problem->start, steady);
    add_product(-1, ctl_model.pull, CTL_STEADY, CTL_PLANNED, optimum->deviation, steady);
    add_combination(ctl_model.given_map, CTL_STEADY, CTL_STEADY, steady, &out[FIRST_STEADY]);
  } else {
    add_product(1, ctl_model.start_root, CTL_PLANNED, CTL_PLANNED, optimum->deviation, out);
    copy(steady, CTL_STEADY, &out[FIRST_STEADY]);
  }
  copy(optimum->moves, optimum->length, &out[FIRST_MOVE]);
  return FIRST_MOVE + optimum->length;
}

/* Writes the d_0 and the t of some variables to a plan. */
void ctl_read_start(const ctl_problem *problem, const ctl_real *y, ctl_plan *out) {
  bool given = is_start_given(problem);
  for (int j = 0; j < CTL_STEADY; j++) {
    out->steady[j] =
        given ? dot(ctl_model.given_map[j], &y[FIRST_STEADY], CTL_STEADY) : y[FIRST_STEADY + j];
  }
  for (int i = 0; i < CTL_PLANNED; i++) {
    out->deviation[i] = given
                            ? problem->start[i] - dot(ctl_model.steady[i], out->steady, CTL_STEADY)
                            : dot(&ctl_model.start_map[i][i], &y[i], CTL_PLANNED - i);
  }
}

static bool is_face(int row) {
  return CTL_FACES > 0 && row < FIRST_STEADY_ROW;
}

static bool is_steady(int row) {
  return CTL_MOVABLE && row < FIRST_STAGE_ROW;
}

static bool is_wanted(int row) {
  return CTL_WANTED > 0 && row >= FIRST_WANTED_ROW && row < FIRST_STAGE_ROW;
}

static int stage_of(int row) {
  return (row - FIRST_STAGE_ROW) / CTL_LIMITS;
}

static int limit_of(int row) {
  return is_steady(row) ? row - FIRST_STEADY_ROW : (row - FIRST_STAGE_ROW) % CTL_LIMITS;
}

/* Writes a limit's row on t at a stage, and returns what gives the whole row length 1. */
static ctl_real row_on_steady(int stage, int limit, ctl_real *out) {
  ctl_real inverse = inverse_length(ctl_limits.output[limit], stage);
  ctl_real *on_scales = &out[CTL_STEADY - CTL_SCALES];
  copy(ctl_limits.on_steady[limit], CTL_STEADY, out);
  for (int j = 0; j < CTL_SCALES; j++) {
    on_scales[j] -= ctl_unused_per_scale(stage, limit, j);
  }
  return CTL_SCALES == 0
             ? inverse
             : inverse / root(1 + inverse * inverse * dot(on_scales, on_scales, CTL_SCALES));
}

static ctl_real scale_of(int stage, int limit) {
  ctl_real on_steady[CTL_PAD(CTL_STEADY)];
  return row_on_steady(stage, limit, on_steady);
}

static int wanted_normal(const ctl_problem *problem, int row, ctl_real *out) {
  ctl_real sign = row % 2 == 0 ? 1 : -1;
  ctl_real on_steady[CTL_PAD(CTL_STEADY)];
  copy(ctl_filter.on_steady[row / 2], CTL_STEADY, on_steady);
  write_start(problem, ctl_filter.on_deviation[row / 2], on_steady, sign, out);
  out[FIRST_SLACK + row / 2] = -sign * ctl_filter.on_slack[row / 2];
  clear(&out[FIRST_MOVE], CTL_STRIDE);
  add_scaled(sign, ctl_filter.on_move[row / 2], CTL_INPUTS, &out[FIRST_MOVE]);
  return FIRST_MOVE + CTL_STRIDE;
}

/* Writes a of a row, and returns how many entries that took. */
int ctl_row_normal(const void *workspace, int row, ctl_real *out) {
  const ctl_problem *problem = &((const ctl_workspace *)workspace)->problem;
  ctl_real on_deviation[CTL_PLANNED] = {0};
  ctl_real on_steady[CTL_PAD(CTL_STEADY)] = {0};
  if (is_face(row)) {
    add_combination(ctl_model.steady, CTL_PLANNED, CTL_STEADY, ctl_faces.normal[row], on_steady);
    write_start(problem, ctl_faces.normal[row], on_steady, -ctl_faces.scale[row], out);
    return FIRST_MOVE;
  }
  if (is_wanted(row)) {
    return wanted_normal(problem, row - FIRST_WANTED_ROW, out);
  }
  int limit = limit_of(row);
  if (is_steady(row)) {
    copy(ctl_limits.on_steady[limit], CTL_STEADY, on_steady);
    write_start(problem, on_deviation, on_steady, ctl_limits.steady_scale[limit], out);
    return FIRST_MOVE;
  }
  int stage = stage_of(row);
  int output = ctl_limits.output[limit];
  ctl_real factor = ctl_limits.sign[limit] * row_on_steady(stage, limit, on_steady);
  ctl_response_to_start(output, stage, on_deviation);
  for (int j = 0; j < CTL_STEADY; j++) {
    on_steady[j] *= ctl_limits.sign[limit];
  }
  write_start(problem, on_deviation, on_steady, factor, out);
  return FIRST_MOVE + ctl_response_to_moves(output, stage, CTL_HORIZON, factor, &out[FIRST_MOVE]);
}

/* Returns b of a row. */
ctl_real ctl_row_bound(const void *workspace, int row) {
  const ctl_workspace *w = workspace;
  if (is_face(row)) {
    ctl_real along = dot(ctl_faces.normal[row], w->problem.state, CTL_PLANNED);
    return ctl_solver_face_bound(w, row) - ctl_faces.scale[row] * along;
  }
  if (is_wanted(row)) {
    return ctl_wanted_bound(&w->problem, row - FIRST_WANTED_ROW);
  }
  int limit = limit_of(row);
  if (is_steady(row)) {
    return w->solver.steady_bound[limit] * ctl_limits.steady_scale[limit];
  }
  int stage = stage_of(row);
  int output = ctl_limits.output[limit];
  ctl_real room = w->solver.bound[limit] + ctl_solver_offset(w, stage, limit) -
                  ctl_limits.sign[limit] * ctl_response_to_affine(w, output, stage);
  if (w->problem.start_is_given) {
    ctl_real response[CTL_PLANNED];
    ctl_response_to_start(output, stage, response);
    room -= ctl_limits.sign[limit] * dot(response, w->problem.start, CTL_PLANNED);
  }
  return room * scale_of(stage, limit);
}

/* Returns by how much a row may be missed if it contradicts others. */
ctl_real ctl_row_allowance(const void *workspace, int row) {
  const ctl_workspace *w = workspace;
  if (is_face(row)) {
    ctl_real along = abs_dot(ctl_faces.normal[row], w->problem.state, CTL_PLANNED);
    ctl_real terms = fabs(ctl_solver_face_bound(w, row)) + ctl_faces.scale[row] * along;
    return TOL_NEW_TUBE * ctl_face_size(&w->problem, row) + TOL_SUM_ROUNDING * terms;
  }
  if (is_wanted(row)) {
    return 0;
  }
  int limit = limit_of(row);
  ctl_real allowance = w->problem.tolerance[limit] + ctl_limits.rounding[limit];
  return is_steady(row) ? 0 : allowance * scale_of(stage_of(row), limit);
}

/* Takes out of a guess the rows that the present problem lacks. */
void ctl_drop_absent_rows(const ctl_workspace *w, ctl_row_list *rows) {
  for (int k = 0; k < rows->count; k++) {
    int row = rows->row[k];
    bool is_soft = row >= FIRST_STAGE_ROW && limit_of(row) >= CTL_HARD_LIMITS;
    if ((is_soft && stage_of(row) >= w->solver.soft_stages) ||
        (is_face(row) && w->problem.start_is_given) || (is_wanted(row) && !w->problem.has_wanted)) {
      rows->row[k] = NONE;
    }
  }
}

/* Guesses the row that binds a step later. A limit on z_0 acts like a face, and stays. */
static int shifted(int row) {
  if (row < FIRST_STAGE_ROW) {
    return row != NONE && is_face(row) ? ctl_faces.successor[row] : row;
  }
  if (stage_of(row) > 0) {
    return row - CTL_LIMITS;
  }
  return ctl_limits.is_on_state_alone[limit_of(row)] ? row : NONE;
}

/* Short rows come first. Faces come and go most, and the last rows are the cheapest to drop. */
static unsigned rank(int row) {
  return (unsigned)(row - FIRST_STEADY_ROW);
}

static bool are_all_wanted(const ctl_row_list *rows) {
  for (int k = 0; k < rows->count; k++) {
    if (!is_wanted(rows->row[k])) {
      return false;
    }
  }
  return true;
}

/* Turns the active rows of a solve into the guess for the next step, sorted by that rank. */
void ctl_shift_rows(const ctl_problem *problem, ctl_row_list *rows) {
  /* A filter plans to stop from its second stage on, so its limits stay at their stages. */
  if (CTL_WANTED > 0 && problem->has_wanted) {
    rows->count = are_all_wanted(rows) ? 0 : rows->count;
    return;
  }
  for (int k = 0; k < rows->count; k++) {
    int row = shifted(rows->row[k]);
    ctl_real multiplier = rows->multiplier[k];
    int place = k;
    for (; place > 0 && rank(rows->row[place - 1]) > rank(row); place--) {
      rows->row[place] = rows->row[place - 1];
      rows->multiplier[place] = rows->multiplier[place - 1];
    }
    rows->row[place] = row;
    rows->multiplier[place] = multiplier;
  }
}
