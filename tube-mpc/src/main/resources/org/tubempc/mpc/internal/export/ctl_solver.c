/*
 * Finds the best plan for the problem as it is filled in, and writes it as the candidate. That may
 * not be used before the verifier has accepted it.
 */
#include "ctl_private.h"

/* Returns how much more than in the long run the solver allows a limit at a stage. */
ctl_real ctl_solver_offset(const ctl_workspace *w, int stage, int limit) {
  ctl_real offset = ctl_stage_offset(&w->problem, stage, limit);
  if (CTL_HARD_LIMITS < CTL_LIMITS && limit >= CTL_HARD_LIMITS) {
    return stage < w->solver.soft_stages ? offset : HUGE_VAL;
  }
  return (stage == 0 ? w->solver.extra_at_start[limit] : 0) + offset;
}

/* Returns q of a face, as the solver puts a plan on it. */
ctl_real ctl_solver_face_bound(const ctl_workspace *w, int face) {
  ctl_real most = TOL_LARGEST_BACK_OFF * ctl_face_size(&w->problem, face);
  return ctl_face_offset(&w->problem, face) - smaller(w->solver.face_back_off, most);
}

static void set_bound(ctl_workspace *w, int i, ctl_real back_off, ctl_real slack) {
  ctl_solver *solver = &w->solver;
  bool counts = i < CTL_HARD_LIMITS || solver->soft_stages > 0;
  solver->bound[i] = w->problem.bound[i] - w->problem.reserve[i] - back_off;
  solver->allowed[i] = counts ? solver->bound[i] + slack + ctl_limits.rounding[i] : HUGE_VAL;
  if (CTL_MOVABLE) {
    solver->steady_bound[i] = smaller(w->problem.steady_bound[i], solver->bound[i] - back_off);
  }
}

static ctl_outcome run(ctl_workspace *w, const ctl_row_list *guess, int cap) {
  ctl_rows rows = {w, ctl_violated_row, ctl_row_normal, ctl_row_bound, ctl_row_allowance};
  bool cold = guess == NULL || guess->count == 0;
  w->solver.search =
      (ctl_row_search){.run_stage = NONE, .from_cold = cold, .tries_neighbours = !cold};
  w->scan.listed = 0;
  ctl_set_ranges(&w->scan, w->solver.allowed, w->candidate.steady);
  ctl_outcome outcome = ctl_qp_solve(&w->qp, &rows, guess, cap - w->iterations);
  w->iterations += w->qp.iterations;
  if (outcome == QP_OPTIMAL) {
    /* The kernel misses its rows by a share of how far it moved. A limit at zero has no room. */
    if (w->solver.search.limit.any) {
      ctl_qp_polish(&w->qp, &rows);
      ctl_read_start(&w->problem, w->qp.y, &w->candidate);
    }
    /* The tube is flat along a locked previous input, and so has no room for rounding. */
    for (int i = CTL_STATES; i < CTL_PLANNED; i++) {
      if (ctl_model.is_locked[i]) {
        w->candidate.deviation[i] = w->problem.state[i];
      }
    }
    w->candidate.length = later(0, w->qp.length - FIRST_MOVE);
    copy(&w->qp.y[FIRST_MOVE], w->candidate.length, w->candidate.moves);
  }
  return outcome;
}

/* Solves from a guess of the active rows, and replaces it by those at which the solve ends. */
ctl_outcome ctl_solve(ctl_workspace *w, ctl_row_list *rows, bool soft_counts, int cap) {
  const ctl_problem *problem = &w->problem;
  ctl_solver *solver = &w->solver;
  if (solver->factors_for_given_start != problem->start_is_given) {
    solver->factors_for_given_start = problem->start_is_given;
    ctl_factors_clear(&w->qp.active);
  }
  solver->soft_stages = soft_counts ? CTL_HORIZON : 0;
  solver->face_back_off = 0;
  for (int i = 0; i < CTL_LIMITS; i++) {
    ctl_real share = problem->reserve[i] > 0 ? TOL_SOLVED_INPUT : TOL_SOLVED;
    set_bound(w, i, 0, share * problem->size[i]);
    /* In single precision the solver could not put the first input on its limit to a few bits. */
    solver->extra_at_start[i] = CTL_SINGLE || is_on_model(i) ? 0 : problem->reserve[i];
  }
  ctl_drop_absent_rows(w, rows);
  ctl_qp_center(&w->qp, ctl_write_center(problem, w->qp.center), HUGE_VAL);
  ctl_outcome outcome = run(w, rows, cap);
  ctl_qp_save_rows(&w->qp, rows);
  return outcome;
}

/*
 * Moves the last solution to the nearest plan that leaves room for what its rounding is charged.
 * The kernel's own error is a share of how far it moves, which is now next to nothing.
 */
ctl_outcome ctl_repair(ctl_workspace *w, ctl_row_list *rows, const ctl_real *charge, int cap) {
  copy(w->qp.y, w->qp.length, w->qp.center);
  ctl_qp_center(&w->qp, w->qp.length, HUGE_VAL);
  w->solver.soft_stages = 0;
  w->solver.face_back_off = TOL_SOLVER_ERROR * w->qp.center_size;
  for (int i = 0; i < CTL_LIMITS; i++) {
    ctl_real charged = i < CTL_HARD_LIMITS ? charge[i] : 0;
    ctl_real back_off = 2 * larger(0, charged - w->problem.tolerance[i] / 2);
    if (is_on_model(i)) {
      back_off += TOL_SCALE_ERROR * w->qp.center_size;
    }
    set_bound(w, i, back_off, (w->problem.tolerance[i] + fabs(charged)) / 4);
    /* The verifier spares the present state, which no plan can change. */
    bool spared = charged > 0 && ctl_limits.is_on_state_alone[i] && !is_on_model(i);
    w->solver.extra_at_start[i] = spared ? back_off + (CTL_DELAY > 0 ? 0 : charged) : 0;
  }
  /* A cold start is the more exact, but could use up the iterations of every step. */
  if (CTL_ITERATION_BUDGET == INT_MAX) {
    return run(w, NULL, cap);
  }
  ctl_drop_absent_rows(w, rows);
  return run(w, rows, cap);
}
