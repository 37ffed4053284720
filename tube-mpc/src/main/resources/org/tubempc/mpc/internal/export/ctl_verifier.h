/* The verifier, which sees the problem and nothing of the solver. */
#ifndef CTL_VERIFIER_H
#define CTL_VERIFIER_H

#include "ctl_problem.h"

/* An estimate of what rounding does to one plan. */
typedef struct {
  ctl_real magnitudes[CTL_PLANNED + CTL_INPUTS]; /* the largest of each entry of (z, v) */
  ctl_real charge[CTL_HARD_LIMITS]; /* taken off each limit; at a limit of zero it is negative */
  ctl_real headroom;                /* by how much that was enlarged, as the limits could bear it */
  int stages;                       /* that the verifier has worked out for the plan */
} ctl_rounding_error;

/* ctl_verifier.c */
bool ctl_verifier_accepts(const ctl_problem *problem, const ctl_plan *plan,
                          ctl_rounding_error *rounding);
bool ctl_verifier_accepts_shifted(const ctl_problem *problem, const ctl_plan *plan,
                                  const ctl_rounding_error *rounding);
bool ctl_verifier_is_in_shifted_tube(const ctl_problem *problem, const ctl_plan *plan,
                                     const ctl_rounding_error *rounding);

/* ctl_rollout.c */
bool ctl_rollout_keeps_limits(const ctl_problem *problem, const ctl_plan *plan,
                              const ctl_real *charge, ctl_real *magnitudes, int *stages);

#endif
