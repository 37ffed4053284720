/* What the parts of the controller offer each other. To read a step, start at ctl_step in ctl.c. */
#ifndef CTL_PRIVATE_H
#define CTL_PRIVATE_H

#include "ctl.h"
#include "ctl_tables.h"
#include "ctl_vectors.h"

/* The QP's variables are the scaled d_0, t, the slacks of a safety filter, and the moves. */
#define FIRST_STEADY (CTL_RIGID * CTL_PLANNED) /* a growing tube has no d_0 to choose */
#define FIRST_SLACK (FIRST_STEADY + CTL_STEADY)
#define FIRST_MOVE (FIRST_SLACK + CTL_WANTED)

/* Its rows are the faces, each hard limit at rest, the filter's, and each limit at each stage. */
#define FIRST_STEADY_ROW CTL_FACES
#define STEADY_ROWS (CTL_MOVABLE * CTL_HARD_LIMITS)
#define FIRST_WANTED_ROW (FIRST_STEADY_ROW + STEADY_ROWS)
#define FIRST_STAGE_ROW (FIRST_WANTED_ROW + 2 * CTL_WANTED)

static inline const ctl_design *design_of(const ctl_workspace *w, int design) {
#if WITH_UPDATES
  return &w->designs[design];
#else
  (void)w;
  (void)design;
  return &ctl_first_design;
#endif
}

static inline const ctl_design *active_design(const ctl_workspace *w) {
  return design_of(w, w->active);
}

/* Takes work off the budget of a step. Without one, or ahead of a step, there is no end to it. */
static inline void count_work(ctl_working_set *set, int count, int each) {
  if (CTL_WORK_BUDGET > 0 && set->work_left > 0 && set->work_left < INT_MAX) {
    set->work_left = count > set->work_left / each ? 0 : set->work_left - count * each;
  }
}

static inline bool is_out_of_work(const ctl_working_set *set) {
  return CTL_WORK_BUDGET > 0 && set->work_left == 0;
}

/* Returns the design that waits to take over, or else the one in force. */
static inline int newest(const ctl_workspace *w) {
  return CTL_UPDATES && w->pending ? 1 - w->active : w->active;
}

/* Returns whether a limit holds a model's error to its scale, and is none of the user's. */
static inline bool is_on_model(int limit) {
  return CTL_SCALES > 0 && limit >= CTL_FIRST_ON_MODEL && limit < CTL_HARD_LIMITS;
}

static inline ctl_real middle_of(const ctl_disturbance *set, int j) {
  return set->lower[j] / 2 + set->upper[j] / 2;
}

/* Returns what gives the row of an output at a stage length 1, or beyond the tables about 1. */
static inline ctl_real inverse_length(int output, int stage) {
  return ctl_responses.inverse_length[output][earlier(stage, CTL_DEPTH - 1)];
}

/* ctl.c and ctl_guarantee.c */
bool ctl_is_usable(const ctl_real *values, int length);
void ctl_judge(ctl_workspace *w, int status);

/* ctl_monitor.c or ctl_observer.c */
bool ctl_estimator_measure(ctl_workspace *w, const ctl_real *measurement);
void ctl_estimator_finish_step(ctl_workspace *w);
ctl_real ctl_estimator_error_along(const ctl_estimator *estimator, const ctl_real *row);
ctl_real ctl_expected_innovation(const ctl_design *design, int entry);

/* ctl_model_monitor.c */
bool ctl_models_fail(ctl_workspace *w, const ctl_real *slack);

/* ctl_input_history.c */
void ctl_predict(const ctl_real *input, const ctl_real *measured, ctl_real *state);
ctl_real ctl_prediction_terms(const ctl_input_history *history, const ctl_real *state, int entry);
void ctl_add_feedforward(ctl_real sign, const ctl_real *measured, ctl_real *u);
void ctl_to_planned_state(const ctl_workspace *w, const ctl_real *x, ctl_real *out);
void ctl_send(ctl_input_history *history, const ctl_real *u);

/* ctl_tightening.c, ctl_tracking.c and ctl_target.c */
void ctl_tightening_fill(ctl_workspace *w, int design);
void ctl_tracking_observe(ctl_workspace *w);
void ctl_tracking_fill(ctl_workspace *w);
void ctl_tracking_finish_step(ctl_workspace *w);
bool ctl_target_search(ctl_workspace *w, const ctl_real *center, const ctl_real *shift,
                       const ctl_real *reference, ctl_real *out);
void ctl_target_find(ctl_workspace *w, const ctl_real *center, const ctl_real *reference,
                     ctl_real *out);

/* ctl_look_ahead.c, ctl_schedule.c and ctl_forecast.c */
const ctl_real *ctl_expected_measured(const ctl_look_ahead *ahead, int steps);
ctl_real ctl_scheduled_bound(const ctl_look_ahead *ahead, int limit, int steps);
void ctl_look_ahead_advance(ctl_workspace *w);
ctl_real ctl_narrowing(const ctl_look_ahead *ahead, int limit, int steps);
ctl_real ctl_steady_shift(const ctl_workspace *w, const ctl_design *design, int limit);
void ctl_schedule_fill(ctl_workspace *w);
void ctl_schedule_clamp(const ctl_look_ahead *ahead, ctl_real *u);
void ctl_forecast_fill(ctl_workspace *w);
void ctl_forecast_add_to_models(ctl_workspace *w);
void ctl_linear_cost_add(ctl_workspace *w);

/* ctl_filter.c */
void ctl_bring_wanted_nearer(ctl_workspace *w, ctl_real share);
void ctl_filter_fill(ctl_workspace *w);
bool ctl_filter_release(ctl_workspace *w);
void ctl_start_with_wanted(const ctl_problem *problem, ctl_plan *plan);
ctl_real ctl_wanted_bound(const ctl_problem *problem, int row);
int ctl_violated_wanted(const ctl_workspace *w, ctl_real distance);

/* ctl_planner.c and ctl_fallback.c. A search ends once the step has taken cap iterations. */
bool ctl_planner_optimise(ctl_workspace *w, bool waiting, int cap);
bool ctl_planner_search(ctl_workspace *w, bool waiting, int cap);
bool ctl_planner_prepare(ctl_workspace *w, bool keep);
bool ctl_propagate(ctl_workspace *w);
bool ctl_can_fall_back(ctl_workspace *w);
bool ctl_fall_back(ctl_workspace *w);
bool ctl_fall_back_on_prepared(ctl_workspace *w);

/* ctl_recovery.c, ctl_clipped_lqr.c and ctl_projection.c */
void ctl_clamp(ctl_real *u);
bool ctl_clipped_lqr_allows(const ctl_workspace *w, const ctl_real *change,
                            const ctl_real *steady_input);
void ctl_recover(ctl_workspace *w, int budget, ctl_real *u);
void ctl_bring_within_sight(const ctl_real *u, ctl_real *x, int length);
bool ctl_project_input(ctl_workspace *w, ctl_real *u);

/* ctl_design.c, and ctl_rigid.c or ctl_growing.c */
void ctl_describe_box(const ctl_real *lower, const ctl_real *upper, ctl_disturbance *set);
bool ctl_design_fit(ctl_design *design, const ctl_disturbance *set);
bool ctl_leaves_room(const ctl_design *design, ctl_qp *qp);
bool ctl_design_covers(const ctl_design *design, const ctl_disturbance *other);
ctl_real ctl_spread(const ctl_disturbance *set, const ctl_real *direction);
ctl_real ctl_support(const ctl_disturbance *set, const ctl_real *direction);
ctl_real ctl_range_of(const ctl_design *design, int limit, ctl_real narrowing,
                      ctl_real of_opposite);
void ctl_find_center(ctl_design *design);
bool ctl_tube_fit(ctl_design *design);
bool ctl_tube_covers(const ctl_design *design, const ctl_disturbance *other);
void ctl_error_bound_advance(ctl_estimator *estimator, const ctl_disturbance *acting);
void ctl_error_bound_start(ctl_estimator *estimator, const ctl_real *middle,
                           const ctl_real *radius);
ctl_real ctl_error_bound(const ctl_estimator *estimator, int side);

/* ctl_working_set.c */
ctl_real ctl_paired_dot(const ctl_real *a, const ctl_real *b, int length);
void ctl_add_paired(ctl_real factor, const ctl_real *restrict x, int length, ctl_real *restrict y);
void ctl_factors_clear(ctl_working_set *set);
ctl_real ctl_factors_project(ctl_working_set *set, int length);
void ctl_factors_combine(ctl_working_set *set);
void ctl_factors_add(ctl_working_set *set, int row, ctl_real bound, ctl_real multiplier,
                     ctl_real remainder);
ctl_real ctl_factors_remove(ctl_working_set *set, int position);
void ctl_factors_find_step(ctl_working_set *set, const ctl_real *center, int center_length);
void ctl_factors_step(const ctl_working_set *set, ctl_real *y);

/* ctl_active_set.c: the point y nearest to a centre with a . y <= b in each row. */
typedef enum { QP_OPTIMAL, QP_INFEASIBLE, QP_OUT_OF_ITERATIONS, QP_BREAKDOWN } ctl_outcome;

/* Rows that are written out only when they are needed. */
typedef struct {
  void *problem;

  /* Returns a row that the present y violates beyond its tolerance and a distance, or NONE. */
  int (*violated)(void *problem, ctl_real distance);

  /* Writes a, of length 1 or less, and returns how many entries that took. */
  int (*normal)(const void *problem, int row, ctl_real *out);
  ctl_real (*bound)(const void *problem, int row);

  /* Returns by how much a row may be missed if it contradicts others. May be null. */
  ctl_real (*allowance)(const void *problem, int row);
} ctl_rows;

void ctl_qp_center(ctl_qp *qp, int length, ctl_real farthest);
ctl_outcome ctl_qp_solve(ctl_qp *qp, const ctl_rows *rows, const ctl_row_list *guess, int budget);
void ctl_qp_polish(ctl_qp *qp, const ctl_rows *rows);
void ctl_qp_save_rows(const ctl_qp *qp, ctl_row_list *out);
bool ctl_qp_solve_small(ctl_qp *qp, const ctl_rows *rows, int variables, ctl_real farthest);
bool ctl_qp_solve_dense(ctl_qp *qp, const void *normals, int width, const ctl_real *bounds);

/* ctl_solver.c */
ctl_outcome ctl_solve(ctl_workspace *w, ctl_row_list *rows, bool soft_counts, int cap);
ctl_outcome ctl_repair(ctl_workspace *w, ctl_row_list *rows, const ctl_real *charge, int cap);
ctl_real ctl_solver_offset(const ctl_workspace *w, int stage, int limit);
ctl_real ctl_solver_face_bound(const ctl_workspace *w, int face);

/* ctl_condensed_qp.c */
int ctl_write_center(const ctl_problem *problem, ctl_real *out);
void ctl_read_start(const ctl_problem *problem, const ctl_real *y, ctl_plan *out);
int ctl_row_normal(const void *workspace, int row, ctl_real *out);
ctl_real ctl_row_bound(const void *workspace, int row);
ctl_real ctl_row_allowance(const void *workspace, int row);
void ctl_drop_absent_rows(const ctl_workspace *w, ctl_row_list *rows);
void ctl_shift_rows(const ctl_problem *problem, ctl_row_list *rows);
void ctl_response_to_start(int output, int stage, ctl_real *out);
ctl_real ctl_response_to_affine(const ctl_workspace *w, int output, int stage);
int ctl_response_to_moves(int output, int stage, int stages, ctl_real factor, ctl_real *out);

/* ctl_row_search.c, ctl_face_scan.c and ctl_limit_scan.c */
int ctl_violated_row(void *workspace, ctl_real distance);
ctl_violation ctl_worst_face(ctl_workspace *w, ctl_real threshold);
int ctl_worst_neighbour(const ctl_workspace *w, ctl_real threshold);
int ctl_worst_limit(ctl_workspace *w, ctl_real threshold, ctl_violation *on_stages);
int ctl_listed_limit(ctl_workspace *w, ctl_real threshold);
int ctl_worst_on_input(const ctl_workspace *w, int stage, ctl_real threshold);

/* ctl_violation_scan.c: what a scan rolls forward, and how the bounds differ from stage to stage.
 */
typedef struct {
  const ctl_real *deviation;
  ctl_real (*offset)(const ctl_workspace *w, int stage, int limit);
  int first_move;       /* among the QP's variables */
  int irregular_stages; /* before which an offset may be negative */
  int end_stage;
} ctl_trajectory;

void ctl_set_ranges(ctl_scan *scan, const ctl_real *allowed, const ctl_real *steady);
ctl_violation ctl_scan_stages(ctl_workspace *w, const ctl_trajectory *trajectory,
                              ctl_real threshold);

#endif
