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
  ctl_real lower[CTL_STATES]; /* the box around it */
  ctl_real upper[CTL_STATES];
  ctl_real radius[CTL_SOURCES];         /* of the box that gives it, if one does */
  ctl_real box_lower[CTL_DISTURBANCES]; /* the sides of that box which an update gives */
  ctl_real box_upper[CTL_DISTURBANCES];
  bool is_box;
} ctl_disturbance;

/* The tube for one W, and what it leaves of the limits. */
typedef struct {
  ctl_disturbance disturbance;
  ctl_real error_center[CTL_ERRORS]; /* the error that rests under the middle of W */
  ctl_real center[CTL_PAIR];         /* what that adds to (x, u) */
  ctl_real tightened[CTL_LIMITS];
  ctl_real steady_bound[CTL_PAD(CTL_MOVABLE * CTL_LIMITS)]; /* g_s */
  ctl_real reach[CTL_LIMITS]; /* of the tube along a limit, from its centre */
  ctl_real width[CTL_LIMITS]; /* the same with all else that the limit loses */
  ctl_real delay_support[CTL_PAD(CTL_DELAY * CTL_LIMITS)]; /* by step of the delay and limit */
  ctl_real face_offset[CTL_PAD(CTL_FACES)];                /* q, in P e <= q */
  ctl_real face_width[CTL_PAD(CTL_FACES)];
#if !WITH_RIGID
  ctl_real about[CTL_STATES];                 /* the w that supports are measured from */
  ctl_real summed[CTL_LIMITS];                /* the supports of all lags */
  ctl_real remainder[CTL_LIMITS];             /* a bound on those of older disturbances */
  ctl_real unused[CTL_LIMITS][CTL_TERMS + 1]; /* what they leave of the reach at a stage */
  bool is_centered;
#endif
  bool starts_at_state; /* whether z_0 must be the state less the centre */
} ctl_design;

/*
 * A nominal trajectory, measured from the origin. With the steady state (zs, vs), the deviation
 * d_k = z_k - zs follows d_(k+1) = A d_k + B (v_k - vs), under v_k = vs + K_f d_k + c_k.
 */
typedef struct {
  ctl_real deviation[CTL_PLANNED];          /* d_0 */
  ctl_real steady[CTL_PAD(CTL_STEADY)];     /* t: the coordinates of (zs, vs), and any scales */
  ctl_real moves[CTL_HORIZON * CTL_STRIDE]; /* for each stage the scaled c_k, and then its slacks */
  int length;                               /* the moves count as zero from here on */
} ctl_plan;

/* What a forecast adds: the e_k, and the steady (x, u) under which the last of them vanishes. */
typedef struct {
  ctl_real origin[CTL_PAIR]; /* the problem is measured from it */
  ctl_real terms[CTL_PAD(CTL_FORECAST * CTL_HORIZON)][CTL_PLANNED];
  int stages; /* they count as zero from here on */
} ctl_affine_terms;

typedef struct {
  ctl_real state[CTL_PLANNED]; /* x */
  ctl_real start[CTL_PLANNED]; /* z_0, if it is given */
  ctl_real wanted[CTL_INPUTS]; /* measured as v_0 is */
  ctl_plan optimum;
  ctl_real bound[CTL_LIMITS];                               /* g, which holds in the long run */
  ctl_real steady_bound[CTL_PAD(CTL_MOVABLE * CTL_LIMITS)]; /* g_s */
  ctl_real size[CTL_LIMITS];                                /* what tolerances are shares of */
  ctl_real reserve[CTL_LIMITS];   /* how far inside an input limit the later stages stay */
  ctl_real tolerance[CTL_LIMITS]; /* by how much a plan may pass g less that reserve */
  ctl_real face_middle[CTL_PAD(CTL_SCANNED)]; /* a pair of faces allows |value - middle| <= reach */
  ctl_real face_reach[CTL_PAD(CTL_PAIRED)];
  const ctl_design *design; /* these two are set anew in each call, as a workspace may move */
  const ctl_real *taken;    /* how much of the tube the estimation error may take */
  int filled_for;           /* the number of the design whose bounds these are, or -1 */
  int irregular_stages;     /* from here on no g_k is below g */
  int scheduled_stages;     /* from here on a schedule adds nothing to g */
  bool at_zero[CTL_LIMITS]; /* whether a bound is too near zero to give rounding a size */
  bool start_is_given;
  bool has_wanted; /* whether the input is to be as near to the wanted one as it can be */
  bool is_varying; /* whether a forecast, a schedule or prices have a part in it */
  ctl_affine_terms affine;
  ctl_real scheduled[CTL_HORIZON][CTL_LIMITS]; /* what a schedule adds to g at each stage */
} ctl_problem;

/* ctl_problem.c */
void ctl_advance(ctl_real *deviation, const ctl_real *move);
void ctl_add_affine(const ctl_affine_terms *affine, int stage, ctl_real *next);
const ctl_real *ctl_plan_move(const ctl_plan *plan, int stage);
void ctl_plan_extend(ctl_plan *plan, int stages);
ctl_real ctl_schedule_offset(const ctl_problem *problem, int stage, int limit);
ctl_real ctl_stage_offset(const ctl_problem *problem, int stage, int limit);
ctl_real ctl_unused_by_models(int stage, int limit, const ctl_real *steady);
ctl_real ctl_squared_cost(const ctl_real *deviation);
void ctl_plan_error(const ctl_plan *plan, const ctl_real *state, ctl_real *error);
void ctl_plan_input(const ctl_plan *plan, const ctl_real *state, ctl_real *u);
ctl_real ctl_face_offset(const ctl_problem *problem, int face);
ctl_real ctl_face_size(const ctl_problem *problem, int face);

/* ctl_rigid.c or ctl_growing.c: how much of a limit's margin a stage does not need. */
ctl_real ctl_unused_margin(const ctl_problem *problem, int stage, int limit);
ctl_real ctl_unused_per_scale(int stage, int limit, int scale);

#endif
