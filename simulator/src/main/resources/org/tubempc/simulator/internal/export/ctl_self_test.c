/* Replays calls that were recorded from the Java controller. Written by tubempc export. */
#include "ctl_self_test.h"

#include <math.h>

static bool step_agrees(ctl_workspace *w, const ctl_call *call) {
  double u[CTL_INPUTS] = {0};
  bool agrees = ctl_step(w, call->values, u) == call->result;
  for (int j = 0; j < CTL_INPUTS; j++) {
    agrees = agrees && fabs(u[j] - call->values[CTL_MEASUREMENTS + j]) <= ctl_tolerance[j];
  }
  return agrees && ctl_guaranteed(w) == call->guaranteed;
}

static bool call_agrees(ctl_workspace *w, const ctl_call *call) {
  switch (call->function) {
    case CTL_CALL_INIT:
      ctl_init(w);
      return true;
    case CTL_CALL_STEP:
      return step_agrees(w, call);
    case CTL_CALL_APPLIED:
      return ctl_set_applied_input(w, call->values) == call->result;
    case CTL_CALL_DISTURBANCE:
      return ctl_update_disturbance(w, call->values, call->values + call->count / 2) ==
             call->result;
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
      return ctl_filtered(w) == call->result;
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
  for (int k = 0; k < ctl_call_count; k++) {
    if (!call_agrees(&workspace, &ctl_calls[k])) {
      return k + 1;
    }
  }
  return 0;
}
