/* Replays calls that were recorded from the Java controller. Written by tubempc export. */
#include "ctl_self_test.h"

typedef struct {
  int optimal_in_java;
  int optimal_in_both;
  bool was_compared; /* the input of the last step */
} tally;

/* In single precision, rounding may decide whether a search ends with a plan, and in time. */
static bool status_agrees(const ctl_workspace *w, int status, const ctl_call *call) {
  if (CTL_SINGLE && status >= 0 && call->result >= 0) {
    bool has_plan_alike = (status == CTL_RECOVERING) == (call->result == CTL_RECOVERING);
    return has_plan_alike ? ctl_guaranteed(w) == call->guaranteed
                          : CTL_ITERATION_LIMIT < 2147483647;
  }
  return status == call->result && ctl_guaranteed(w) == call->guaranteed;
}

/* Any other input depends on the way that the search took, or on the room in the factors. */
static bool is_comparable(int status) {
  if (status == CTL_RECOVERING) {
    return !CTL_SINGLE && CTL_MOST_ACTIVE == CTL_VARIABLES;
  }
  return status != CTL_FALLBACK || !CTL_SINGLE;
}

static bool step_agrees(ctl_workspace *w, const ctl_call *call, tally *steps) {
  ctl_real u[CTL_INPUTS] = {0};
  int status = ctl_step(w, call->values, u);
  bool agrees = status_agrees(w, status, call);
  steps->optimal_in_java += call->result == CTL_OPTIMAL;
  steps->optimal_in_both += call->result == CTL_OPTIMAL && status == CTL_OPTIMAL;
  steps->was_compared = status == call->result && is_comparable(status);
  for (int j = 0; j < CTL_INPUTS; j++) {
    ctl_real error = u[j] - call->values[CTL_MEASUREMENTS + j];
    bool is_near = -ctl_tolerance[j] <= error && error <= ctl_tolerance[j];
    bool is_inside = ctl_lowest[j] <= u[j] && u[j] <= ctl_highest[j];
    agrees = agrees && (steps->was_compared ? is_near : is_inside);
  }
  return agrees;
}

static bool call_agrees(ctl_workspace *w, const ctl_call *call, tally *steps) {
  switch (call->function) {
    case CTL_CALL_INIT:
      ctl_init(w);
      return true;
    case CTL_CALL_STEP:
      return step_agrees(w, call, steps);
    case CTL_CALL_PREPARE:
      return ctl_prepare(w, call->values) == call->result;
    case CTL_CALL_APPLIED:
      return ctl_set_applied_input(w, call->values) == call->result;
#if CTL_UPDATES
    case CTL_CALL_DISTURBANCE:
      return ctl_update_disturbance(w, call->values, call->values + call->count / 2) ==
             call->result;
#endif
    case CTL_CALL_PRICES:
      return ctl_set_prices(w, call->values, call->count / CTL_INPUTS) == call->result;
    case CTL_CALL_UPPER_INPUT: {
      ctl_schedule schedule = {.input = {.upper = {call->values, call->count / CTL_INPUTS}}};
      return ctl_set_schedule(w, &schedule) == call->result;
    }
#if CTL_FORECAST
    case CTL_CALL_FORECAST:
      return ctl_set_forecast(w, call->values, call->count / CTL_LOADS) == call->result;
#endif
#if CTL_REFERENCES > 0
    case CTL_CALL_REFERENCE:
      return ctl_set_reference(w, call->values) == call->result;
    case CTL_CALL_PREVIEW:
      return ctl_set_preview(w, call->values, call->count / CTL_REFERENCES) == call->result;
#endif
#if CTL_WANTED > 0
    case CTL_CALL_WANTED:
      return ctl_set_wanted(w, call->values) == call->result;
    case CTL_CALL_FILTERED:
      return !steps->was_compared || ctl_filtered(w) == call->result;
#endif
#if CTL_LOADS > 0
    case CTL_CALL_MEASURED:
      return ctl_set_measured(w, call->values) == call->result;
#endif
#if CTL_ESTIMATES > 0
    case CTL_CALL_ESTIMATE:
      return ctl_set_estimate(w, call->values) == call->result;
#endif
    default:
      return false;
  }
}

int ctl_self_test(void) {
  /* A small stack may have no room for it. */
  static ctl_workspace workspace;
  tally steps = {0, 0, false};
  for (int k = 0; k < ctl_call_count; k++) {
    if (!call_agrees(&workspace, &ctl_calls[k], &steps)) {
      return k + 1;
    }
  }
  return 2 * steps.optimal_in_both >= steps.optimal_in_java ? 0 : ctl_call_count;
}
