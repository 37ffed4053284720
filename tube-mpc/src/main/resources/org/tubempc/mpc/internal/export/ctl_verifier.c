/*
 * Decides whether a plan is safe, whatever made it. The guarantee rests on this file and on the
 * rollout alone: a plan passes if x - z_0 is in the tube, and it keeps every hard limit at every
 * stage. No answer depends on an earlier call, and a NaN fails every test.
 *
 * A plan of huge numbers can keep a limit on paper and break it in the plant. So an estimate of its
 * rounding error is charged to each limit, like one more disturbance.
 */
#include "ctl_tables.h"
#include "ctl_vectors.h"
#include "ctl_verifier.h"

#define ENTRIES (CTL_PLANNED + CTL_INPUTS)

/* Sets the charges from the magnitudes. Returns whether none is over half its limit's tolerance. */
static bool set_charges(const ctl_problem *problem, const ctl_plan *plan,
                        ctl_rounding_error *rounding) {
  ctl_real *charge = rounding->charge;
  bool any_at_zero = false;
  ctl_real used = 1 / TOL_ROUNDING_HEADROOM;
  combine(ctl_rollout.on_limits, ENTRIES, CTL_HARD_LIMITS, rounding->magnitudes, charge);
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    charge[i] *= TOL_ROUNDING_CHARGE;
    any_at_zero = any_at_zero || problem->at_zero[i];
    if (!problem->at_zero[i] && 2 * charge[i] > used * problem->tolerance[i]) {
      used = 2 * charge[i] / problem->tolerance[i];
    }
  }
  ctl_real size = 0;
  bool huge = false;
  if (any_at_zero) {
    ctl_real scale =
        root(ctl_squared_cost(problem->state)) + norm(problem->optimum.steady, CTL_STEADY);
    size = root(ctl_squared_cost(plan->deviation) + dot(plan->moves, plan->moves, plan->length));
    huge = !(size <= TOL_HUGE_PLAN * scale);
    size += norm(plan->steady, CTL_STEADY);
  }
  rounding->headroom = huge ? 1 : larger(1, 1 / used);
  /* A limit at zero can only hold to the rounding of the terms along it, so that is allowed. */
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    charge[i] = problem->at_zero[i] && !huge
                    ? -smaller(TOL_SOLVED * size * ctl_limits.cost_reach[i], charge[i])
                    : rounding->headroom * charge[i];
  }
  return used <= 1 && !huge;
}

/* Returns how far rounding may take the error out of the tube along a normal. */
static ctl_real rounding_along(const ctl_design *design, const ctl_rounding_error *rounding,
                               const ctl_real *normal) {
  ctl_real magnitudes[ENTRIES];
  ctl_real box[CTL_PLANNED] = {0};
  /* The origin, the tube's centre and the feed-forward are rounded too, whatever the plan. */
  for (int j = 0; j < ENTRIES; j++) {
    int at = j < CTL_PLANNED ? j : j - CTL_PLANNED + CTL_STATES;
    magnitudes[j] = rounding->headroom * rounding->magnitudes[j] + fabs(ctl_plant.origin[at]) +
                    fabs(design->center[at]);
  }
  add_scaled(1, ctl_rollout.feedforward, CTL_INPUTS, &magnitudes[CTL_PLANNED]);
  add_product(1, ctl_rollout.spread, CTL_PLANNED, ENTRIES, magnitudes, box);
  return abs_dot(normal, box, CTL_PLANNED);
}

/* A tube without faces begins as a point, so x - z_0 must be its centre. */
static bool is_at_center(const ctl_problem *problem, const ctl_plan *plan, const ctl_real *error) {
  for (int i = 0; i < CTL_PLANNED; i++) {
    ctl_real center = problem->design->error_center[i];
    ctl_real terms = fabs(problem->state[i]) + fabs(center) + fabs(plan->deviation[i]);
    if (!(fabs(error[i] - center) <= TOL_SUM_ROUNDING * terms)) {
      return false;
    }
  }
  return true;
}

/* Tests P (x - z_0) <= q, to a share of each face's size and a multiple of the rounding. */
static bool is_in_tube(const ctl_problem *problem, const ctl_plan *plan,
                       const ctl_rounding_error *rounding, ctl_real share, ctl_real times) {
  ctl_real error[CTL_PLANNED];
  ctl_plan_error(plan, problem->state, error);
  for (int k = 0; k < CTL_SCANNED; k++) {
    int face = ctl_faces.scanned[k];
    ctl_real value = ctl_faces.scale[face] * dot(ctl_faces.normal[face], error, CTL_PLANNED);
    ctl_real beyond = value - problem->face_middle[k];
    if (k < CTL_PAIRED ? fabs(beyond) <= problem->face_reach[k] : beyond <= 0) {
      continue;
    }
    face = k < CTL_PAIRED && beyond < 0 ? ctl_faces.opposite[k] : face;
    const ctl_real *normal = ctl_faces.normal[face];
    ctl_real scale = ctl_faces.scale[face];
    ctl_real offset = ctl_face_offset(problem, face);
    ctl_real terms = fabs(offset) + scale * abs_dot(normal, error, CTL_PLANNED);
    terms += CTL_SINGLE * scale * abs_dot(normal, rounding->magnitudes, CTL_PLANNED);
    ctl_real tolerance = share * ctl_face_size(problem, face) + TOL_SUM_ROUNDING * terms +
                         times * scale * rounding_along(problem->design, rounding, normal);
    if (!(scale * dot(normal, error, CTL_PLANNED) <= offset + tolerance)) {
      return false;
    }
  }
  return CTL_FACES > 0 || is_at_center(problem, plan, error);
}

/* Returns whether a new plan is safe, and writes the estimate of its rounding. */
bool ctl_verifier_accepts(const ctl_problem *problem, const ctl_plan *plan,
                          ctl_rounding_error *rounding) {
  rounding->stages = 0;
  /* The rounding is known only after a rollout. Mostly it is within half of each tolerance. */
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    rounding->charge[i] = problem->tolerance[i] / 2;
  }
  bool kept = ctl_rollout_keeps_limits(problem, plan, rounding->charge, rounding->magnitudes,
                                       &rounding->stages);
  if (!set_charges(problem, plan, rounding) || !kept) {
    kept = ctl_rollout_keeps_limits(problem, plan, rounding->charge, rounding->magnitudes,
                                    &rounding->stages);
  }
  /*
   * The loop can magnify an error from a corner of the rounding's box. In single precision that
   * box is large, so a z_0 that the solver chose may not use it.
   */
  bool strict = CTL_SINGLE && !problem->start_is_given;
  return kept && is_in_tube(problem, plan, rounding, TOL_NEW_TUBE, strict ? 0 : 1);
}

/* Returns whether the state is in the tube around a plan that was accepted, and then shifted. */
bool ctl_verifier_is_in_shifted_tube(const ctl_problem *problem, const ctl_plan *plan,
                                     const ctl_rounding_error *rounding) {
  return is_in_tube(problem, plan, rounding, TOL_SHIFTED_TUBE, TOL_ROUNDING_CHARGE);
}

/* Returns whether such a plan is still safe. */
bool ctl_verifier_accepts_shifted(const ctl_problem *problem, const ctl_plan *plan,
                                  const ctl_rounding_error *rounding) {
  ctl_real charge[CTL_HARD_LIMITS];
  ctl_real magnitudes[ENTRIES];
  int stages = 0;
  /* Its rounding has been charged once, and has since been using up what that set aside. */
  combine(ctl_rollout.on_limits, ENTRIES, CTL_HARD_LIMITS, rounding->magnitudes, charge);
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    charge[i] = problem->at_zero[i] ? -TOL_ROUNDING_CHARGE * rounding->headroom * charge[i] : 0;
  }
  return ctl_verifier_is_in_shifted_tube(problem, plan, rounding) &&
         ctl_rollout_keeps_limits(problem, plan, charge, magnitudes, &stages);
}
