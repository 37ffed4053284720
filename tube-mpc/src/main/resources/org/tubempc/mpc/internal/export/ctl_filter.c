/*
 * The safety filter. Its rows are L (u - wanted) = gamma sigma, for the input u = v_0 + K (x -
 * z_0). The slack sigma costs |sigma|^2, and gamma is so small that nothing else in the cost
 * competes. Equation i is the rows 2i and 2i + 1, which are opposite.
 */
#include "ctl_private.h"

#if WITH_WANTED
int ctl_set_wanted(ctl_workspace *w, const ctl_real *u) {
  if (u != NULL && !ctl_is_usable(u, CTL_INPUTS)) {
    return CTL_BAD_INPUT;
  }
  w->filter.is_set = u != NULL;
  if (u != NULL) {
    copy(u, CTL_INPUTS, w->filter.wanted);
  }
  return CTL_ACCEPTED;
}

int ctl_filtered(const ctl_workspace *w) {
  return w->filter.has_changed;
}
#endif

static void find_miss(const ctl_problem *problem, const ctl_plan *plan, ctl_real *miss) {
  ctl_plan_input(plan, problem->state, miss);
  for (int j = 0; j < CTL_WANTED; j++) {
    miss[j] = problem->wanted[j] - miss[j];
  }
}

/* Changes the first move of a plan, so that v_0 + K (x - z_0) is the wanted input. */
void ctl_start_with_wanted(const ctl_problem *problem, ctl_plan *plan) {
  ctl_real miss[CTL_INPUTS];
  if (CTL_WANTED == 0) {
    return;
  }
  ctl_plan_extend(plan, 1);
  find_miss(problem, plan, miss);
  add_product(1, ctl_model.move_root, CTL_INPUTS, CTL_INPUTS, miss, plan->moves);
}

/* Moves the wanted input towards the candidate's, until a share of their distance is left. */
void ctl_bring_wanted_nearer(ctl_workspace *w, ctl_real share) {
  ctl_real miss[CTL_INPUTS];
  if (CTL_WANTED == 0) {
    return;
  }
  find_miss(&w->problem, &w->candidate, miss);
  add_scaled(share - 1, miss, CTL_WANTED, w->problem.wanted);
  w->filter.is_as_given = false;
  w->problem.optimum.length = 0;
  ctl_start_with_wanted(&w->problem, &w->problem.optimum);
}

/*
 * Fills in the wanted input, for the design that the problem has. Any plan that starts with it will
 * do, so the unconstrained optimum becomes the likeliest to be safe: apply it, and stop nearby.
 */
void ctl_filter_fill(ctl_workspace *w) {
  ctl_problem *problem = &w->problem;
  ctl_plan *optimum = &problem->optimum;
  problem->has_wanted = CTL_WANTED > 0 && w->filter.is_set;
  if (!problem->has_wanted) {
    return;
  }
  w->filter.is_as_given = true;
  for (int j = 0; j < CTL_WANTED; j++) {
    ctl_real wanted = w->filter.wanted[j] - ctl_plant.origin[CTL_STATES + j];
    if (wanted < ctl_filter.least[j] || wanted > ctl_filter.most[j]) {
      w->filter.is_as_given = false;
    }
    problem->wanted[j] = larger(ctl_filter.least[j], smaller(ctl_filter.most[j], wanted)) -
                         problem->affine.origin[CTL_STATES + j];
  }
  ctl_add_feedforward(-1, w->history.measured, problem->wanted);
  for (int j = 0; j < CTL_STEADY - CTL_SCALES; j++) {
    optimum->steady[j] = dot(ctl_filter.nearest_steady[j], problem->start, CTL_PLANNED);
  }
  copy(problem->start, CTL_PLANNED, optimum->deviation);
  add_product(-1, ctl_model.steady, CTL_PLANNED, CTL_STEADY, optimum->steady, optimum->deviation);
  optimum->length = 0;
  ctl_start_with_wanted(problem, optimum);
  w->filter.owns_optimum = true;
}

/* Takes an earlier wanted input out of the problem, and returns whether there was one. */
bool ctl_filter_release(ctl_workspace *w) {
  bool owned = CTL_WANTED > 0 && w->filter.owns_optimum;
  if (owned) {
    w->filter.owns_optimum = false;
    w->problem.has_wanted = false;
    clear(w->problem.optimum.deviation, CTL_PLANNED);
    clear(w->problem.optimum.steady, CTL_STEADY);
    w->problem.optimum.length = 0;
  }
  return owned;
}

/* Returns L (wanted - Kx). */
static ctl_real right_side(const ctl_problem *problem, int i) {
  ctl_real side = 0;
  for (int j = 0; j < CTL_WANTED; j++) {
    side += ctl_filter.root[i][j] *
            (problem->wanted[j] - dot(ctl_error.gain[j], problem->state, CTL_PLANNED));
  }
  return side;
}

ctl_real ctl_wanted_bound(const ctl_problem *problem, int row) {
  ctl_real of_start = problem->start_is_given
                          ? dot(ctl_filter.on_deviation[row / 2], problem->start, CTL_PLANNED)
                          : 0;
  return (row % 2 == 0 ? 1 : -1) * (right_side(problem, row / 2) - of_start);
}

/* Returns a row that is violated by more than rounding and a distance, or NONE. */
int ctl_violated_wanted(const ctl_workspace *w, ctl_real distance) {
  for (int i = 0; w->problem.has_wanted && i < CTL_WANTED; i++) {
    ctl_real side = right_side(&w->problem, i);
    ctl_real of_move = dot(ctl_filter.on_move[i], &w->qp.y[FIRST_MOVE], CTL_INPUTS);
    ctl_real miss = dot(ctl_filter.on_deviation[i], w->candidate.deviation, CTL_PLANNED) +
                    dot(ctl_filter.on_steady[i], w->candidate.steady, CTL_STEADY) + of_move -
                    ctl_filter.on_slack[i] * w->qp.y[FIRST_SLACK + i] - side;
    if (fabs(miss) > distance + TOL_DENSE_ROW * (fabs(side) + fabs(of_move))) {
      return FIRST_WANTED_ROW + 2 * i + (miss < 0);
    }
  }
  return NONE;
}
