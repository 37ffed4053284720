/*
 * Decides whether some mixture of the models, with some w in the box around W, explains a step. It
 * searches for a y with y . v <= -1 at every vertex v of all that they can add, less what was seen.
 */
#include "ctl_private.h"

#define SIGNALS (CTL_PAIR + CTL_LOADS + 1)

typedef struct {
  const ctl_qp *qp;
  double signals[SIGNALS];  /* (x - x0, u - u0, d - d_c, 1) during the step */
  double lower[CTL_STATES]; /* the box around W, less what was seen */
  double upper[CTL_STATES];
  double unit[CTL_STATES]; /* one over the width of the sum along each axis */
  double vertex[CTL_STATES];
} mixtures;

static double added(const mixtures *m, int model, int entry) {
  return dot(ctl_models.difference[model][entry], m->signals, SIGNALS);
}

static int farthest_vertex(void *problem, double distance) {
  mixtures *m = problem;
  const double *y = m->qp->y;
  bool is_first = m->qp->length == 0;
  double most = -HUGE_VAL;
  int best = 0;
  (void)distance;
  for (int model = 0; model < CTL_MODELS; model++) {
    double value = 0;
    for (int j = 0; j < CTL_STATES; j++) {
      value += m->unit[j] * (is_first ? 1 : y[j]) * added(m, model, j);
    }
    best = value > most ? model : best;
    most = larger(value, most);
  }
  for (int j = 0; j < CTL_STATES; j++) {
    double side = is_first || y[j] > 0 ? m->upper[j] : m->lower[j];
    m->vertex[j] = m->unit[j] * (added(m, best, j) + side);
  }
  /* Any negative support separates. */
  return !is_first && dot(m->vertex, y, CTL_STATES) < -0.5 ? NONE : 0;
}

static double vertex_bound(const void *problem, int row) {
  const double *vertex = ((const mixtures *)problem)->vertex;
  (void)row;
  return -inverse_root(dot(vertex, vertex, CTL_STATES));
}

static int vertex_normal(const void *problem, int row, double *out) {
  clear(out, CTL_STATES);
  add_scaled(-vertex_bound(problem, row), ((const mixtures *)problem)->vertex, CTL_STATES, out);
  return CTL_STATES;
}

static void find_signals(const ctl_workspace *w, double *signals) {
  copy(w->estimator.state, CTL_STATES, signals);
  copy(w->history.inputs[0], CTL_INPUTS, &signals[CTL_STATES]);
  copy(w->history.last_measured, CTL_LOADS, &signals[CTL_PAIR]);
  add_scaled(-1, ctl_plant.operating_state, CTL_STATES, signals);
  add_scaled(-1, ctl_plant.operating_input, CTL_INPUTS, &signals[CTL_STATES]);
  add_scaled(-1, ctl_measured.center, CTL_LOADS, &signals[CTL_PAIR]);
  signals[SIGNALS - 1] = 1;
}

/*
 * Returns whether none explains the last disturbance, each entry of which rounding may have moved
 * by a slack. It writes that disturbance as the innovation, cut off at what they can explain.
 */
bool ctl_models_fail(ctl_workspace *w, const double *slack) {
  const double *seen = w->estimator.disturbance;
  mixtures m = {.qp = &w->qp};
  ctl_rows rows = {&m, farthest_vertex, vertex_normal, vertex_bound, NULL};
  bool outside = false;
  find_signals(w, m.signals);
  for (int j = 0; j < CTL_STATES; j++) {
    double lower = w->estimator.acting.lower[j] - ctl_models.effect_lower[j];
    double upper = w->estimator.acting.upper[j] - ctl_models.effect_upper[j];
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    double terms = 0;
    for (int model = 0; model < CTL_MODELS; model++) {
      least = smaller(least, added(&m, model, j));
      most = larger(most, added(&m, model, j));
      terms = larger(terms, abs_dot(ctl_models.difference[model][j], m.signals, SIGNALS));
    }
    double widening = slack[j] + ctl_models.of_forecast[j] + TOL_ALARM * terms;
    w->estimator.innovation[j] = larger(least + lower, smaller(most + upper, seen[j]));
    m.lower[j] = lower - widening - seen[j];
    m.upper[j] = upper + widening - seen[j];
    double width = most + m.upper[j] - (least + m.lower[j]);
    m.unit[j] = width > DBL_MIN ? 1 / width : 0;
    outside = outside || least + m.lower[j] > 0 || most + m.upper[j] < 0;
  }
  ctl_qp_center(&w->qp, 0, 1 / TOL_IN_HULL);
  outside = outside || ctl_qp_solve(&w->qp, &rows, NULL, INT_MAX) == QP_OPTIMAL;
  ctl_factors_clear(&w->qp.active);
  return outside;
}
