/*
 * Follows a plan to the end of time for the verifier, and holds each hard limit to its bound.
 *
 * After the last move the deviation d follows A + B K_f, under which the terminal norm |d| never
 * grows. So no later output is more than reach times |d| from its steady value, and the test ends
 * once that is within every bound.
 */
#include "ctl_tables.h"
#include "ctl_vectors.h"
#include "ctl_verifier.h"

/* In stretches of 2^p stages from this p on, what moves too slowly to reach a bound is skipped. */
#define FIRST_SKIPPING_POWER 8

typedef struct {
  const ctl_problem *problem;
  const ctl_real *steady; /* t */
  const ctl_real *charge;
  ctl_real most[CTL_HARD_OUTPUTS]; /* the range of each output in the long run, about its rest */
  ctl_real least[CTL_HARD_OUTPUTS];
  ctl_real values[CTL_PLANNED + CTL_ROLLOUT_ROWS]; /* d, the next d, and the other outputs */
  int stage;
  int worked_out; /* the stages so far that were not skipped */
} rollout;

/* Returns the most that a limit's F (z_k, v_k) may be in the long run, less its steady value. */
static ctl_real allowed(const rollout *r, int i) {
  const ctl_problem *problem = r->problem;
  return i == NONE
             ? HUGE_VAL
             : problem->bound[i] - problem->reserve[i] + problem->tolerance[i] - r->charge[i] +
                   ctl_limits.rounding[i] - dot(ctl_limits.on_steady[i], r->steady, CTL_STEADY);
}

/* Returns how much more it may be at the present stage. */
static ctl_real extra(const rollout *r, int i) {
  ctl_real offset = i == NONE ? 0
                              : ctl_stage_offset(r->problem, r->stage, i) +
                                    ctl_unused_by_models(r->stage, i, r->steady);
  if (i == NONE || r->stage > 0) {
    return offset;
  }
  /* No rounding has acted on stage 0 yet, but earlier rounding may have moved the present state. */
  ctl_real spared = larger(0, r->charge[i]);
  if (r->problem->reserve[i] > 0) {
    return offset + spared + TOL_SOLVED_INPUT * r->problem->size[i];
  }
  ctl_real moved = fabs(r->charge[i]) + (CTL_DELAY > 0 ? 0 : spared);
  return offset + (ctl_limits.is_on_state_alone[i] ? moved : 0);
}

/* Works out the present stage under a move, which may be null, and tests its outputs. */
static bool keeps_stage(rollout *r, const ctl_real *move) {
  ctl_real *result = &r->values[CTL_PLANNED];
  bool regular = r->stage >= r->problem->irregular_stages;
  r->worked_out++;
  combine(ctl_rollout.stage, CTL_PLANNED, CTL_ROLLOUT_ROWS, r->values, result);
  if (move != NULL) {
    add_combination(&ctl_rollout.stage[CTL_PLANNED], CTL_INPUTS, CTL_ROLLOUT_ROWS, move, result);
  }
  for (int i = 0; i < CTL_HARD_OUTPUTS; i++) {
    ctl_real value = r->values[ctl_rollout.place[i]];
    if (!(regular && value <= r->most[i] && value >= r->least[i]) &&
        !(value <= r->most[i] + extra(r, ctl_limits.upper_of[i]) &&
          value >= r->least[i] - extra(r, ctl_limits.lower_of[i]))) {
      return false;
    }
  }
  return true;
}

static ctl_real terminal_norm(const ctl_real *deviation) {
  return root(squared_product(ctl_terminal.root, CTL_PLANNED, deviation));
}

/*
 * Returns the p of a jump over 2^p stages in which no output can reach a bound. The change of d in
 * a stage follows the loop too, so no output moves faster than reach times its norm.
 */
static int safe_power(const rollout *r, int at_most) {
  ctl_real change[CTL_PLANNED];
  for (int i = 0; i < CTL_PLANNED; i++) {
    change[i] = r->values[CTL_PLANNED + i] - r->values[i];
  }
  ctl_real speed = terminal_norm(change);
  ctl_real safe = at_most;
  for (int i = 0; i < CTL_HARD_OUTPUTS; i++) {
    ctl_real value = r->values[ctl_rollout.place[i]];
    ctl_real room = smaller(r->most[i] - value, value - r->least[i]);
    safe = smaller(safe, room > 0 && speed >= 0 ? room / (ctl_terminal.reach_now[i] * speed) : 0);
  }
  int p = 0;
  while (p + 1 < CTL_POWERS && safe >= 2 << p) {
    p++;
  }
  return p;
}

/* Moves on by 2^p stages from the one that has been worked out. */
static void advance(rollout *r, int p) {
  ctl_real *next = &r->values[CTL_PLANNED];
  if (p > 0) {
    clear(next, CTL_PLANNED);
    add_product(1, ctl_model.power[p], CTL_PLANNED, CTL_PLANNED, r->values, next);
  }
  copy(next, CTL_PLANNED, r->values);
  r->stage += earlier(1 << p, INT_MAX - r->stage);
}

static bool fits(const rollout *r, const ctl_real *reach, ctl_real size) {
  for (int i = 0; i < CTL_HARD_OUTPUTS; i++) {
    if (!(reach[i] * size <= r->most[i] && -reach[i] * size >= r->least[i])) {
      return false;
    }
  }
  return true;
}

/* Tests the stages after the last move, in stretches of doubling length. */
static bool keeps_for_ever(rollout *r) {
  int products = 0;
  for (int p = 1;; p = earlier(p + 1, CTL_POWERS - 1)) {
    ctl_real size = terminal_norm(r->values);
    if (fits(r, ctl_terminal.reach_now, size)) {
      return true;
    }
    for (int left = 1 << p; left > 0;) {
      if (!keeps_stage(r, NULL) || ++products > CTL_MOST_STAGES) {
        return false;
      }
      bool may_skip = CTL_POWERS > FIRST_SKIPPING_POWER && p >= FIRST_SKIPPING_POWER;
      int jump = may_skip ? safe_power(r, left) : 0;
      advance(r, jump);
      left -= 1 << jump;
    }
    bool settled = fits(r, ctl_terminal.reach_after[p], size);
    if (settled || !fits(r, ctl_terminal.reach_now, 0)) {
      return settled;
    }
  }
}

static void enlarge(ctl_real *magnitudes, const ctl_real *values, int length) {
  for (int j = 0; j < length; j++) {
    magnitudes[j] = larger(fabs(values[j]), magnitudes[j]);
  }
}

/*
 * Returns whether a plan keeps each limit less a charge. It writes the magnitudes of (z, v), and
 * adds the stages that it has worked out to a count.
 */
bool ctl_rollout_keeps_limits(const ctl_problem *problem, const ctl_plan *plan,
                              const ctl_real *charge, ctl_real *magnitudes, int *stages) {
  rollout r = {.problem = problem, .steady = plan->steady, .charge = charge};
  ctl_real of_moves[CTL_INPUTS] = {0};
  bool kept = true;
  for (int i = 0; i < CTL_HARD_OUTPUTS; i++) {
    r.most[i] = allowed(&r, ctl_limits.upper_of[i]);
    r.least[i] = -allowed(&r, ctl_limits.lower_of[i]);
  }
  /* A negative scale would make the limits of the long run the widest. */
  for (int j = CTL_STEADY - CTL_SCALES; j < CTL_STEADY; j++) {
    kept = kept && plan->steady[j] >= 0;
  }
  copy(plan->deviation, CTL_PLANNED, r.values);
  clear(magnitudes, CTL_PLANNED);
  enlarge(magnitudes, r.values, CTL_PLANNED);
  int varying = later(problem->irregular_stages, problem->affine.stages);
  for (int at = 0; at < plan->length || r.stage < varying; at += CTL_STRIDE) {
    const ctl_real *move = at < plan->length ? &plan->moves[at] : NULL;
    kept = keeps_stage(&r, move) && kept;
    advance(&r, 0);
    ctl_add_affine(&problem->affine, r.stage - 1, r.values);
    enlarge(magnitudes, r.values, CTL_PLANNED);
    enlarge(of_moves, move, move == NULL ? 0 : CTL_INPUTS);
  }
  for (int i = 0; i < CTL_PLANNED; i++) {
    magnitudes[i] +=
        fabs(problem->affine.origin[i]) + abs_dot(ctl_model.steady[i], plan->steady, CTL_STEADY);
  }
  for (int j = 0; j < CTL_INPUTS; j++) {
    magnitudes[CTL_PLANNED + j] =
        fabs(problem->affine.origin[CTL_STATES + j]) +
        abs_dot(ctl_model.move_map[j], of_moves, CTL_INPUTS) +
        abs_dot(ctl_model.steady[CTL_STATES + j], plan->steady, CTL_STEADY);
  }
  add_scaled(1, ctl_rollout.least_magnitude, CTL_SINGLE * (CTL_PLANNED + CTL_INPUTS), magnitudes);
  kept = kept && keeps_for_ever(&r);
  *stages += r.worked_out;
  return kept;
}
