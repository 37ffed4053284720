/*
 * The LQR law, with each input clipped to its bounds. A recovery that has run out of iterations
 * departs from it only by a first move that leads no further outside the limits: a rollout policy.
 * That is tested after every block of stages, since a law that winds up is in the end worse than
 * anything.
 */
#include "ctl_private.h"

#define BLOCK 8
#define STAGES (16 * BLOCK)

/* An overflow, which only an absurd state can cause, leaves the input at the origin. */
void ctl_clamp(ctl_real *u) {
  for (int j = 0; j < CTL_INPUTS; j++) {
    ctl_real value = isnan(u[j]) ? ctl_plant.origin[CTL_STATES + j] : u[j];
    u[j] = smaller(ctl_plant.most_input[j], larger(ctl_plant.least_input[j], value));
  }
}

#if WITH_LIMITED
/* Moves a deviation on, and returns its largest excess over a limit, in units of that limit's size.
 */
static ctl_real advance(const ctl_workspace *w, int stage, const ctl_real *at_rest,
                        const ctl_real *change, ctl_real *deviation) {
  ctl_real u[CTL_INPUTS];
  ctl_real next[CTL_PAIR] = {0};
  ctl_real most = 0;
  copy(at_rest, CTL_INPUTS, u);
  add_product(1, ctl_model.gain, CTL_INPUTS, CTL_PLANNED, deviation, u);
  if (change != NULL) {
    add_scaled(1, change, CTL_INPUTS, u);
  }
  ctl_clamp(u);
  add_scaled(-1, at_rest, CTL_INPUTS, u);
  add_product(1, ctl_plant.a, CTL_STATES, CTL_STATES, deviation, next);
  add_product(1, ctl_plant.b, CTL_STATES, CTL_INPUTS, u, next);
  copy(u, CTL_INPUTS, &next[CTL_STATES]);
  copy(next, CTL_PLANNED, deviation);
  ctl_add_affine(&w->problem.affine, stage, deviation);
  for (int i = 0; i < CTL_FIRST_ON_MODEL; i++) {
    ctl_real excess =
        ctl_limits.is_on_state_alone[i]
            ? dot(ctl_limits.on_state[i], deviation, CTL_PLANNED) - w->recovery.bound[i]
            : 0;
    most = excess > most * w->problem.size[i] ? excess / w->problem.size[i] : most;
  }
  return most;
}

/* Returns whether a change of the first input does no harm. The steady input is the target's. */
bool ctl_clipped_lqr_allows(const ctl_workspace *w, const ctl_real *change,
                            const ctl_real *steady_input) {
  ctl_real at_rest[CTL_INPUTS];
  for (int j = 0; j < CTL_INPUTS; j++) {
    at_rest[j] = ctl_plant.origin[CTL_STATES + j] + w->problem.affine.origin[CTL_STATES + j] +
                 steady_input[j];
  }
  ctl_real plain[CTL_PLANNED];
  ctl_real changed[CTL_PLANNED];
  ctl_real furthest = 0;
  ctl_real furthest_changed = 0;
  copy(w->recovery.deviation, CTL_PLANNED, plain);
  copy(w->recovery.deviation, CTL_PLANNED, changed);
  for (int stage = 0; stage < STAGES; stage++) {
    furthest = larger(furthest, advance(w, stage, at_rest, NULL, plain));
    furthest_changed =
        larger(furthest_changed, advance(w, stage, at_rest, stage == 0 ? change : NULL, changed));
    if ((stage + 1) % BLOCK == 0 && !(furthest_changed <= furthest)) {
      return false;
    }
  }
  return true;
}
#endif
