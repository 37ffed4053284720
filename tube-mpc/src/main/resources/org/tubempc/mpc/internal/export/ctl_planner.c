/* Looks for a new plan. It replaces the plan in force only once the verifier has accepted it. */
#include "ctl_private.h"

#define HAS_SOFT_LIMITS (CTL_HARD_LIMITS < CTL_LIMITS)

/* A wanted input is brought nearer so many times at most, each time to at least this share. */
#define NEARER_PASSES 3
#define LEAST_SHARE ((ctl_real)1e-4)

static bool verify(ctl_workspace *w) {
  bool accepted = ctl_verifier_accepts(&w->problem, &w->candidate, &w->planner.candidate_rounding);
  count_work(&w->qp.active, w->planner.candidate_rounding.stages, CTL_STAGE_WORK);
  return accepted;
}

/* The solver meets a safe wanted input only nearly, so the verifier first sees it met exactly. */
static bool verify_candidate(ctl_workspace *w) {
  if (CTL_WANTED == 0) {
    return verify(w);
  }
  ctl_planner *planner = &w->planner;
  planner->starts_with_wanted = false;
  planner->wanted_miss = 0;
  if (w->problem.has_wanted) {
    ctl_real before[CTL_INPUTS];
    ctl_plan_extend(&w->candidate, 1);
    copy(w->candidate.moves, CTL_INPUTS, before);
    ctl_start_with_wanted(&w->problem, &w->candidate);
    planner->starts_with_wanted = verify(w);
    if (planner->starts_with_wanted) {
      return true;
    }
    for (int j = 0; j < CTL_INPUTS; j++) {
      planner->wanted_miss = larger(planner->wanted_miss, fabs(w->candidate.moves[j] - before[j]));
    }
    copy(before, CTL_INPUTS, w->candidate.moves);
  }
  return verify(w);
}

/* Repairs the candidate, and leaves it as it was if that fails. */
static bool repair(ctl_workspace *w, ctl_row_list *rows, int cap) {
  ctl_real deviation[CTL_PLANNED];
  ctl_real steady[CTL_STEADY + 1];
  copy(w->candidate.deviation, CTL_PLANNED, deviation);
  copy(w->candidate.steady, CTL_STEADY, steady);
  if (ctl_repair(w, rows, w->planner.candidate_rounding.charge, cap) == QP_OPTIMAL) {
    return true;
  }
  copy(deviation, CTL_PLANNED, w->candidate.deviation);
  copy(steady, CTL_STEADY, w->candidate.steady);
  return false;
}

static bool solve_and_verify(ctl_workspace *w, ctl_row_list *rows, bool soft_counts, int cap) {
  /* A soft limit is a wish, and the wanted input comes before it. */
  ctl_outcome outcome = ctl_solve(w, rows, soft_counts && !w->problem.has_wanted, cap);
  w->planner.out_of_iterations = outcome == QP_OUT_OF_ITERATIONS;
  if (CTL_WANTED > 0) {
    w->planner.wanted_miss = 0;
  }
  if (outcome != QP_OPTIMAL) {
    return false;
  }
  bool accepted = verify_candidate(w);
  ctl_real miss = CTL_WANTED > 0 ? w->planner.wanted_miss : 0;
  bool misses_slightly = miss > 0 && miss <= TOL_WANTED_MISS;
  if (accepted && !misses_slightly) {
    return true;
  }
  if (miss > TOL_NEAR_WANTED) {
    return false;
  }
  /* A limit may have too little tolerance for that miss to be mended, so room is made for it. */
  ctl_real *charge = w->planner.candidate_rounding.charge;
  for (int i = 0; misses_slightly && i < CTL_HARD_LIMITS; i++) {
    charge[i] = larger(charge[i], 10 * miss * ctl_limits.cost_reach[i]);
  }
  return (repair(w, rows, cap) || accepted) && verify_candidate(w);
}

/*
 * The solver misses its rows by a share of how far the wanted input is out of reach. Any input on
 * the way from the answer to that one has the same answer, so a nearer one takes its place.
 */
static bool solve_for_nearer_wanted(ctl_workspace *w, ctl_row_list *rows, int cap) {
  bool found = false;
  for (int pass = 0; CTL_WANTED > 0 && !found && pass < NEARER_PASSES; pass++) {
    if (!(w->planner.wanted_miss > TOL_NEAR_WANTED)) {
      return false;
    }
    ctl_bring_wanted_nearer(w, larger(LEAST_SHARE, TOL_NEAR_WANTED / 2 / w->planner.wanted_miss));
    found = solve_and_verify(w, rows, false, cap);
  }
  return found;
}

/* A wanted input never stands in the way of a plan, but a huge one can spoil its arithmetic. */
static bool solve_without_wanted(ctl_workspace *w, ctl_row_list *rows, int cap) {
  if (CTL_WANTED == 0 || !w->problem.has_wanted || w->planner.out_of_iterations) {
    return false;
  }
  w->problem.has_wanted = false;
  w->problem.optimum.length = 0;
  rows->count = 0;
  w->planner.ignores_wanted = solve_and_verify(w, rows, false, cap);
  return w->planner.ignores_wanted;
}

static void adopt(ctl_workspace *w) {
  w->planner.plan = w->candidate;
  w->planner.affine = w->problem.affine;
  w->planner.rounding = w->planner.candidate_rounding;
  w->planner.prepared = false;
  w->planner.rests = false;
}

/* A regulator's best plan is to rest at the origin, so if that is safe no solver is needed. */
static bool rest(ctl_workspace *w) {
  ctl_planner *planner = &w->planner;
  if (CTL_MOVABLE || HAS_SOFT_LIMITS || w->problem.start_is_given || w->problem.is_varying) {
    return false;
  }
  /* That plan is its own shift, and has passed these very bounds. */
  if (planner->rests) {
    return ctl_verifier_is_in_shifted_tube(&w->problem, &planner->plan, &planner->rounding);
  }
  w->candidate = w->problem.optimum;
  if (verify(w)) {
    adopt(w);
    planner->rests = true;
  }
  return planner->rests;
}

/* A filter's optimum starts with the wanted input, so if that is safe no solver is needed. */
static bool pass_wanted(ctl_workspace *w) {
  if ((w->problem.start_is_given && !w->problem.design->starts_at_state) ||
      is_out_of_work(&w->qp.active)) {
    return false;
  }
  w->candidate = w->problem.optimum;
  w->planner.starts_with_wanted = verify(w);
  if (w->planner.starts_with_wanted) {
    adopt(w);
  }
  return w->planner.starts_with_wanted;
}

/* A design that waits has a warm start of its own, which begins as a copy of the other. */
static bool optimise_from(ctl_workspace *w, bool waiting, bool soft_counts, int cap) {
  ctl_planner *planner = &w->planner;
  ctl_row_list *rows = waiting ? &planner->waiting_start : &planner->warm_start;
  if (waiting && soft_counts && rows->count == 0) {
    *rows = planner->warm_start;
  }
  if (CTL_WANTED > 0) {
    planner->ignores_wanted = false;
  }
  if (rows->count == 0 && (CTL_WANTED > 0 && w->problem.has_wanted ? pass_wanted(w) : rest(w))) {
    return true;
  }
  if (!solve_and_verify(w, rows, soft_counts, cap) && !solve_for_nearer_wanted(w, rows, cap) &&
      !solve_without_wanted(w, rows, cap)) {
    return false;
  }
  adopt(w);
  ctl_shift_rows(&w->problem, rows);
  if (waiting) {
    planner->warm_start = *rows;
    rows->count = 0;
  }
  return true;
}

/*
 * Looks for the best plan where there is one to fall back on. If the iterations run out, the next
 * call goes on from there.
 */
bool ctl_planner_optimise(ctl_workspace *w, bool waiting, int cap) {
  bool found = optimise_from(w, waiting, true, cap);
  if (!found && !waiting && !w->planner.out_of_iterations) {
    w->planner.warm_start.count = 0;
  }
  return found;
}

/* Looks for the best plan where there is none to fall back on. */
bool ctl_planner_search(ctl_workspace *w, bool waiting, int cap) {
  /* Soft limits never stand in the way of a plan, but stiff ones can spoil its arithmetic. */
  return optimise_from(w, waiting, true, cap) ||
         (HAS_SOFT_LIMITS && !w->planner.out_of_iterations &&
          optimise_from(w, waiting, false, cap));
}

/*
 * Solves to the end ahead of a step, and keeps the active rows as the start of the next solve. If
 * there is no plan in force, this one can be kept for that step.
 */
bool ctl_planner_prepare(ctl_workspace *w, bool keep) {
  ctl_planner *planner = &w->planner;
  planner->waiting_start.count = 0;
  if (!keep) {
    return ctl_solve(w, &planner->warm_start, !w->problem.has_wanted, INT_MAX) == QP_OPTIMAL;
  }
  bool found = solve_and_verify(w, &planner->warm_start, true, INT_MAX) ||
               solve_for_nearer_wanted(w, &planner->warm_start, INT_MAX) ||
               solve_without_wanted(w, &planner->warm_start, INT_MAX);
  if (found) {
    adopt(w);
  }
  planner->prepared = found;
  return found;
}
