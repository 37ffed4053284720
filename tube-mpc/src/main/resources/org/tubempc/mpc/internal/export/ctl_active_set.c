/*
 * The point nearest to a centre that meets some rows, by the dual active-set method of Goldfarb and
 * Idnani (1983). It works only on the variables that an active row has touched.
 */
#include "ctl_private.h"

/* Fewer active rows than this are factorised afresh, which is then as quick as reuse. */
#define LEAST_REUSED 8

/* Takes the centre that has been written, and how far from it an answer may be. */
void ctl_qp_center(ctl_qp *qp, int length, ctl_real farthest) {
  for (int i = length; i < qp->center_length; i++) {
    qp->center[i] = 0;
  }
  qp->center_length = length;
  qp->center_size = norm(qp->center, length);
  qp->farthest = farthest;
}

static int position_of(int row, const int *rows, int count) {
  for (int k = 0; k < count; k++) {
    if (rows[k] == row) {
      return k;
    }
  }
  return NONE;
}

/* Returns the position of the multiplier that reached zero on the way, or NONE. */
static int move_towards_tight(ctl_working_set *active) {
  ctl_real *multiplier = active->multiplier;
  const ctl_real *negated = active->combination;
  int blocking = NONE;
  ctl_real share = 1;
  ctl_factors_combine(active);
  for (int k = 0; k < active->size; k++) {
    ctl_real way = multiplier[k] + negated[k];
    if (negated[k] > 0 && (blocking == NONE || multiplier[k] < share * way)) {
      share = multiplier[k] > 0 ? multiplier[k] / way : 0;
      blocking = k;
    }
  }
  for (int k = 0; k < active->size; k++) {
    multiplier[k] = (1 - share) * multiplier[k] - share * negated[k];
  }
  return blocking;
}

/*
 * The multipliers move towards the tight ones, and a row goes as its own reaches zero. That never
 * lowers the dual objective, so what a good guess has achieved is kept.
 */
static void drop_negative_multipliers(ctl_qp *qp) {
  ctl_working_set *active = &qp->active;
  ctl_factors_find_step(active, qp->center, qp->center_length);
  for (int k = move_towards_tight(active); k != NONE; k = move_towards_tight(active)) {
    ctl_factors_remove(active, k);
  }
  /* An overflow may have reached the entry past an odd length too. */
  copy(qp->center, later(qp->length + qp->length % 2, qp->center_length), qp->y);
  qp->length = later(qp->center_length, active->span);
  ctl_factors_step(active, qp->y);
  qp->squared_distance = dot(active->projection, active->projection, active->size);
}

static bool is_worth_reusing(const ctl_working_set *active, const ctl_row_list *guess) {
  int leaving = 0;
  if (active->size < LEAST_REUSED || active->removals > 4 * active->size) {
    return false;
  }
  for (int k = 0; k < active->size && 3 * leaving <= active->size; k++) {
    leaving += position_of(active->row[k], guess->row, guess->count) == NONE;
  }
  return 3 * leaving <= active->size;
}

static void keep_only(ctl_working_set *active, const ctl_rows *rows, const ctl_row_list *guess) {
  for (int k = active->size - 1; k >= 0; k--) {
    int position = position_of(active->row[k], guess->row, guess->count);
    if (position == NONE) {
      ctl_factors_remove(active, k);
    } else {
      active->multiplier[k] = guess->multiplier[position];
      active->bound[k] = rows->bound(rows->problem, active->row[k]);
    }
  }
}

/* Along a saturated arc most rows stay active from step to step, and so their factors stay too. */
static void start_from(ctl_working_set *active, const ctl_rows *rows, const ctl_row_list *guess) {
  bool reused = is_worth_reusing(active, guess);
  if (reused) {
    keep_only(active, rows, guess);
  } else {
    ctl_factors_clear(active);
  }
  for (int k = 0; k < guess->count && !is_out_of_work(active); k++) {
    int row = guess->row[k];
    if (row == NONE || (reused && position_of(row, active->row, active->size) != NONE)) {
      continue;
    }
    count_work(active, 1, CTL_SEARCH_WORK / 4);
    int length = rows->normal(rows->problem, row, active->remainder);
    ctl_real remainder = ctl_factors_project(active, length);
    if (remainder > TOL_QP_POOR_GUESS && active->size < earlier(active->span, CTL_MOST_ACTIVE)) {
      ctl_real bound = rows->bound(rows->problem, row);
      ctl_factors_add(active, row, bound, guess->multiplier[k], remainder);
    }
  }
}

/* Returns the position of the multiplier that first reaches zero within a step, or NONE. */
static int blocking_position(const ctl_working_set *active, ctl_real shortest,
                             ctl_real least_pivot) {
  int blocking = NONE;
  for (int k = 0; k < active->size; k++) {
    ctl_real rate = active->combination[k];
    if (active->multiplier[k] < shortest * rate && rate > least_pivot) {
      shortest = active->multiplier[k] / rate;
      blocking = k;
    }
  }
  return blocking;
}

/* Moves y onto the entering row, dropping the rows whose multipliers reach zero on the way. */
static ctl_outcome add_entering(ctl_qp *qp, const ctl_rows *rows, ctl_real roundoff, int budget) {
  ctl_working_set *active = &qp->active;
  int length = rows->normal(rows->problem, qp->entering, active->remainder);
  ctl_real bound = rows->bound(rows->problem, qp->entering);
  ctl_real multiplier = 0;
  if (length % 2 != 0) {
    active->remainder[length] = 0;
  }
  qp->violation = ctl_paired_dot(active->remainder, qp->y, earlier(length, qp->length)) - bound;
  ctl_real remainder = ctl_factors_project(active, length);
  qp->length = later(qp->length, active->span);
  while (qp->iterations < budget && !is_out_of_work(active)) {
    qp->iterations++;
    ctl_factors_combine(active);
    bool independent = remainder > TOL_QP_DEPENDENT && active->size < active->span;
    ctl_real step = independent ? qp->violation / remainder : HUGE_VAL;
    int blocking =
        blocking_position(active, step, independent ? TOL_QP_SMALLEST_PIVOT : TOL_QP_FREEING_PIVOT);
    /* A row that only the scan finds violated is missed by a rounding error. */
    if ((blocking == NONE && !independent) || (qp->violation <= roundoff && multiplier == 0)) {
      return QP_INFEASIBLE;
    }
    if (blocking == NONE && active->size == CTL_MOST_ACTIVE) {
      return QP_BREAKDOWN;
    }
    if (blocking != NONE) {
      step = active->multiplier[blocking] / active->combination[blocking];
    }
    if (independent) {
      qp->squared_distance += step * remainder * (step + 2 * multiplier);
      ctl_add_paired(-step, active->remainder, active->span, qp->y);
      qp->violation -= step * remainder;
    }
    add_scaled(-step, active->combination, active->size, active->multiplier);
    multiplier += step;
    if (blocking == NONE) {
      ctl_factors_add(active, qp->entering, bound, multiplier, remainder);
      return QP_OPTIMAL;
    }
    remainder += ctl_factors_remove(active, blocking);
  }
  return QP_OUT_OF_ITERATIONS;
}

/* Tests Farkas' condition: the combination that cancels the entering row has a negative bound. */
static bool is_contradiction(const ctl_qp *qp, const ctl_rows *rows) {
  ctl_real combined = dot(qp->active.combination, qp->active.bound, qp->active.size);
  return rows->bound(rows->problem, qp->entering) < combined;
}

/* Solves from a guess of the active rows, if not null. An iteration adds or drops one row. */
ctl_outcome ctl_qp_solve(ctl_qp *qp, const ctl_rows *rows, const ctl_row_list *guess, int budget) {
  ctl_real tolerated = 0;
  bool warm = guess != NULL && guess->count > 0;
  if (guess == NULL) {
    ctl_factors_clear(&qp->active);
  } else {
    start_from(&qp->active, rows, guess);
  }
  drop_negative_multipliers(qp);
  qp->iterations = 0;
  for (;;) {
    ctl_real distance = root(qp->squared_distance);
    if (distance > qp->farthest) {
      qp->entering = NONE;
      return QP_INFEASIBLE;
    }
    if (!(distance <= DBL_MAX) || qp->iterations > 500 + 50 * qp->length) {
      ctl_factors_clear(&qp->active);
      qp->entering = NONE;
      return QP_BREAKDOWN;
    }
    if (is_out_of_work(&qp->active)) {
      qp->entering = NONE;
      return QP_OUT_OF_ITERATIONS;
    }
    count_work(&qp->active, 1, CTL_SEARCH_WORK);
    ctl_real overlooked = larger(tolerated, TOL_QP_ROUNDING * distance);
    qp->entering = rows->violated(rows->problem, overlooked);
    if (qp->entering == NONE) {
      return QP_OPTIMAL;
    }
    ctl_real roundoff = TOL_QP_ROUNDOFF * (distance + qp->center_size);
    ctl_outcome outcome = add_entering(qp, rows, roundoff, budget);
    if (outcome == QP_OUT_OF_ITERATIONS || outcome == QP_BREAKDOWN) {
      return outcome;
    }
    if (outcome == QP_INFEASIBLE) {
      ctl_real negligible = larger(TOL_QP_NEAR_FEASIBLE * distance, 2 * roundoff);
      ctl_real allowed = rows->allowance == NULL ? 0 : rows->allowance(rows->problem, qp->entering);
      if (qp->violation <= larger(negligible, allowed)) {
        tolerated = larger(larger(negligible, 2 * fabs(qp->violation)),
                           larger(16 * tolerated, TOL_QP_LEAST_TOLERATED));
      } else if (warm && !is_contradiction(qp, rows)) {
        /* A guess of nearly dependent rows has spoilt the factors. */
        warm = false;
        ctl_factors_clear(&qp->active);
      } else {
        return outcome;
      }
      drop_negative_multipliers(qp);
    }
  }
}

/* Puts a solution back on its active rows, off which rounding has moved it. */
void ctl_qp_polish(ctl_qp *qp, const ctl_rows *rows) {
  ctl_working_set *active = &qp->active;
  for (int k = 0; k < active->size; k++) {
    int length = rows->normal(rows->problem, active->row[k], active->remainder);
    /* The next solve asks for the bounds again. */
    active->bound[k] -= dot(active->remainder, qp->y, length);
  }
  ctl_factors_find_step(active, qp->center, 0);
  ctl_factors_step(active, qp->y);
}

/* Writes the active rows, and the row that an unfinished solve was about to add. */
void ctl_qp_save_rows(const ctl_qp *qp, ctl_row_list *out) {
  for (out->count = 0; out->count < qp->active.size; out->count++) {
    out->row[out->count] = qp->active.row[out->count];
    out->multiplier[out->count] = qp->active.multiplier[out->count];
  }
  if (qp->entering != NONE) {
    out->row[out->count] = qp->entering;
    out->multiplier[out->count++] = 0;
  }
}

/* Solves a QP of a few variables about the origin. It is no part of the budget of a step. */
bool ctl_qp_solve_small(ctl_qp *qp, const ctl_rows *rows, int variables, ctl_real farthest) {
  int work_left = qp->active.work_left;
  qp->active.work_left = INT_MAX;
  ctl_qp_center(qp, 0, farthest);
  ctl_outcome outcome =
      ctl_qp_solve(qp, rows, NULL, CTL_WORK_BUDGET > 0 ? 4 * variables + 8 : INT_MAX);
  ctl_factors_clear(&qp->active);
  qp->active.work_left = work_left;
  return outcome == QP_OPTIMAL;
}

/* The rows of a small QP, which are written out: one for each limit. */
typedef struct {
  const ctl_qp *qp;
  const ctl_real *normals;
  int width;
  const ctl_real *bounds;
  ctl_real scale[CTL_LIMITS];
} dense_rows;

static int dense_normal(const void *problem, int row, ctl_real *out) {
  const dense_rows *dense = problem;
  for (int j = 0; j < dense->width; j++) {
    out[j] = dense->scale[row] * dense->normals[row * dense->width + j];
  }
  return dense->width;
}

static ctl_real dense_bound(const void *problem, int row) {
  const dense_rows *dense = problem;
  return dense->bounds[row] * dense->scale[row];
}

static int dense_violated(void *problem, ctl_real distance) {
  const dense_rows *dense = problem;
  int worst = NONE;
  for (int row = 0; row < CTL_LIMITS; row++) {
    ctl_real bound = dense_bound(dense, row);
    ctl_real excess = dense->scale[row] * dot(&dense->normals[row * dense->width], dense->qp->y,
                                              dense->qp->length) -
                      bound;
    if (excess > distance && excess > TOL_DENSE_ROW * fabs(bound)) {
      distance = excess;
      worst = row;
    }
  }
  return worst;
}

/*
 * Finds the shortest y that meets a table of rows, one for each limit. An infinite bound switches
 * its row off. Returns whether there is one.
 */
bool ctl_qp_solve_dense(ctl_qp *qp, const void *normals, int width, const ctl_real *bounds) {
  dense_rows dense = {qp, normals, width, bounds, {0}};
  ctl_rows rows = {&dense, dense_violated, dense_normal, dense_bound, NULL};
  for (int row = 0; row < CTL_LIMITS; row++) {
    const ctl_real *normal = &dense.normals[row * width];
    dense.scale[row] = inverse_root(dot(normal, normal, width));
  }
  return ctl_qp_solve_small(qp, &rows, width, HUGE_VAL);
}
