/*
 * Chooses the row that a solve takes next. The worst one would need the fewest iterations, but
 * finding it takes a scan of the faces and a rollout, so the cheap places are tried first. Written
 * by tubempc export.
 */
#include "ctl_private.h"

/* Below this share of the last rollout's worst violation, a listed row waits for the faces. */
#define LISTED_SHARE 0.15

/* A plant that winds up saturates for ever, so a full search follows after so many stages. */
#define RUN_STAGES 8
#if WITH_RIGID

/* A face that is missed by this share of it is taken without another rollout. */
#define FACE_SHARE 0.2

/* Limits will move z_0 anyway, so a cold solve turns to them once this share of a miss is left. */
#define ROUGHLY_INSIDE 0.2

static void find_error(const ctl_workspace *w, double *error) {
  for (int i = 0; i < CTL_PLANNED; i++) {
    error[i] = w->state[i] - start_entry(&w->planner.start, i);
  }
}

static int face_or_limit(ctl_workspace *w, const double *y, int length, double distance) {
  ctl_search *search = &w->planner.search;
  ctl_anchor *anchor = &w->planner.anchor;
  double error[CTL_PLANNED];
  find_error(w, error);
  if (search->tries_neighbours) {
    int neighbour = ctl_anchor_scan_neighbours(w, error, larger(distance, w->corridor.worst));
    if (neighbour != NONE) {
      search->tries_neighbours = false;
      return neighbour;
    }
  }
  int face = ctl_anchor_scan(anchor, error, distance);
  if (face != NONE && anchor->worst > larger(FACE_SHARE * w->corridor.worst, search->roughness)) {
    if (search->from_cold) {
      search->roughness = ROUGHLY_INSIDE * anchor->worst;
      search->from_cold = false;
      search->run_stage = 0;
      search->taken_at_stage = 0;
    }
    return face;
  }
  search->roughness = 0;
  int row = ctl_problem_listed_row(w, y, length, larger(distance, anchor->worst));
  if (row == NONE) {
    row = ctl_problem_violated_limit(w, y, length, distance);
    if (row == NONE || (face != NONE && anchor->worst > w->corridor.worst)) {
      return face;
    }
  }
  search->faces_held = face == NONE;
  return row;
}
#endif

static int search_all(ctl_workspace *w, const double *y, int length, double distance) {
  double least = larger(distance, LISTED_SHARE * w->corridor.worst);
  int row = w->corridor.listed > 0 ? ctl_problem_listed_row(w, y, length, least) : NONE;
  if (row != NONE) {
    return row;
  }
#if WITH_RIGID
  ctl_search *search = &w->planner.search;
  if (!w->planner.pinned && !search->faces_held) {
    return face_or_limit(w, y, length, distance);
  }
#endif
  row = ctl_problem_listed_row(w, y, length, distance);
  row = row == NONE ? ctl_problem_violated_limit(w, y, length, distance) : row;
#if WITH_RIGID
  if (row == NONE && search->faces_held) {
    double error[CTL_PLANNED];
    find_error(w, error);
    search->faces_held = false;
    return ctl_anchor_scan(&w->planner.anchor, error, distance);
  }
#endif
  return row;
}

/* What an input on its limit fails to do, the others and then the next stage's try to make up. */
static int continue_run(ctl_workspace *w, const double *y, int length, double distance) {
  ctl_search *search = &w->planner.search;
  int row = NONE;
  if (search->taken_at_stage < CTL_INPUTS) {
    row = ctl_problem_input_row(w, search->run_stage, y, length, distance);
  }
  if (row == NONE && search->taken_at_stage > 0) {
    search->taken_at_stage = 0;
    row = ctl_problem_input_row(w, ++search->run_stage, y, length, distance);
  }
  return row;
}

/* Returns a row that the variables last read violate by more than a distance, or NONE. */
int ctl_search_next(ctl_workspace *w, const double *y, int length, double distance) {
  ctl_search *search = &w->planner.search;
  bool running = search->run_stage != NONE && search->taken_since_search < RUN_STAGES * CTL_INPUTS;
  int row = running ? continue_run(w, y, length, distance) : NONE;
  if (row != NONE) {
    search->taken_since_search++;
    search->taken_at_stage++;
    return row;
  }
  row = search_all(w, y, length, distance);
  search->taken_since_search = 0;
  /* A face leaves the run open, since it may push more inputs onto their limits. */
  if (row >= FIRST_STEADY_ROW) {
    search->run_stage = ctl_problem_input_stage(row);
    search->taken_at_stage = 1;
  }
  return row;
}
