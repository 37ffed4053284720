/*
 * The right-hand side of each limit, as a solve aims at it and as a scan holds a plan to it.
 * Written by tubempc export.
 *
 * An input is clipped to its limits before it is applied, and what is clipped acts as a disturbance
 * that no tube allows for. So the tolerance of an input limit lies inside it: later stages keep
 * that much in reserve, and the first may go up to the limit but not past it.
 */
#include "ctl_private.h"

#define ZERO_LIMIT_RESERVE 1e-9

static double input_reserve(const ctl_bounds *bounds, const ctl_design *design, int limit) {
#if WITH_TRACKING
  double room = larger(0, design->tightened[limit] - design->steady_bound[limit]);
#else
  double room = larger(0, design->tightened[limit]);
#endif
  /* A limit at zero has no size to take a share of, so it takes one of its room. */
  double of_room = bounds->at_zero[limit] ? ZERO_LIMIT_RESERVE * room : 0;
  return smaller(larger(INPUT_TOLERANCE * bounds->size[limit], of_room), room / 2);
}

/* Takes the limits of the planner's design. */
void ctl_bounds_load(ctl_workspace *w) {
  ctl_bounds *bounds = &w->planner.bounds;
  const ctl_design *design = planned_design(w);
  for (int i = 0; i < CTL_LIMITS; i++) {
    bounds->size[i] = ctl_limits.size[i] + design->width[i];
    bounds->at_zero[i] = ctl_limits.size[i] <= design->width[i];
    bounds->reserve[i] = ctl_limits.is_input[i] ? input_reserve(bounds, design, i) : 0;
    bounds->tightened[i] = design->tightened[i] - bounds->reserve[i];
  }
#if WITH_SOFT
  /* Where the tube is wider than a soft band, the plan aims at the middle of it. */
  for (int i = CTL_HARD_LIMITS; i < CTL_LIMITS; i++) {
    int other = ctl_limits.opposite[i];
    if (other != NONE) {
      double middle = (design->tightened[i] - design->tightened[other]) / 2;
      bounds->tightened[i] = larger(bounds->tightened[i], middle);
    }
  }
#endif
  ctl_bounds_for_solving(w);
}

static void set(ctl_workspace *w, int limit, double back_off, double slack) {
  ctl_bounds *bounds = &w->planner.bounds;
  double aim = bounds->tightened[limit] - back_off;
  bounds->aim[limit] = aim;
  bounds->allowed[limit] = aim + slack + ctl_limits.rounding[limit];
#if WITH_TRACKING
  bounds->steady_aim[limit] = smaller(planned_design(w)->steady_bound[limit], aim - back_off);
#endif
}

#if WITH_SOFT
static void lift_soft_limits(ctl_bounds *bounds) {
  for (int i = CTL_HARD_LIMITS; i < CTL_LIMITS; i++) {
    bounds->allowed[i] = HUGE_VAL;
  }
}

#endif
void ctl_bounds_for_solving(ctl_workspace *w) {
  ctl_bounds *bounds = &w->planner.bounds;
  for (int i = 0; i < CTL_LIMITS; i++) {
    set(w, i, 0, (bounds->reserve[i] > 0 ? SOLVED_INPUT : SOLVED) * bounds->size[i]);
    bounds->excused[i] = bounds->reserve[i];
  }
#if WITH_SOFT
  if (bounds->ignores_soft) {
    lift_soft_limits(bounds);
  }
#endif
}

/* Returns what the first stage is spared, because its rounding has not happened yet. */
static double unrounded(int limit, double back_off, double charge) {
#if WITH_DELAY
  return charge > 0 && ctl_limits.is_on_state_alone[limit] ? back_off : 0;
#else
  /* That stage is the present, which earlier rounding may have moved. */
  return charge > 0 && ctl_limits.is_on_state_alone[limit] ? back_off + charge : 0;
#endif
}

/* Sets the bounds that a plan must keep if its rounding is charged as the check has found. */
void ctl_bounds_for_checking(ctl_workspace *w) {
  ctl_bounds *bounds = &w->planner.bounds;
  for (int i = 0; i < CTL_LIMITS; i++) {
    double charge = w->planner.check.charge[i];
    set(w, i, charge, limit_tolerance(bounds, i));
    bounds->excused[i] = bounds->reserve[i] > 0 ? larger(0, charge) + SOLVED_INPUT * bounds->size[i]
                                                : unrounded(i, charge, charge);
  }
#if WITH_SOFT
  lift_soft_limits(bounds);
#endif
}

/* Sets bounds from within which a plan of about the same size passes that check. */
void ctl_bounds_for_repair(ctl_workspace *w) {
  ctl_bounds *bounds = &w->planner.bounds;
  for (int i = 0; i < CTL_LIMITS; i++) {
    double charge = w->planner.check.charge[i];
    double tolerance = limit_tolerance(bounds, i);
    double back_off = 2 * larger(0, charge - tolerance / 2);
    set(w, i, back_off, (tolerance + fabs(charge)) / 4);
    bounds->excused[i] = unrounded(i, back_off, charge);
  }
#if WITH_SOFT
  lift_soft_limits(bounds);
#endif
}

/* Returns the room that a limit has at one stage beyond its tightened bound. */
double ctl_bounds_relief(const ctl_workspace *w, int stage, int limit) {
#if WITH_SOFT && WITH_GROWING
  if (limit >= CTL_HARD_LIMITS) {
    return stage < CTL_HORIZON ? larger(0, ctl_tube_relief(w, stage, limit)) : HUGE_VAL;
  }
#endif
#if WITH_SOFT && WITH_RIGID
  if (limit >= CTL_HARD_LIMITS) {
    return stage < CTL_HORIZON ? 0 : HUGE_VAL;
  }
#endif
#if WITH_GROWING
  return (stage == 0 ? w->planner.bounds.excused[limit] : 0) + ctl_tube_relief(w, stage, limit);
#else
  return stage == 0 ? w->planner.bounds.excused[limit] : 0;
#endif
}
