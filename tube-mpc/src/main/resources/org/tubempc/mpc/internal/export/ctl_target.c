/*
 * Finds the steady state that the newest design admits, and that puts the centre of the tube
 * nearest to a reference.
 */
#include "ctl_private.h"

/* A reference that rounding hides is moved this much nearer, until it shows. */
#define NEARER 1e-3

/* Writes how far a steady state is inside each bound, and returns whether it is inside them all. */
static bool find_room(const ctl_design *design, const ctl_real *shift, const ctl_real *steady,
                      ctl_real *room) {
  bool admissible = true;
  for (int i = 0; i < CTL_LIMITS; i++) {
    ctl_real value = dot(ctl_limits.on_steady[i], steady, CTL_STEADY);
    room[i] = i < CTL_HARD_LIMITS ? design->steady_bound[i] - shift[i] - value : HUGE_VAL;
    admissible = admissible && room[i] >= 0;
  }
  return admissible;
}

/* Moves a steady state to the nearest admissible one, and returns whether that was found. */
static bool project(ctl_qp *qp, const ctl_design *design, const ctl_real *shift, ctl_real *steady) {
  ctl_real room[CTL_LIMITS];
  if (find_room(design, shift, steady, room)) {
    return true;
  }
  bool solved = ctl_qp_solve_dense(qp, ctl_target.stretched_limits, CTL_STEADY, room);
  for (int j = 0; j < CTL_STEADY; j++) {
    steady[j] += ctl_target.stretch[j] * qp->y[j];
  }
  return solved;
}

/* A reference that is astronomically far loses the answer to rounding. */
static bool is_inside(const ctl_design *design, const ctl_real *shift, const ctl_real *steady) {
  /* Scales cost so little that their rows are long, and the projection meets those less exactly. */
  ctl_real of_terms = CTL_SCALES > 0 ? TOL_TARGET_MISS : TOL_TARGET_ROUNDING;
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    const ctl_real *row = ctl_limits.on_steady[i];
    ctl_real slack =
        of_terms * abs_dot(row, steady, CTL_STEADY) + TOL_TARGET_MISS * ctl_limits.cost_reach[i];
    if (!(dot(row, steady, CTL_STEADY) <= design->tightened[i] - shift[i] + slack)) {
      return false;
    }
  }
  return true;
}

/*
 * Writes the coordinates of the target, and returns whether rounding let them be found. The centre
 * is where the loop rests about a steady state, as a pair (x, u), and the shift is taken off g_s.
 */
bool ctl_target_search(ctl_workspace *w, const ctl_real *center, const ctl_real *shift,
                       const ctl_real *reference, ctl_real *out) {
  const ctl_design *design = design_of(w, newest(w));
  ctl_real change[CTL_REFERENCES];
  for (int i = 0; i < CTL_REFERENCES; i++) {
    change[i] = reference[i];
    for (int j = 0; j < CTL_PAIR; j++) {
      change[i] -= ctl_target.output[i][j] * (ctl_plant.origin[j] + center[j]);
    }
  }
  clear(out, CTL_STEADY);
  add_product(1, ctl_target.of_output, CTL_STEADY, CTL_REFERENCES, change, out);
  add_product(-1, ctl_target.of_center, CTL_STEADY, CTL_PAIR, center, out);
  ctl_real ideal[CTL_STEADY];
  copy(out, CTL_STEADY, ideal);
  bool is_near = project(&w->qp, design, shift, out) && is_inside(design, shift, out);
  /* A second pass removes the rounding of a far reference, which the stretch has magnified. */
  for (int j = 0; j < CTL_STEADY; j++) {
    out[j] = ctl_target.stretch[j] > 1 ? ideal[j] : out[j];
  }
  return is_near && project(&w->qp, design, shift, out);
}

/* Writes the target of a reference. If none is ever found, out stays as it was. */
void ctl_target_find(ctl_workspace *w, const ctl_real *center, const ctl_real *reference,
                     ctl_real *out) {
  ctl_real share = 1;
  for (int k = 0; k < CTL_NEARER_TRIES; k++, share *= NEARER) {
    ctl_real nearer[CTL_REFERENCES] = {0};
    ctl_real target[CTL_STEADY];
    add_scaled(share, reference, CTL_REFERENCES, nearer);
    if (ctl_target_search(w, center, w->tracking.bound_shift, nearer, target)) {
      copy(target, CTL_STEADY, out);
      return;
    }
  }
}
