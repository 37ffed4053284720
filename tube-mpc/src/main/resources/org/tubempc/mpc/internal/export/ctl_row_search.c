/*
 * Chooses the row that a solve takes next. The worst one would need the fewest iterations, but
 * finding it takes a scan of the faces and of the stages, so the cheap places are tried first. It
 * reports no row only after both scans have found none.
 */
#include "ctl_private.h"

/* Below this share of the stages' last worst violation, a listed row waits for the faces. */
#define LISTED_SHARE 0.15

/* A face that is missed by this share of it is taken without another scan of the stages. */
#define FACE_SHARE 0.2

/* Limits will move z_0 anyway, so a cold solve turns to them once this share of a miss is left. */
#define ROUGHLY_INSIDE 0.2

/* A plant that winds up saturates for ever, so a full search follows after so many stages. */
#define RUN_STAGES 8

static int face_or_limit(ctl_workspace *w, ctl_real distance) {
  ctl_row_search *search = &w->solver.search;
  if (search->tries_neighbours) {
    int neighbour = ctl_worst_neighbour(w, larger(distance, search->limit.distance));
    if (neighbour != NONE) {
      search->tries_neighbours = false;
      return neighbour;
    }
  }
  ctl_violation face = ctl_worst_face(w, distance);
  if (face.row != NONE &&
      face.distance > larger(FACE_SHARE * search->limit.distance, search->roughness)) {
    if (search->from_cold) {
      search->from_cold = false;
      search->roughness = ROUGHLY_INSIDE * face.distance;
      search->run_stage = 0;
      search->taken_at_stage = 0;
    }
    return face.row;
  }
  search->roughness = 0;
  int row = ctl_listed_limit(w, face.distance);
  if (row == NONE) {
    row = ctl_worst_limit(w, distance, &search->limit);
    if (row == NONE || (face.row != NONE && face.distance > search->limit.distance)) {
      return face.row;
    }
  }
  search->faces_held = face.row == NONE;
  return row;
}

static int search_all(ctl_workspace *w, ctl_real distance) {
  ctl_row_search *search = &w->solver.search;
  int row = ctl_listed_limit(w, larger(distance, LISTED_SHARE * search->limit.distance));
  if (row != NONE) {
    return row;
  }
  if (!w->problem.start_is_given && !search->faces_held) {
    return face_or_limit(w, distance);
  }
  row = ctl_listed_limit(w, distance);
  row = row == NONE ? ctl_worst_limit(w, distance, &search->limit) : row;
  if (row != NONE || !search->faces_held) {
    return row;
  }
  search->faces_held = false;
  return ctl_worst_face(w, distance).row;
}

/* What an input on its limit fails to do, the others and then the next stage's try to make up. */
static int continue_run(ctl_workspace *w, ctl_real distance) {
  ctl_row_search *search = &w->solver.search;
  int row = search->taken_at_stage < CTL_INPUTS ? ctl_worst_on_input(w, search->run_stage, distance)
                                                : NONE;
  if (row == NONE && search->taken_at_stage > 0) {
    search->taken_at_stage = 0;
    row = ctl_worst_on_input(w, ++search->run_stage, distance);
  }
  return row;
}

/* Returns a row that the present variables violate by more than a distance, or NONE. */
int ctl_violated_row(void *workspace, ctl_real distance) {
  ctl_workspace *w = workspace;
  ctl_row_search *search = &w->solver.search;
  ctl_read_start(&w->problem, w->qp.y, &w->candidate);
  int of_filter = CTL_WANTED > 0 ? ctl_violated_wanted(w, distance) : NONE;
  if (of_filter != NONE) {
    return of_filter;
  }
  if (CTL_MOVABLE) {
    ctl_set_ranges(&w->scan, w->solver.allowed, w->candidate.steady);
  }
  bool running = search->run_stage != NONE && search->taken_since_search < RUN_STAGES * CTL_INPUTS;
  int row = running ? continue_run(w, distance) : NONE;
  if (row != NONE) {
    search->taken_since_search++;
    search->taken_at_stage++;
    return row;
  }
  row = search_all(w, distance);
  search->taken_since_search = 0;
  /* A face leaves the run open, since it may drive more inputs onto their limits. */
  if (row >= FIRST_STEADY_ROW) {
    int at = row - FIRST_STAGE_ROW;
    bool on_input = at >= 0 && !ctl_limits.is_on_state_alone[at % CTL_LIMITS];
    search->run_stage = on_input ? at / CTL_LIMITS : NONE;
    search->taken_at_stage = 1;
  }
  return row;
}
