/* A new W, in one call, or in a long part that needs no workspace and a short one that commits. */
#include "ctl_private.h"

static bool is_box(const ctl_real *lower, const ctl_real *upper) {
  for (int j = 0; j < CTL_DISTURBANCES; j++) {
    if (lower == NULL || upper == NULL ||
        !(-DBL_MAX <= lower[j] && lower[j] <= upper[j] && upper[j] <= DBL_MAX)) {
      return false;
    }
  }
  return true;
}

/* Notes that the W in w->announced is a fact, whether or not the spare design is for it. */
static int take_over(ctl_workspace *w, bool accepted, bool covered) {
  w->rejected = !accepted;
  w->pending = w->pending || accepted;
  w->covered = accepted && covered;
  w->problem.filled_for = NONE;
  w->estimator.support_is_current = false;
  w->tracking.is_current = false;
  return accepted ? CTL_ACCEPTED : CTL_REJECTED;
}

int ctl_update_disturbance(ctl_workspace *w, const ctl_real *lower, const ctl_real *upper) {
  if (!is_box(lower, upper)) {
    return CTL_BAD_INPUT;
  }
  ctl_design *spare = &w->designs[1 - w->active];
  ctl_disturbance waiting = w->designs[newest(w)].disturbance;
  ctl_describe_box(lower, upper, &w->announced);
  bool accepted = ctl_design_fit(spare, &w->announced) && ctl_leaves_room(spare, &w->qp);
  if (!accepted && w->pending) {
    /* The trial has overwritten the design that waits. */
    ctl_design_fit(spare, &waiting);
  }
  return take_over(w, accepted, accepted && ctl_design_covers(active_design(w), &w->announced));
}

int ctl_begin_update(ctl_update *update, const ctl_real *lower, const ctl_real *upper) {
  ctl_disturbance set;
  if (!is_box(lower, upper)) {
    return CTL_BAD_INPUT;
  }
  ctl_describe_box(lower, upper, &set);
  update->has_tube = ctl_design_fit(&update->design, &set);
  update->within_first = CTL_OTHER_SET && ctl_design_covers(&ctl_first_design, &set);
  update->is_begun = true;
  return CTL_ACCEPTED;
}

static bool is_within(const ctl_disturbance *inner, const ctl_disturbance *outer) {
  for (int j = 0; j < CTL_DISTURBANCES; j++) {
    if (inner->box_lower[j] < outer->box_lower[j] || inner->box_upper[j] > outer->box_upper[j]) {
      return false;
    }
  }
  return true;
}

int ctl_commit_update(ctl_workspace *w, const ctl_update *update) {
  if (update == NULL || !update->is_begun) {
    return CTL_BAD_INPUT;
  }
  const ctl_disturbance *in_force = &active_design(w)->disturbance;
  bool accepted = update->has_tube && ctl_leaves_room(&update->design, &w->qp);
  w->announced = update->design.disturbance;
  if (accepted) {
    w->designs[1 - w->active] = update->design;
  }
  return take_over(w, accepted,
                   in_force->is_box ? is_within(&w->announced, in_force) : update->within_first);
}
