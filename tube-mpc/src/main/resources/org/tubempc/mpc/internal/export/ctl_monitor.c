/*
 * The estimator for a state that is measured. Each disturbance w = x+ - Ax - Bu is then known one
 * step later.
 */
#include "ctl_private.h"

/* Returns by how much rounding may have moved an entry of the w that led to x. */
static double slack_of(const ctl_workspace *w, const double *x, int i) {
  const ctl_estimator *estimator = &w->estimator;
  double terms = fabs(x[i]) + ctl_prediction_terms(&w->history, estimator->state, i);
  return TOL_ALARM * (estimator->acting.upper[i] - estimator->acting.lower[i]) +
         TOL_DISTURBANCE_ROUNDING * terms;
}

/* Returns 1 or -1 if that entry is above or below the box around W, and else 0. */
static int side_crossed(const ctl_workspace *w, const double *x, int i) {
  double above = w->estimator.disturbance[i] - w->estimator.acting.upper[i];
  double below = w->estimator.acting.lower[i] - w->estimator.disturbance[i];
  double beyond = larger(above, below);
  return beyond > 0 && beyond > slack_of(w, x, i) ? (above > 0 ? 1 : -1) : 0;
}

/* Inside that box w may still be outside W, and spoil what earlier plans proved of the delay. */
static bool spoils_earlier_plans(const ctl_workspace *w, const double *slack) {
  for (int at = 0; at < CTL_DELAY * CTL_LIMITS; at++) {
    const double *row = ctl_delay.row[at];
    double allowed = active_design(w)->delay_support[at] + abs_dot(row, slack, CTL_STATES);
    if (at % CTL_LIMITS < CTL_HARD_LIMITS &&
        dot(row, w->estimator.disturbance, CTL_STATES) > allowed) {
      return true;
    }
  }
  return false;
}

/* The adaptive policy moves a crossed side to w, and on by a share of its way from the middle. */
static void widen(ctl_workspace *w, const double *x) {
  ctl_disturbance wider = w->announced;
  for (int i = 0; i < CTL_STATES; i++) {
    double seen = w->estimator.disturbance[i];
    double beyond = seen + ctl_plant.adaptive_margin * (seen - middle_of(&w->estimator.acting, i));
    int side = side_crossed(w, x, i);
    wider.upper[i] = side > 0 ? larger(wider.upper[i], beyond) : wider.upper[i];
    wider.lower[i] = side < 0 ? smaller(wider.lower[i], beyond) : wider.lower[i];
  }
  ctl_announce(w, wider.lower, wider.upper);
}

/* Finds the w that led to x, and returns whether it was outside the box around W. */
static bool watch_disturbance(ctl_workspace *w, const double *x) {
  double *disturbance = w->estimator.disturbance;
  double slack[CTL_STATES];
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
  if (CTL_ADAPTIVE && alarm) {
    widen(w, x);
  }
  return alarm;
}

/* Takes in the state. Returns whether the disturbance before it was outside the box around W. */
bool ctl_estimator_measure(ctl_workspace *w, const double *measurement) {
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
double ctl_estimator_error_along(const ctl_estimator *estimator, const double *row) {
  (void)estimator;
  (void)row;
  return 0;
}

double ctl_expected_innovation(const ctl_design *design, int entry) {
  return middle_of(&design->disturbance, entry);
}

int ctl_last_disturbance(const ctl_workspace *w, double *disturbance) {
  if (disturbance == NULL) {
    return CTL_BAD_INPUT;
  }
  if (!w->estimator.has_innovation) {
    return CTL_REJECTED;
  }
  copy(w->estimator.disturbance, CTL_STATES, disturbance);
  return CTL_ACCEPTED;
}
