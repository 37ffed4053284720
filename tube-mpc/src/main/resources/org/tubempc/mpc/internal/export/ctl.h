/*
 * A tube model predictive controller for: @TITLE@
 *
 * After a step for which ctl_guaranteed is true, the input keeps its limits, and for every
 * disturbance in the set W last announced the next state keeps its limits and has a plan.
 *
 * Calls on one workspace must not overlap. A call that returns a negative number has changed
 * nothing. All values are in the plant's own units:
 *
@SIGNALS@
 */
#ifndef CTL_H
#define CTL_H

#include "ctl_workspace.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Where the input of a step came from. It is always inside its own limits. */
enum {
  CTL_OPTIMAL = 0,   /* the best plan */
  CTL_FALLBACK = 1,  /* the last plan, shifted; the guarantee holds */
  CTL_RECOVERING = 2 /* no plan exists, so the limits are broken least; there is no guarantee */
};

/* Why a step was not guaranteed, or else why it was not optimal. The first that fits is given. */
enum {
  CTL_REASON_NONE = 0,
  CTL_REASON_NO_PLAN = 1,           /* none exists from this state, or none is found yet */
  CTL_REASON_UPDATE_REJECTED = 2,   /* the W last announced is too large for the limits */
  CTL_REASON_UPDATE_WAITING = 3,    /* its tube has no plan from this state yet */
  CTL_REASON_STATE_UNBOUNDED = 4,   /* an outlier has left the estimation error without a bound */
  CTL_REASON_MEASURED_OUTSIDE = 5,  /* the measured disturbance is outside its range */
  CTL_REASON_UNSAFE_IN_DELAY = 6,   /* a limit may break before a new input can act */
  CTL_REASON_OUT_OF_ITERATIONS = 7, /* a fallback, with the guarantee */
  CTL_REASON_SOLVER_FAILED = 8      /* the same, as the solver or the check of its plan failed */
};

/* What the other calls return. Bad input is a null pointer, a NaN, or a number beyond @LARGEST@. */
enum { CTL_ACCEPTED = 0, CTL_REJECTED = 1, CTL_BAD_INPUT = -1 };

/* Prepares a workspace for the first step, with the W of the design. */
void ctl_init(ctl_workspace *w);

#if WITH_OBSERVER
/* Writes the input u for the measurement y, and returns a status or CTL_BAD_INPUT. */
int ctl_step(ctl_workspace *w, const ctl_real *y, ctl_real *u);
#else
/* Writes the input u for the state x, and returns a status or CTL_BAD_INPUT. */
int ctl_step(ctl_workspace *w, const ctl_real *x, ctl_real *u);
#endif

/*
 * Returns whether the guarantee holds for the last step. Before the first step it does not. The
 * CTL_REASON_ codes from 1 to 6 list the other cases.
 */
int ctl_guaranteed(const ctl_workspace *w);

/* Returns the CTL_REASON_ of the last step, and CTL_REASON_NONE before the first. */
int ctl_reason(const ctl_workspace *w);

#if WITH_OBSERVER
/*
 * Returns whether the last y was further from its prediction than W and the noise allow. That ends
 * the guarantee until ctl_set_estimate, or until later measurements bound an observable state.
 */
int ctl_disturbance_exceeded(const ctl_workspace *w);
#else
/* Returns whether the last disturbance was more than the box around W and any models explain. */
int ctl_disturbance_exceeded(const ctl_workspace *w);

/* Writes the disturbance before the last step. Returns CTL_REJECTED if no step came before it. */
int ctl_last_disturbance(const ctl_workspace *w, ctl_real *disturbance);
#endif

#if WITH_UPDATES
/*
 * Announces that W is a box of CTL_DISTURBANCES sides from the next step on, or the image of that
 * box if the design has a map.
 *
 * If it is accepted, its tube takes over at the first step that has a plan in it. If it is too
 * large, the old tube goes on without its guarantee. An empty or unbounded box is bad input.
 */
int ctl_update_disturbance(ctl_workspace *w, const ctl_real *lower, const ctl_real *upper);

/*
 * The same in two parts. The first does the long work, and touches no workspace, so another task
 * may run it beside the steps. The second is short, and is called between two steps. It returns
 * what ctl_update_disturbance would, and the new W holds from then on.
 */
int ctl_begin_update(ctl_update *update, const ctl_real *lower, const ctl_real *upper);
int ctl_commit_update(ctl_workspace *w, const ctl_update *update);
#endif

/*
 * Reports the input that is really applied, if it is not the one that the last step returned.
 * Before the first step it replaces all that are on their way, which start at the operating point.
 */
int ctl_set_applied_input(ctl_workspace *w, const ctl_real *u);

/*
 * Does the search for the next plan now, however long it takes, so that a step from near the
 * state x has little left to do. A first step that runs out of iterations falls back on this plan
 * if it is still safe. Returns CTL_REJECTED if there is no plan.
 */
int ctl_prepare(ctl_workspace *w, const ctl_real *x);

#if WITH_TRACKING
/* Sets the reference. One that cannot be reached leads to the nearest steady state that can. */
int ctl_set_reference(ctl_workspace *w, const ctl_real *r);

/*
 * Sets the references of the next steps, CTL_REFERENCES numbers a row. Each step uses up a row,
 * and the last holds. The rows are not copied: keep them until they are used up or replaced.
 */
int ctl_set_preview(ctl_workspace *w, const ctl_real *rows, int count);

#endif
#if WITH_WANTED
/*
 * Sets the input that the next steps are to let through, until another is set. A step returns it
 * unchanged if a plan starts with it, and else the nearest input that a plan starts with. A null
 * pointer hands control back to the MPC.
 */
int ctl_set_wanted(ctl_workspace *w, const ctl_real *u);

/* Returns whether the last step had a wanted input, and returned another. */
int ctl_filtered(const ctl_workspace *w);
#endif

#if WITH_LOADS
/* Sets the measured disturbance from the next input on. It starts mid-range, a forecast at 0. */
int ctl_set_measured(ctl_workspace *w, const ctl_real *d);

#endif
#if WITH_FORECAST
/*
 * Sets the forecast of the measured disturbance, CTL_LOADS numbers a row. The first row acts during
 * the next step. Each step uses up a row, and the last holds. The rows are not copied: keep them
 * unchanged until they are used up or replaced.
 */
int ctl_set_forecast(ctl_workspace *w, const ctl_real *rows, int count);

#endif
/*
 * Sets what one unit of each input costs, CTL_INPUTS numbers a row. Each step uses up a row, and
 * after the last the price is zero. The rows are not copied: keep them until they are used up.
 */
int ctl_set_prices(ctl_workspace *w, const ctl_real *rows, int count);

/*
 * Narrows the limits step by step. The first row is for the next input and the state measured then.
 * Each step uses up a row, and the last holds. A row that comes into view and leaves no plan ends
 * the guarantee. The rows are not copied: keep them unchanged until the schedule is replaced.
 *
 * Bad input is a NaN, a lower bound above an upper one, or a bound that has no limit to narrow.
 */
int ctl_set_schedule(ctl_workspace *w, const ctl_schedule *schedule);

/*
 * These write the nominal state at a stage from 0 to the horizon of the last step's plan, and the
 * nominal input at a stage below the horizon. If there is no such stage or no plan, they write
 * NaNs.
 */
void ctl_planned_state(const ctl_workspace *w, int stage, ctl_real *x);
void ctl_planned_input(const ctl_workspace *w, int stage, ctl_real *u);

/*
 * Writes the CTL_BOUNDS bounds g that plans keep in the long run, apart from any schedule. A limit
 * is taken as f . v <= g, so x >= -2 has g = 2. Their order is:
 *
@LIMITS@
 */
void ctl_tightened_limits(const ctl_workspace *w, ctl_real *bounds);

/* Returns the iterations that the solver took in the last step, or in a later ctl_prepare. */
int ctl_iterations(const ctl_workspace *w);

#if WITH_OBSERVER
/*
 * Starts the observer again. The true state less x must lie in the design's initial error set.
 * The same goes for the estimate that ctl_init starts from, which is @ESTIMATE@.
 */
int ctl_set_estimate(ctl_workspace *w, const ctl_real *x);

#endif
#ifdef __cplusplus
}
#endif

#endif
