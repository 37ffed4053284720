/*
 * What the parts of the controller offer each other. To read a step, start at ctl_step in ctl.c.
 * Written by tubempc export.
 */
#ifndef CTL_PRIVATE_H
#define CTL_PRIVATE_H

#include <limits.h>

#include "ctl.h"
#include "ctl_tables.h"
#include "ctl_vectors.h"

#if DBL_MANT_DIG < 53 || INT_MAX < 2147483647
#error "The guarantee needs a double of 64 bits and an int of 32."
#endif
#if defined(__FAST_MATH__) || defined(_M_FP_FAST)
#error "The guarantee needs IEEE arithmetic. Remove -ffast-math, -Ofast or /fp:fast."
#elif defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "The guarantee needs infinities and NaN. Remove -ffinite-math-only."
#elif defined(__ASSOCIATIVE_MATH__)
#error "The guarantee needs sums as written. Remove -funsafe-math-optimizations or -fassociative-math."
#elif defined(__RECIPROCAL_MATH__)
#error "The guarantee needs exact division. Remove -funsafe-math-optimizations or -freciprocal-math."
#endif
/* No macro tells whether constants are doubles, so the name of this type is the message. */
typedef char the_guarantee_needs_double_constants_remove_fsingle_precision_constant
    [sizeof(0.1) == sizeof(double) ? 1 : -1];

/* Marks the absence of a row, a limit or a design. */
#define NONE (-1)

/* The variables of a plan are its scaled start, its steady coordinates and then its moves. */
#define FIRST_MOVE (CTL_PLANNED + CTL_STEADY)

/* Its rows: any faces of the tube, any limits on the steady state, and each limit at each stage. */
#if WITH_RIGID
#define FIRST_STEADY_ROW CTL_FACES
#else
#define FIRST_STEADY_ROW 0
#endif
#if WITH_TRACKING
#define FIRST_STAGE_ROW (FIRST_STEADY_ROW + CTL_HARD_LIMITS)
#else
#define FIRST_STAGE_ROW FIRST_STEADY_ROW
#endif

/* How far a plan may miss a row, as a share of that row's own size. */
#define SOLVED 1e-10          /* the solver leaves it alone */
#define SOLVED_INPUT 1e-12    /* the same for an input limit */
#define LIMIT_TOLERANCE 1e-9  /* the plan is still used, its rounding included */
#define INPUT_TOLERANCE 2e-10 /* the same for an input limit, where it is kept in reserve */
#define NEW_TUBE 3e-10        /* the state is in the tube of a new plan */
#define SHIFTED_TUBE 1e-9     /* and in that of a shifted one */
#define SOLVER_ERROR 1e-12    /* of the solution's length, however thin the tube is */
#define LARGEST_BACK_OFF 1e-4 /* of a face, to allow for that */
#define COVERED 1e-12         /* a push is no harder than another */

/* A shifted plan's error may be this many times its box of rounding outside the tube. */
#define SHIFTED_BOXES 2

static inline const ctl_design *active_design(const ctl_workspace *w) {
  return &w->designs[w->active];
}

/* Returns the design that waits to take over, or else the one in force. */
static inline int newest(const ctl_workspace *w) {
  return w->pending ? 1 - w->active : w->active;
}

/* Returns the design whose bounds the planner holds. */
static inline const ctl_design *planned_design(const ctl_workspace *w) {
  return &w->designs[w->planner.design];
}

/* ctl_factors.c: the active rows of a QP. */
double ctl_paired_dot(const double *a, const double *b, int length);
void ctl_add_paired(double factor, const double *restrict x, int length, double *restrict y);
void ctl_factors_clear(ctl_working_set *set);
double ctl_factors_project(ctl_working_set *set, int length);
void ctl_factors_combine(ctl_working_set *set);
void ctl_factors_add(ctl_working_set *set, int row, double bound, double multiplier,
                     double remainder);
double ctl_factors_remove(ctl_working_set *set, int position);
void ctl_factors_aim(ctl_working_set *set, const double *center, int center_length);
void ctl_factors_step(const ctl_working_set *set, double *y);

/* ctl_qp.c: the point nearest to a centre that meets some rows a . y <= b. */
typedef enum { QP_SOLVED, QP_INFEASIBLE, QP_UNFINISHED, QP_BROKEN } ctl_outcome;

/* Rows that are written out only when they are needed. */
typedef struct {
  void *problem;

  /* Returns a row that y violates by more than its tolerance and a distance, or NONE. */
  int (*violated)(void *problem, const double *y, int length, double distance);

  /* Writes a, of length 1 or less, and returns how many entries that took. */
  int (*normal)(const void *problem, int row, double *out);
  double (*bound)(const void *problem, int row);

  /* Returns by how much a row may be missed if it contradicts others. May be null. */
  double (*allowance)(const void *problem, int row);
} ctl_rows;

void ctl_qp_center(ctl_qp *qp, int length, double farthest);
ctl_outcome ctl_qp_solve(ctl_qp *qp, const ctl_rows *rows, const ctl_row_list *guess, int budget);
void ctl_qp_polish(ctl_qp *qp, const ctl_rows *rows);
void ctl_qp_save_rows(const ctl_qp *qp, ctl_row_list *out);
#if WITH_PROJECTION || WITH_TRACKING

/* ctl_dense.c: the same for a table of rows. */
bool ctl_qp_solve_dense(ctl_qp *qp, const void *normals, int width, const double *bounds);
#endif

/* ctl_rollout.c: what a plan does to the limits. */
typedef double (*ctl_relief)(const ctl_workspace *w, int stage, int limit);

/* A plan to roll forward, and the room that limits have at a stage beyond the corridor. */
typedef struct {
  const double *deviation;
  const double *moves;
  int move_count;
  ctl_relief relief;
  int strict_stages; /* before which that room may be negative */
  int end_stage;
} ctl_rollout;

void ctl_corridor_set(ctl_corridor *corridor, const double *allowed);
void ctl_rollout_scan(ctl_workspace *w, const ctl_rollout *rollout, double distance);
void ctl_advance(double *deviation, const double *move);
const double *ctl_response_to_start(int output, int stage, double *scratch);
int ctl_response_to_moves(int output, int stage, int stages, double factor, double *out);

static inline double inverse_length(int output, int stage) {
  return ctl_outputs.inverse_length[output][earlier(stage, CTL_DEPTH - 1)];
}

/* Returns an entry of the planned state at the start of a plan. */
static inline double start_entry(const ctl_start *start, int i) {
#if WITH_TRACKING
  return start->deviation[i] + dot(ctl_steady.pair[i], start->steady, CTL_STEADY);
#else
  return start->deviation[i];
#endif
}

/* Returns the cost of a deviation. */
static inline double squared_cost(const double *deviation) {
  double sum = 0;
  for (int i = 0; i < CTL_PLANNED; i++) {
    double entry = dot(ctl_model.start_root[i], deviation, CTL_PLANNED);
    sum += entry * entry;
  }
  return sum;
}

/* ctl_bounds.c: the right-hand sides of the limits. */
void ctl_bounds_load(ctl_workspace *w);
void ctl_bounds_for_solving(ctl_workspace *w);
void ctl_bounds_for_checking(ctl_workspace *w);
void ctl_bounds_for_repair(ctl_workspace *w);
double ctl_bounds_relief(const ctl_workspace *w, int stage, int limit);

/* Returns by how much a plan that is used may miss what a solve aims at. */
static inline double limit_tolerance(const ctl_bounds *bounds, int limit) {
  return bounds->reserve[limit] > 0 ? bounds->reserve[limit]
                                    : LIMIT_TOLERANCE * bounds->size[limit];
}

#if WITH_RIGID
/* ctl_anchor.c: the rows P (x - z_0) <= q. */
void ctl_anchor_load(ctl_workspace *w);
int ctl_anchor_scan(ctl_anchor *anchor, const double *error, double distance);
int ctl_anchor_scan_neighbours(const ctl_workspace *w, const double *error, double distance);
bool ctl_anchor_holds(ctl_workspace *w, const double *error, double share, double boxes,
                      const double *box);
double ctl_anchor_bound(const ctl_workspace *w, int face);
double ctl_anchor_allowance(const ctl_workspace *w, int face);

#endif
/* ctl_problem.c: the QP of one step. */
ctl_outcome ctl_problem_search(ctl_workspace *w, ctl_row_list *guess, int budget);
void ctl_problem_polish(ctl_workspace *w);
ctl_outcome ctl_problem_repair(ctl_workspace *w, int budget);
bool ctl_problem_keeps_limits(ctl_workspace *w, const ctl_start *start, const double *moves,
                              int move_count);
int ctl_problem_listed_row(ctl_workspace *w, const double *y, int length, double least);
int ctl_problem_input_row(ctl_workspace *w, int stage, const double *y, int length, double least);
int ctl_problem_input_stage(int row);
int ctl_problem_violated_limit(ctl_workspace *w, const double *y, int length, double distance);
void ctl_problem_shift_rows(ctl_row_list *rows, int budget);

/* ctl_search.c: the row that a solve takes next. */
int ctl_search_next(ctl_workspace *w, const double *y, int length, double distance);

/* ctl_check.c: the check that the guarantee rests on. */
void ctl_check_load(ctl_workspace *w);
bool ctl_check_solution(ctl_workspace *w, bool scanned, bool inside_tube);
bool ctl_check_again(ctl_workspace *w, const ctl_plan *plan);

/* ctl_planner.c: the plans. */
void ctl_planner_load(ctl_workspace *w, int design);
bool ctl_planner_can_shift(ctl_workspace *w);
void ctl_planner_shift(ctl_planner *planner);
bool ctl_planner_solve(ctl_workspace *w, bool propagate, int budget);
bool ctl_planner_solve_waiting(ctl_workspace *w, int budget);
bool ctl_planner_solve_anew(ctl_workspace *w, bool waiting, int budget);
bool ctl_planner_rehearse(ctl_workspace *w);
void ctl_planner_input(const ctl_workspace *w, double *u);

/* ctl_recovery.c: the input for a state without a plan. */
void ctl_come_closer(const double *u, double *x, int length);
void ctl_recover(ctl_workspace *w, int budget, double *u);
#if WITH_PROJECTION

/* ctl_projection.c: the nearest input within its own limits. */
void ctl_keep_input_limits(ctl_workspace *w, double *u);
#endif

/* ctl_design.c: the tightened limits for a new W. */
void ctl_announce(ctl_workspace *w, const double *lower, const double *upper);
double ctl_spread(const ctl_disturbance *set, const double *direction);
double ctl_support(const ctl_disturbance *set, const double *direction);
void ctl_find_center(ctl_design *design);

/* ctl_tube.c: the tube for a new W. */
bool ctl_tube_fit(ctl_design *design);
bool ctl_tube_covers(const ctl_design *design, const ctl_disturbance *other);
#if WITH_GROWING
double ctl_tube_relief(const ctl_workspace *w, int stage, int limit);
#endif
#if WITH_OBSERVER
void ctl_tube_follow_estimate(ctl_workspace *w);
double ctl_tube_error_bound(const ctl_sensing *sensing, int side);
#endif

#if WITH_OBSERVABLE
void ctl_tube_start_within(ctl_sensing *sensing, const double *middle, const double *radius);
void ctl_rebound_estimate(ctl_workspace *w);
#endif

/* ctl_sensing.c: what is measured. */
bool ctl_sense(ctl_workspace *w, const double *measurement);

/* ctl_actuation.c: what acts on the plant. */
void ctl_predict(const double *state, const double *input, double *next);
void ctl_find_planned_state(ctl_workspace *w, const double *x);
void ctl_send(ctl_actuation *actuation, const double *u);
#if WITH_LOAD
double ctl_feedforward(int input, const double *load);
bool ctl_is_in_range(const double *load);
#endif
#if WITH_DELAY
bool ctl_confirm_delay(ctl_workspace *w, bool plan_holds);
#endif
#if WITH_TRACKING

/* ctl_aim.c: the reference. */
bool ctl_aim_can_reach(ctl_workspace *w, const double *reference);
void ctl_aim_begin_step(ctl_workspace *w);
void ctl_aim_update(ctl_workspace *w);
void ctl_aim_finish_step(ctl_aim *aim);
#endif

#endif
