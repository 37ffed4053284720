/*
 * The plan that costs nothing: the centre of the QP. A reference, its preview and an estimate of
 * constant pushes act through it alone, so none of them can break the guarantee. Written by tubempc
 * export.
 */
#include "ctl_private.h"

#define ROUNDING 1e-12

/* A reference that rounding hides is moved this much nearer, until it shows. */
#define NEARER 1e-3
#if WITH_OFFSET_FREE

/* The share of its distance by which the estimate of a constant push moves in a step. */
#define FILTER 0.1
#endif

static bool is_admissible(const ctl_design *design, const double *steady) {
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    if (!(dot(ctl_limits.on_steady[i], steady, CTL_STEADY) <= design->steady_bound[i])) {
      return false;
    }
  }
  return true;
}

static bool project(ctl_qp *qp, const ctl_design *design, double *steady) {
  double room[CTL_LIMITS];
  for (int i = 0; i < CTL_LIMITS; i++) {
    room[i] = design->steady_bound[i] - dot(ctl_limits.on_steady[i], steady, CTL_STEADY);
  }
#if WITH_SOFT
  for (int i = CTL_HARD_LIMITS; i < CTL_LIMITS; i++) {
    room[i] = HUGE_VAL;
  }
#endif
  bool solved = ctl_qp_solve_dense(qp, ctl_steady.stretched_limits, CTL_STEADY, room);
  for (int j = 0; j < CTL_STEADY; j++) {
    steady[j] += ctl_steady.stretch[j] * qp->y[j];
  }
  return solved;
}

/* A reference that is astronomically far loses the answer to rounding. */
static bool is_inside(const ctl_design *design, const double *steady) {
  for (int i = 0; i < CTL_HARD_LIMITS; i++) {
    const double *row = ctl_limits.on_steady[i];
    double slack = ROUNDING * abs_dot(row, steady, CTL_STEADY) + 1e-6 * ctl_limits.cost_reach[i];
    if (!(dot(row, steady, CTL_STEADY) <= design->tightened[i] + slack)) {
      return false;
    }
  }
  return true;
}

/*
 * Writes the admissible steady state nearest to a reference, or returns false and writes nothing.
 * The centre is where the loop rests about a steady state, as a pair (x, u).
 */
static bool try_target(ctl_workspace *w, const double *center, const double *reference,
                       double *out) {
  const ctl_design *design = &w->designs[newest(w)];
  double change[CTL_REFERENCES];
  double steady[CTL_STEADY];
  for (int i = 0; i < CTL_REFERENCES; i++) {
    change[i] = reference[i];
    for (int j = 0; j < CTL_PAIR; j++) {
      change[i] -= ctl_steady.output[i][j] * (ctl_plant.origin[j] + center[j]);
    }
  }
  for (int j = 0; j < CTL_STEADY; j++) {
    steady[j] = dot(ctl_steady.of_output[j], change, CTL_REFERENCES) -
                dot(ctl_steady.of_center[j], center, CTL_PAIR);
  }
  if (!is_admissible(design, steady)) {
    if (!project(&w->qp, design, steady) || !is_inside(design, steady)) {
      return false;
    }
    /* The second pass removes the rounding that a far reference leaves in the first. */
    if (!project(&w->qp, design, steady)) {
      return false;
    }
  }
  copy(steady, CTL_STEADY, out);
  return true;
}

/* Returns whether a target can be found for a reference. */
bool ctl_aim_can_reach(ctl_workspace *w, const double *reference) {
  double target[CTL_STEADY];
  return try_target(w, w->designs[newest(w)].center, reference, target);
}

/* Writes the target of a reference. If none is ever found, out stays as it was. */
static void find_target(ctl_workspace *w, const double *center, const double *reference,
                        double *out) {
  for (double share = 1; share > 1e-100; share *= NEARER) {
    double nearer[CTL_REFERENCES] = {0};
    add_scaled(share, reference, CTL_REFERENCES, nearer);
    if (try_target(w, center, nearer, out)) {
      return;
    }
  }
}

static const double *reference_after(const ctl_aim *aim, int steps) {
  return steps < aim->remaining - 1 ? &aim->preview[steps * CTL_REFERENCES] : aim->reference;
}

/*
 * Goes back over one stage of the best answer to a sequence of steady states, limits aside, and
 * writes its move unless that is null. With the steady state (a, b) of the stage, as measured from
 * the plan's:
 *
 *   c_k      = (R + B'SB)^-1 (B' lambda_(k+1) + R b)
 *   lambda_k = (A + B K_f)' lambda_(k+1) + Q a + K_f' R b
 */
static void step_back(const double *wanted, const double *base, double *costate, double *move) {
  double after[CTL_PLANNED];
  copy(costate, CTL_PLANNED, after);
  clear(costate, CTL_PLANNED);
  for (int i = 0; i < CTL_PLANNED; i++) {
    add_scaled(after[i], ctl_model.loop[i], CTL_PLANNED, costate);
  }
  for (int j = 0; j < CTL_STEADY; j++) {
    add_scaled(wanted[j] - base[j], ctl_preview.on_costate[j], CTL_PLANNED, costate);
  }
  if (move != NULL) {
    clear(move, CTL_INPUTS);
    for (int i = 0; i < CTL_PLANNED; i++) {
      add_scaled(after[i], ctl_model.move_effect[i], CTL_INPUTS, move);
    }
    for (int j = 0; j < CTL_STEADY; j++) {
      add_scaled(wanted[j] - base[j], ctl_preview.on_move[j], CTL_INPUTS, move);
    }
  }
}

/* The plan begins when the next input acts, so CTL_DELAY references are already past for it. */
static void anticipate(ctl_workspace *w, const double *center) {
  ctl_aim *aim = &w->aim;
  int seen = later(0, earlier(CTL_LOOKAHEAD, aim->remaining - 1 - CTL_DELAY));
  int stages = earlier(seen, CTL_PREVIEW_STAGES);
  double ahead[CTL_STEADY];
  double costate[CTL_PLANNED] = {0};
  find_target(w, center, reference_after(aim, CTL_DELAY + stages), aim->steady);
  copy(aim->steady, CTL_STEADY, ahead);
  find_target(w, center, reference_after(aim, CTL_DELAY + seen), ahead);
  for (int j = 0; j < CTL_STEADY; j++) {
    add_scaled(ahead[j] - aim->steady[j], ctl_preview.on_end[j], CTL_PLANNED, costate);
  }
  for (int stage = seen - 1; stage >= 0; stage--) {
    const double *reference = reference_after(aim, CTL_DELAY + stage);
    if (memcmp(reference, reference_after(aim, CTL_DELAY + stage + 1), sizeof aim->reference) !=
        0) {
      find_target(w, center, reference, ahead);
    }
    step_back(ahead, aim->steady, costate, stage < stages ? &aim->moves[stage * CTL_STRIDE] : NULL);
  }
  aim->move_count = stages * CTL_STRIDE;
  for (int i = 0; i < CTL_PLANNED; i++) {
    double start = aim->responding ? aim->response_state[i] - ctl_plant.origin[i]
                                   : dot(ctl_steady.pair[i], ahead, CTL_STEADY);
    aim->response[i] = start - dot(ctl_steady.pair[i], aim->steady, CTL_STEADY);
    aim->deviation[i] += aim->response[i];
  }
}

#if WITH_REST_SHIFT
/* Moves the centre by the constant pushes beyond those that the tube is centred on. */
static void shift_by_pushes(ctl_workspace *w, double *center) {
  double pushes[CTL_MEASUREMENTS + CTL_LOADS] = {0};
#if WITH_OFFSET_FREE
  for (int j = 0; w->aim.has_drift && j < CTL_MEASUREMENTS; j++) {
    pushes[j] = w->aim.drift[j] - w->designs[newest(w)].expected_surprise[j];
  }
#endif
#if WITH_LOAD
  for (int j = 0; j < CTL_LOADS; j++) {
    pushes[CTL_MEASUREMENTS + j] = w->actuation.load[j] - ctl_load.center[j];
  }
#endif
  for (int i = 0; i < CTL_PAIR; i++) {
    center[i] += dot(ctl_rest_shift.pair[i], pushes, CTL_MEASUREMENTS + CTL_LOADS);
  }
#if WITH_GROWING
  for (int i = 0; i < CTL_PLANNED; i++) {
    w->aim.deviation[i] = dot(ctl_rest_shift.planned[i], pushes, CTL_MEASUREMENTS + CTL_LOADS);
  }
#endif
}

#endif
/* Aims at what the newest design admits, unless nothing has changed since it last did. */
void ctl_aim_update(ctl_workspace *w) {
  ctl_aim *aim = &w->aim;
  double center[CTL_PAIR];
  if (aim->is_current) {
    return;
  }
  aim->is_current = true;
  aim->move_count = 0;
  clear(aim->deviation, CTL_PLANNED);
  copy(w->designs[newest(w)].center, CTL_PAIR, center);
#if WITH_REST_SHIFT
  shift_by_pushes(w, center);
#endif
  find_target(w, center, reference_after(aim, 0), aim->present);
  copy(aim->present, CTL_STEADY, aim->steady);
  if (aim->previewing) {
    anticipate(w, center);
  }
}

/* Moves on to the reference of the step that begins. */
void ctl_aim_begin_step(ctl_workspace *w) {
  ctl_aim *aim = &w->aim;
  if (aim->previewing) {
    if (aim->answered) {
      copy(aim->next_response_state, CTL_PLANNED, aim->response_state);
      aim->responding = true;
    }
    if (aim->used && aim->remaining > 1) {
      aim->preview = --aim->remaining > 1 ? aim->preview + CTL_REFERENCES : NULL;
    } else if (aim->used) {
      aim->overtime++;
    }
    aim->used = true;
    aim->is_current = false;
  }
#if WITH_OFFSET_FREE
  if (w->sensing.surprised) {
    for (int j = 0; j < CTL_MEASUREMENTS; j++) {
      double known = aim->has_drift ? aim->drift[j] : w->designs[newest(w)].expected_surprise[j];
      aim->drift[j] = known + FILTER * (w->sensing.surprise[j] - known);
    }
    aim->has_drift = true;
    aim->is_current = false;
  }
#endif
}

/* Moves the answer to a preview on by the step that has just been planned. */
void ctl_aim_finish_step(ctl_aim *aim) {
  double *next = aim->next_response_state;
  if (!aim->previewing) {
    return;
  }
  copy(aim->response, CTL_PLANNED, next);
  ctl_advance(next, aim->move_count > 0 ? aim->moves : NULL);
  for (int i = 0; i < CTL_PLANNED; i++) {
    next[i] += dot(ctl_steady.pair[i], aim->steady, CTL_STEADY) + ctl_plant.origin[i];
  }
  aim->answered = aim->overtime <= CTL_FADING;
  if (!aim->answered) {
    aim->previewing = false;
    aim->responding = false;
    aim->is_current = false;
  }
}
