/*
 * What a forecast and prices add to a step's problem. With d for the last row of the forecast in
 * view, the problem is measured from the steady state X d, and so e_k = E (d_k - d).
 */
#include "ctl_private.h"

static const ctl_real *row_at(const ctl_workspace *w, int stage) {
  return ctl_expected_measured(&w->look_ahead, CTL_DELAY + stage);
}

/* Writes d_k - d, and returns whether that is not zero. */
static bool find_difference(const ctl_workspace *w, int stage, ctl_real *difference) {
  bool differs = false;
  for (int j = 0; j < CTL_LOADS; j++) {
    difference[j] = row_at(w, stage)[j] - row_at(w, CTL_HORIZON - 1)[j];
    differs = differs || difference[j] != 0;
  }
  return differs;
}

/* Fills in the affine terms, and measures the problem's state from the new origin. */
void ctl_forecast_fill(ctl_workspace *w) {
  ctl_affine_terms *affine = &w->problem.affine;
  clear(affine->origin, CTL_PAIR);
  add_product(1, ctl_forecast.steady, CTL_PAIR, CTL_LOADS, row_at(w, CTL_HORIZON - 1),
              affine->origin);
  add_scaled(-1, affine->origin, CTL_PLANNED, w->problem.state);
  affine->stages = 0;
  for (int stage = 0; stage < CTL_FORECAST * CTL_HORIZON - 1; stage++) {
    ctl_real difference[CTL_PAD(CTL_LOADS)];
    ctl_real *response = w->solver.affine_response[stage + 1];
    affine->stages = find_difference(w, stage, difference) ? stage + 1 : affine->stages;
    clear(affine->terms[stage], CTL_PLANNED);
    add_product(1, ctl_measured.effect, CTL_STATES, CTL_LOADS, difference, affine->terms[stage]);
    copy(w->solver.affine_response[stage], CTL_PLANNED, response);
    ctl_advance(response, NULL);
    add_scaled(1, affine->terms[stage], CTL_PLANNED, response);
  }
}

/* Takes from the bounds on the models' errors what their own E make of each row. */
void ctl_forecast_add_to_models(ctl_workspace *w) {
  ctl_problem *problem = &w->problem;
  for (int i = CTL_FIRST_ON_MODEL; CTL_FORECAST && i < CTL_HARD_LIMITS; i++) {
    const ctl_real *row = ctl_forecast.on_models[i];
    for (int stage = 0; norm(row, CTL_LOADS) > 0 && stage < problem->affine.stages; stage++) {
      ctl_real difference[CTL_PAD(CTL_LOADS)];
      find_difference(w, stage, difference);
      problem->scheduled[stage][i] -= dot(row, difference, CTL_LOADS);
      problem->scheduled_stages = later(problem->scheduled_stages, stage + 1);
    }
  }
}

/*
 * Moves the unconstrained optimum. Stage k pays p_k' v_k, and its quadratic cost is measured from
 * (a_k, b_k) = X (d_k - d). One backward pass gives the best moves:
 *
 *   mu       = lambda_(k+1) - S e_k,    r = R b_k - p_k / 2
 *   c_k      = (R + B'SB)^-1 (B' mu + r)
 *   lambda_k = (A + B K_f)' mu + Q a_k + K_f' r
 *
 * The best d_0 is S^-1 lambda_0, and the steady input's share of the prices moves t.
 */
void ctl_linear_cost_add(ctl_workspace *w) {
  const ctl_window *prices = &w->look_ahead.prices;
  ctl_plan *optimum = &w->problem.optimum;
  int stages = later(earlier(CTL_HORIZON, prices->count), w->problem.affine.stages);
  ctl_real costate[CTL_PLANNED] = {0};
  ctl_real before[CTL_PLANNED];
  ctl_plan_extend(optimum, stages);
  for (int stage = stages - 1; stage >= 0; stage--) {
    ctl_real difference[CTL_PAD(CTL_LOADS)];
    ctl_real r[CTL_INPUTS] = {0};
    ctl_real *move = &optimum->moves[stage * CTL_STRIDE];
    clear(before, CTL_PLANNED);
    if (CTL_FORECAST && find_difference(w, stage, difference)) {
      add_product(1, ctl_forecast.on_input_cost, CTL_INPUTS, CTL_LOADS, difference, r);
      add_product(1, ctl_forecast.on_state_cost, CTL_PLANNED, CTL_LOADS, difference, before);
      add_product(-1, ctl_forecast.on_cost_to_go, CTL_PLANNED, CTL_LOADS, difference, costate);
    }
    for (int j = 0; stage < prices->count && j < CTL_INPUTS; j++) {
      ctl_real half_price = prices->rows[stage * CTL_INPUTS + j] / 2;
      r[j] -= half_price;
      add_scaled(-half_price, ctl_model.steady[CTL_STATES + j], CTL_STEADY, optimum->steady);
    }
    add_combination(ctl_model.move_effect, CTL_PLANNED, CTL_INPUTS, costate, move);
    add_combination(ctl_model.move_map, CTL_INPUTS, CTL_INPUTS, r, move);
    add_combination(ctl_model.loop, CTL_PLANNED, CTL_PLANNED, costate, before);
    add_combination(ctl_model.gain, CTL_INPUTS, CTL_PLANNED, r, before);
    copy(before, CTL_PLANNED, costate);
  }
  combine(ctl_model.start_map, CTL_PLANNED, CTL_PLANNED, costate, before);
  add_product(1, ctl_model.start_map, CTL_PLANNED, CTL_PLANNED, before, optimum->deviation);
}
