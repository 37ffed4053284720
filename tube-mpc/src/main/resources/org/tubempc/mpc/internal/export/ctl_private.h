/* What the parts of the controller offer each other. To read a step, start at ctl_step in ctl.c. */
#ifndef CTL_PRIVATE_H
#define CTL_PRIVATE_H

#include "ctl.h"
#include "ctl_tables.h"
#include "ctl_vectors.h"

/* The QP's variables are the scaled d_0, t, the slacks of a safety filter, and the moves. */
#define FIRST_SLACK (CTL_PLANNED + CTL_STEADY)
#define FIRST_MOVE (FIRST_SLACK + CTL_WANTED)

/* Its rows are the faces, each hard limit at rest, the filter's, and each limit at each stage. */
#define FIRST_STEADY_ROW CTL_FACES
#define STEADY_ROWS (CTL_MOVABLE * CTL_HARD_LIMITS)
#define FIRST_WANTED_ROW (FIRST_STEADY_ROW + STEADY_ROWS)
#define FIRST_STAGE_ROW (FIRST_WANTED_ROW + 2 * CTL_WANTED)

static inline const ctl_design *active_design(const ctl_workspace *w) {
  return &w->designs[w->active];
}

/* Returns the design that waits to take over, or else the one in force. */
static inline int newest(const ctl_workspace *w) {
  return w->pending ? 1 - w->active : w->active;
}

/* Returns whether a limit holds a model's error to its scale, and is none of the user's. */
static inline bool is_on_model(int limit) {
  return CTL_SCALES > 0 && limit >= CTL_FIRST_ON_MODEL && limit < CTL_HARD_LIMITS;
}

static inline double middle_of(const ctl_disturbance *set, int j) {
  return set->lower[j] / 2 + set->upper[j] / 2;
}

/* Returns what gives the row of an output at a stage length 1, or beyond the tables about 1. */
static inline double inverse_length(int output, int stage) {
  return ctl_responses.inverse_length[output][earlier(stage, CTL_DEPTH - 1)];
}

/* ctl.c and ctl_guarantee.c */
bool ctl_is_usable(const double *values, int length);
void ctl_judge(ctl_workspace *w, int status);

/* ctl_monitor.c or ctl_observer.c */
bool ctl_estimator_measure(ctl_workspace *w, const double *measurement);
void ctl_estimator_finish_step(ctl_workspace *w);
double ctl_estimator_error_along(const ctl_estimator *estimator, const double *row);
double ctl_expected_innovation(const ctl_design *design, int entry);

/* ctl_model_monitor.c */
bool ctl_models_fail(ctl_workspace *w, const double *slack);

/* ctl_input_history.c */
void ctl_predict(const double *input, const double *measured, double *state);
double ctl_prediction_terms(const ctl_input_history *history, const double *state, int entry);
void ctl_add_feedforward(double sign, const double *measured, double *u);
void ctl_to_planned_state(const ctl_workspace *w, const double *x, double *out);
void ctl_send(ctl_input_history *history, const double *u);

/* ctl_tightening.c, ctl_tracking.c and ctl_target.c */
void ctl_tightening_fill(ctl_workspace *w, int design);
void ctl_tracking_observe(ctl_workspace *w);
void ctl_tracking_fill(ctl_workspace *w);
void ctl_tracking_finish_step(ctl_workspace *w);
bool ctl_target_search(ctl_workspace *w, const double *center, const double *shift,
                       const double *reference, double *out);
void ctl_target_find(ctl_workspace *w, const double *center, const double *reference, double *out);

/* ctl_look_ahead.c, ctl_schedule.c and ctl_forecast.c */
const double *ctl_expected_measured(const ctl_look_ahead *ahead, int steps);
double ctl_scheduled_bound(const ctl_look_ahead *ahead, int limit, int steps);
void ctl_look_ahead_advance(ctl_workspace *w);
double ctl_narrowing(const ctl_look_ahead *ahead, int limit, int steps);
double ctl_steady_shift(const ctl_workspace *w, const ctl_design *design, int limit);
void ctl_schedule_fill(ctl_workspace *w);
void ctl_schedule_clamp(const ctl_look_ahead *ahead, double *u);
void ctl_forecast_fill(ctl_workspace *w);
void ctl_forecast_add_to_models(ctl_workspace *w);
void ctl_linear_cost_add(ctl_workspace *w);

/* ctl_filter.c */
void ctl_filter_fill(ctl_workspace *w);
bool ctl_filter_release(ctl_workspace *w);
void ctl_start_with_wanted(const ctl_problem *problem, ctl_plan *plan);
double ctl_wanted_bound(const ctl_problem *problem, int row);
int ctl_violated_wanted(const ctl_workspace *w, double distance);

/* ctl_planner.c and ctl_fallback.c. A search ends once the step has taken cap iterations. */
bool ctl_planner_optimise(ctl_workspace *w, bool waiting, int cap);
bool ctl_planner_search(ctl_workspace *w, bool waiting, int cap);
bool ctl_planner_prepare(ctl_workspace *w, bool keep);
bool ctl_propagate(ctl_workspace *w);
bool ctl_can_fall_back(ctl_workspace *w);
bool ctl_fall_back(ctl_workspace *w);
bool ctl_fall_back_on_prepared(ctl_workspace *w);

/* ctl_recovery.c and ctl_projection.c */
void ctl_recover(ctl_workspace *w, int budget, double *u);
void ctl_bring_within_sight(const double *u, double *x, int length);
bool ctl_project_input(ctl_workspace *w, double *u);

/* ctl_design.c, and ctl_rigid.c or ctl_growing.c */
void ctl_announce(ctl_workspace *w, const double *lower, const double *upper);
double ctl_spread(const ctl_disturbance *set, const double *direction);
double ctl_support(const ctl_disturbance *set, const double *direction);
double ctl_range_of(const ctl_design *design, int limit, double narrowing, double of_opposite);
void ctl_find_center(ctl_design *design);
bool ctl_tube_fit(ctl_design *design);
bool ctl_tube_covers(const ctl_design *design, const ctl_disturbance *other);
void ctl_error_bound_advance(ctl_estimator *estimator, const ctl_disturbance *acting);
void ctl_error_bound_start(ctl_estimator *estimator, const double *middle, const double *radius);
double ctl_error_bound(const ctl_estimator *estimator, int side);

/* ctl_working_set.c */
double ctl_paired_dot(const double *a, const double *b, int length);
void ctl_add_paired(double factor, const double *restrict x, int length, double *restrict y);
void ctl_factors_clear(ctl_working_set *set);
double ctl_factors_project(ctl_working_set *set, int length);
void ctl_factors_combine(ctl_working_set *set);
void ctl_factors_add(ctl_working_set *set, int row, double bound, double multiplier,
                     double remainder);
double ctl_factors_remove(ctl_working_set *set, int position);
void ctl_factors_find_step(ctl_working_set *set, const double *center, int center_length);
void ctl_factors_step(const ctl_working_set *set, double *y);

/* ctl_active_set.c: the point y nearest to a centre with a . y <= b in each row. */
typedef enum { QP_OPTIMAL, QP_INFEASIBLE, QP_OUT_OF_ITERATIONS, QP_BREAKDOWN } ctl_outcome;

/* Rows that are written out only when they are needed. */
typedef struct {
  void *problem;

  /* Returns a row that the present y violates beyond its tolerance and a distance, or NONE. */
  int (*violated)(void *problem, double distance);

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
bool ctl_qp_solve_dense(ctl_qp *qp, const void *normals, int width, const double *bounds);

/* ctl_solver.c */
ctl_outcome ctl_solve(ctl_workspace *w, ctl_row_list *rows, bool soft_counts, int cap);
ctl_outcome ctl_repair(ctl_workspace *w, const double *charge, int cap);
double ctl_solver_offset(const ctl_workspace *w, int stage, int limit);
double ctl_solver_face_bound(const ctl_workspace *w, int face);

/* ctl_condensed_qp.c */
int ctl_write_center(const ctl_problem *problem, double *out);
void ctl_read_start(const ctl_problem *problem, const double *y, ctl_plan *out);
int ctl_row_normal(const void *workspace, int row, double *out);
double ctl_row_bound(const void *workspace, int row);
double ctl_row_allowance(const void *workspace, int row);
void ctl_drop_absent_rows(const ctl_workspace *w, ctl_row_list *rows);
void ctl_shift_rows(ctl_row_list *rows);
void ctl_response_to_start(int output, int stage, double *out);
double ctl_response_to_affine(const ctl_workspace *w, int output, int stage);
int ctl_response_to_moves(int output, int stage, int stages, double factor, double *out);

/* ctl_row_search.c, ctl_face_scan.c and ctl_limit_scan.c */
int ctl_violated_row(void *workspace, double distance);
ctl_violation ctl_worst_face(ctl_workspace *w, double threshold);
int ctl_worst_neighbour(const ctl_workspace *w, double threshold);
int ctl_worst_limit(ctl_workspace *w, double threshold, ctl_violation *on_stages);
int ctl_listed_limit(ctl_workspace *w, double threshold);
int ctl_worst_on_input(const ctl_workspace *w, int stage, double threshold);

/* ctl_violation_scan.c: what a scan rolls forward, and how the bounds differ from stage to stage.
 */
typedef struct {
  const double *deviation;
  double (*offset)(const ctl_workspace *w, int stage, int limit);
  int first_move;       /* among the QP's variables */
  int irregular_stages; /* before which an offset may be negative */
  int end_stage;
} ctl_trajectory;

void ctl_set_ranges(ctl_scan *scan, const double *allowed, const double *steady);
ctl_violation ctl_scan_stages(ctl_workspace *w, const ctl_trajectory *trajectory, double threshold);

#endif
