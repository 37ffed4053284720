/*
 * The problem that every step solves, for the state x.
 *
 *   minimise    |d_0 - d_0*|_S^2 + |t - t*|^2 + sum over k < N of |c_k - c_k*|^2
 *   subject to  z_(k+1) = A z_k + B v_k + e_k
 *               F (z_k, v_k) + G_k t <= g_k     at every stage k, without end
 *               F (zs, vs) + G t <= g_s
 *               P (x - z_0) <= q                or z_0 is given
 *
 * The variables are those of a ctl_plan, and the starred plan is the unconstrained optimum. With a
 * set of models, G_k t is what their error takes of each limit. F, G_k, P and the dynamics are
 * constants. The terms fill in the rest: x, the optimum, e_k, g_k, g_s and q.
 */
#ifndef CTL_PROBLEM_H
#define CTL_PROBLEM_H

#include <stdbool.h>

#include "ctl_sizes.h"

/* A set W. */
typedef struct {
  double lower[CTL_STATES]; /* the box around it */
  double upper[CTL_STATES];
  double radius[CTL_SOURCES]; /* of the box that gives it, if one does */
  bool is_box;
} ctl_disturbance;

/* The tube for one W, and what it leaves of the limits. */
typedef struct {
  ctl_disturbance disturbance;
  double error_center[CTL_ERRORS]; /* the error that rests under the middle of W */
  double center[CTL_PAIR];         /* what that adds to (x, u) */
  double tightened[CTL_LIMITS];
  double steady_bound[CTL_PAD(CTL_MOVABLE * CTL_LIMITS)]; /* g_s */
  double reach[CTL_LIMITS]; /* of the tube along a limit, from its centre */
  double width[CTL_LIMITS]; /* the same with all else that the limit loses */
  double delay_support[CTL_PAD(CTL_DELAY * CTL_LIMITS)]; /* by step of the delay and limit */
  double face_offset[CTL_PAD(CTL_FACES)];                /* q, in P e <= q */
  double face_width[CTL_PAD(CTL_FACES)];
#if !WITH_RIGID
  double about[CTL_STATES];                 /* the w that supports are measured from */
  double summed[CTL_LIMITS];                /* the supports of all lags */
  double remainder[CTL_LIMITS];             /* a bound on those of older disturbances */
  double unused[CTL_LIMITS][CTL_TERMS + 1]; /* what they leave of the reach at a stage */
  bool is_centered;
#endif
  bool starts_at_state; /* whether z_0 must be the state less the centre */
} ctl_design;

/*
 * A nominal trajectory, measured from the origin. With the steady state (zs, vs), the deviation
 * d_k = z_k - zs follows d_(k+1) = A d_k + B (v_k - vs), under v_k = vs + K_f d_k + c_k.
 */
typedef struct {
  double deviation[CTL_PLANNED];          /* d_0 */
  double steady[CTL_PAD(CTL_STEADY)];     /* t: the coordinates of (zs, vs), and any scales */
  double moves[CTL_HORIZON * CTL_STRIDE]; /* for each stage the scaled c_k, and then its slacks */
  int length;                             /* the moves count as zero from here on */
} ctl_plan;

/* What a forecast adds: the e_k, and the steady (x, u) under which the last of them vanishes. */
typedef struct {
  double origin[CTL_PAIR]; /* the problem is measured from it */
  double terms[CTL_PAD(CTL_FORECAST * CTL_HORIZON)][CTL_PLANNED];
  int stages; /* they count as zero from here on */
} ctl_affine_terms;

typedef struct {
  double state[CTL_PLANNED]; /* x */
  double start[CTL_PLANNED]; /* z_0, if it is given */
  double wanted[CTL_INPUTS]; /* measured as v_0 is */
  ctl_plan optimum;
  double bound[CTL_LIMITS];                               /* g, which holds in the long run */
  double steady_bound[CTL_PAD(CTL_MOVABLE * CTL_LIMITS)]; /* g_s */
  double size[CTL_LIMITS];                                /* what tolerances are shares of */
  double reserve[CTL_LIMITS];   /* how far inside an input limit the later stages stay */
  double tolerance[CTL_LIMITS]; /* by how much a plan may pass g less that reserve */
  double face_middle[CTL_PAD(CTL_SCANNED)]; /* a pair of faces allows |value - middle| <= reach */
  double face_reach[CTL_PAD(CTL_PAIRED)];
  const ctl_design *design; /* these two are set anew in each call, as a workspace may move */
  const double *taken;      /* how much of the tube the estimation error may take */
  int filled_for;           /* the number of the design whose bounds these are, or -1 */
  int irregular_stages;     /* from here on no g_k is below g */
  int scheduled_stages;     /* from here on a schedule adds nothing to g */
  bool at_zero[CTL_LIMITS]; /* whether a bound is too near zero to give rounding a size */
  bool start_is_given;
  bool has_wanted; /* whether the input is to be as near to the wanted one as it can be */
  bool is_varying; /* whether a forecast, a schedule or prices have a part in it */
  ctl_affine_terms affine;
  double scheduled[CTL_HORIZON][CTL_LIMITS]; /* what a schedule adds to g at each stage */
} ctl_problem;

/* ctl_problem.c */
void ctl_advance(double *deviation, const double *move);
void ctl_add_affine(const ctl_affine_terms *affine, int stage, double *next);
const double *ctl_plan_move(const ctl_plan *plan, int stage);
void ctl_plan_extend(ctl_plan *plan, int stages);
double ctl_schedule_offset(const ctl_problem *problem, int stage, int limit);
double ctl_stage_offset(const ctl_problem *problem, int stage, int limit);
double ctl_unused_by_models(int stage, int limit, const double *steady);
double ctl_squared_cost(const double *deviation);
void ctl_plan_error(const ctl_plan *plan, const double *state, double *error);
void ctl_plan_input(const ctl_plan *plan, const double *state, double *u);
double ctl_face_offset(const ctl_problem *problem, int face);
double ctl_face_size(const ctl_problem *problem, int face);

/* ctl_rigid.c or ctl_growing.c: how much of a limit's margin a stage does not need. */
double ctl_unused_margin(const ctl_problem *problem, int stage, int limit);
double ctl_unused_per_scale(int stage, int limit, int scale);

#endif
