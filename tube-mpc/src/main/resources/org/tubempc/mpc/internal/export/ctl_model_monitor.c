/*
 * Decides whether some mixture of the models, with some w in the box around W, explains a step. It
 * searches for a y with y . v <= -1 at every vertex v of all that they can add, less what was seen.
 */
#include "ctl_private.h"

#define SIGNALS (CTL_PAIR + CTL_LOADS + 1)

typedef struct {
  const ctl_qp *qp;
  ctl_real signals[SIGNALS];  /* (x - x0, u - u0, d - d_c, 1) during the step */
  ctl_real lower[CTL_STATES]; /* the box around W, less what was seen */
  ctl_real upper[CTL_STATES];
  ctl_real unit[CTL_STATES]; /* one over the width of the sum along each axis */
  ctl_real vertex[CTL_STATES];
} mixtures;

static ctl_real added(const mixtures *m, int model, int entry) {
  return dot(ctl_models.difference[model][entry], m->signals, SIGNALS);
}

static int farthest_vertex(void *problem, ctl_real distance) {
  mixtures *m = problem;
  const ctl_real *y = m->qp->y;
  bool is_first = m->qp->length == 0;
  ctl_real most = -HUGE_VAL;
  int best = 0;
  (void)distance;
  for (int model = 0; model < CTL_MODELS; model++) {
    ctl_real value = 0;
    for (int j = 0; j < CTL_STATES; j++) {
      value += m->unit[j] * (is_first ? 1 : y[j]) * added(m, model, j);
    }
    best = value > most ? model : best;
    most = larger(value, most);
  }
  for (int j = 0; j < CTL_STATES; j++) {
    ctl_real side = is_first || y[j] > 0 ? m->upper[j] : m->lower[j];
    m->vertex[j] = m->unit[j] * (added(m, best, j) + side);
  }
  /* Any negative support separates. */
  return !is_first && dot(m->vertex, y, CTL_STATES) < -0.5 ? NONE : 0;
}

static ctl_real vertex_bound(const void *problem, int row) {
  const ctl_real *vertex = ((const mixtures *)problem)->vertex;
  (void)row;
  return -inverse_root(dot(vertex, vertex, CTL_STATES));
}

static int vertex_normal(const void *problem, int row, ctl_real *out) {
  clear(out, CTL_STATES);
  add_scaled(-vertex_bound(problem, row), ((const mixtures *)problem)->vertex, CTL_STATES, out);
  return CTL_STATES;
}

static void find_signals(const ctl_workspace *w, ctl_real *signals) {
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
bool ctl_models_fail(ctl_workspace *w, const ctl_real *slack) {
  const ctl_real *seen = w->estimator.disturbance;
  mixtures m = {.qp = &w->qp};
  ctl_rows rows = {&m, farthest_vertex, vertex_normal, vertex_bound, NULL};
  bool outside = false;
  find_signals(w, m.signals);
  for (int j = 0; j < CTL_STATES; j++) {
    ctl_real lower = w->estimator.acting.lower[j] - ctl_models.effect_lower[j];
    ctl_real upper = w->estimator.acting.upper[j] - ctl_models.effect_upper[j];
    ctl_real least = HUGE_VAL;
    ctl_real most = -HUGE_VAL;
    ctl_real terms = 0;
    for (int model = 0; model < CTL_MODELS; model++) {
      least = smaller(least, added(&m, model, j));
      most = larger(most, added(&m, model, j));
      terms = larger(terms, abs_dot(ctl_models.difference[model][j], m.signals, SIGNALS));
    }
    ctl_real widening = slack[j] + ctl_models.of_forecast[j] + TOL_ALARM * terms;
    w->estimator.innovation[j] = larger(least + lower, smaller(most + upper, seen[j]));
    m.lower[j] = lower - widening - seen[j];
    m.upper[j] = upper + widening - seen[j];
    ctl_real width = most + m.upper[j] - (least + m.lower[j]);
    m.unit[j] = width > DBL_MIN ? 1 / width : 0;
    outside = outside || least + m.lower[j] > 0 || most + m.upper[j] < 0;
  }
  return outside || ctl_qp_solve_small(&w->qp, &rows, CTL_STATES, 1 / TOL_IN_HULL);
}
