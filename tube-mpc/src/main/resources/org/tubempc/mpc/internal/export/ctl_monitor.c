/*
 * The estimator for a state that is measured. Each disturbance w = x+ - Ax - Bu is then known one
 * step later.
 */
#include "ctl_private.h"

/* Returns by how much rounding may have moved an entry of the w that led to x. */
static ctl_real slack_of(const ctl_workspace *w, const ctl_real *x, int i) {
  const ctl_estimator *estimator = &w->estimator;
  ctl_real terms = fabs(x[i]) + ctl_prediction_terms(&w->history, estimator->state, i);
  return TOL_ALARM * (estimator->acting.upper[i] - estimator->acting.lower[i]) +
         TOL_DISTURBANCE_ROUNDING * terms;
}

/* Returns 1 or -1 if that entry is above or below the box around W, and else 0. */
static int side_crossed(const ctl_workspace *w, const ctl_real *x, int i) {
  ctl_real above = w->estimator.disturbance[i] - w->estimator.acting.upper[i];
  ctl_real below = w->estimator.acting.lower[i] - w->estimator.disturbance[i];
  ctl_real beyond = larger(above, below);
  return beyond > 0 && beyond > slack_of(w, x, i) ? (above > 0 ? 1 : -1) : 0;
}

/* Inside that box w may still be outside W, and spoil what earlier plans proved of the delay. */
static bool spoils_earlier_plans(const ctl_workspace *w, const ctl_real *slack) {
  for (int at = 0; at < CTL_DELAY * CTL_LIMITS; at++) {
    const ctl_real *row = ctl_delay.row[at];
    ctl_real allowed = active_design(w)->delay_support[at] + abs_dot(row, slack, CTL_STATES);
    if (at % CTL_LIMITS < CTL_HARD_LIMITS &&
        dot(row, w->estimator.disturbance, CTL_STATES) > allowed) {
      return true;
    }
  }
  return false;
}

#if WITH_ADAPTIVE
/* The adaptive policy moves a crossed side to w, and on by a share of its way from the middle. */
static void widen(ctl_workspace *w, const ctl_real *x) {
  ctl_disturbance wider = w->announced;
  for (int i = 0; i < CTL_STATES; i++) {
    ctl_real seen = w->estimator.disturbance[i];
    ctl_real beyond =
        seen + ctl_plant.adaptive_margin * (seen - middle_of(&w->estimator.acting, i));
    int side = side_crossed(w, x, i);
    wider.upper[i] = side > 0 ? larger(wider.upper[i], beyond) : wider.upper[i];
    wider.lower[i] = side < 0 ? smaller(wider.lower[i], beyond) : wider.lower[i];
  }
  ctl_update_disturbance(w, wider.lower, wider.upper);
}
#endif

/* Finds the w that led to x, and returns whether it was outside the box around W. */
static bool watch_disturbance(ctl_workspace *w, const ctl_real *x) {
  ctl_real *disturbance = w->estimator.disturbance;
  ctl_real slack[CTL_STATES];
  bool alarm = false;
  copy(w->estimator.state, CTL_STATES, disturbance);
  ctl_predict(w->history.inputs[0], w->history.last_measured, disturbance);
  for (int i = 0; i < CTL_STATES; i++) {
    disturbance[i] = x[i] - disturbance[i];
    alarm = alarm || side_crossed(w, x, i) != 0;
  }
  for (int i = 0; (CTL_MODELS > 0 || CTL_DELAY > 0) && i < CTL_STATES; i++) {
    slack[i] = slack_of(w, x, i);
  }
#if WITH_MODELS
  alarm = ctl_models_fail(w, slack);
#endif
  if (CTL_DELAY > 0 && !CTL_PLAIN_BOX && spoils_earlier_plans(w, slack)) {
    w->proven_steps = 0;
  }

#if WITH_ADAPTIVE
  if (alarm) {
    widen(w, x);
  }
#endif
  return alarm;
}

/* Takes in the state. Returns whether the disturbance before it was outside the box around W. */
bool ctl_estimator_measure(ctl_workspace *w, const ctl_real *measurement) {
  ctl_estimator *estimator = &w->estimator;
  bool alarm = estimator->has_measured && watch_disturbance(w, measurement);
  copy(measurement, CTL_STATES, estimator->state);
  estimator->has_innovation = estimator->has_measured;
  estimator->has_measured = true;
  /* A w outside W is cut off at its sides, so that a wild one is soon forgotten. */
  for (int i = 0; CTL_OFFSET_FREE && CTL_MODELS == 0 && i < CTL_STATES; i++) {
    estimator->innovation[i] =
        larger(w->announced.lower[i], smaller(w->announced.upper[i], estimator->disturbance[i]));
  }
  return alarm;
}

void ctl_estimator_finish_step(ctl_workspace *w) {
  w->estimator.acting = w->announced;
}

/* A measured state has no error. */
ctl_real ctl_estimator_error_along(const ctl_estimator *estimator, const ctl_real *row) {
  (void)estimator;
  (void)row;
  return 0;
}

ctl_real ctl_expected_innovation(const ctl_design *design, int entry) {
  return middle_of(&design->disturbance, entry);
}

int ctl_last_disturbance(const ctl_workspace *w, ctl_real *disturbance) {
  if (disturbance == NULL) {
    return CTL_BAD_INPUT;
  }
  if (!w->estimator.has_innovation) {
    return CTL_REJECTED;
  }
  copy(w->estimator.disturbance, CTL_STATES, disturbance);
  return CTL_ACCEPTED;
}
