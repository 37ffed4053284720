/* The controller as an FMI 2.0 co-simulation unit. Written by tubempc export. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"
#include "ctl_fmi2.h"

#define GUID "@GUID@"

/* Without a sample time this is 0, and each step of the master is one sample. */
static const double sample_time = @SAMPLE_TIME @;

/* Two instants are the same if they differ by less than this share of a sample. */
#define SAME_INSTANT 1e-6

/* Where each vector begins among the real variables. */
enum {
  MEASUREMENT = 0,
  REFERENCE = MEASUREMENT + CTL_MEASUREMENTS,
  LOAD = REFERENCE + CTL_REFERENCES,
  LOWER = LOAD + CTL_LOADS,
  UPPER = LOWER + CTL_DISTURBANCES,
  ESTIMATE = UPPER + CTL_DISTURBANCES,
  WANTED = ESTIMATE + CTL_ESTIMATES,
  INPUT = WANTED + CTL_WANTED,
  REALS = INPUT + CTL_INPUTS
};

/* The switch of a safety filter is an integer, since some importers garble a boolean input. */
enum { HAS_WANTED = 2 };

static const double start[REALS] = {@START @};

typedef struct {
  ctl_workspace controller;
  double real[REALS];
  double told[REALS]; /* what the controller has been given of those */
  double next_sample;
  int status;
  int has_wanted;
  bool has_stepped;
} unit_state;

typedef struct {
  unit_state state;
  fmi_callbacks callbacks;
  char name[];
} unit;

static fmi_status report(const unit *self, fmi_status status, const char *message) {
  if (self->callbacks.log != NULL) {
    const char *category = status == FMI_WARNING ? "logStatusWarning" : "logStatusError";
    self->callbacks.log(self->callbacks.environment, self->name, status, category, "%s", message);
  }
  return status;
}

FMI_API const char *FMI(GetTypesPlatform)(void) {
  return "default";
}

FMI_API const char *FMI(GetVersion)(void) {
  return "2.0";
}

FMI_API fmi_status FMI(Reset)(unit *self) {
  memset(&self->state, 0, sizeof self->state);
  ctl_init(&self->state.controller);
  self->state.has_wanted = 1;
  memcpy(self->state.real, start, sizeof start);
  memcpy(self->state.told, start, sizeof start);
  return FMI_OK;
}

FMI_API unit *FMI(Instantiate)(const char *name, fmi_type type, const char *guid,
                               const char *resources, const fmi_callbacks *callbacks, int visible,
                               int logging) {
  (void)resources, (void)visible, (void)logging;
  if (name == NULL || type != FMI_CO_SIMULATION || guid == NULL || strcmp(guid, GUID) != 0) {
    return NULL;
  }
  unit *self = calloc(1, sizeof *self + strlen(name) + 1);
  if (self != NULL) {
    strcpy(self->name, name);
    if (callbacks != NULL) {
      self->callbacks = *callbacks;
    }
    FMI(Reset)(self);
  }
  return self;
}

FMI_API void FMI(FreeInstance)(unit *self) {
  free(self);
}

FMI_API fmi_status FMI(SetReal)(unit *self, const unsigned *which, size_t count,
                                const double *values) {
  for (size_t k = 0; k < count; k++) {
    if (which[k] >= REALS || !(fabs(values[k]) <= 1e100)) {
      return report(self, FMI_ERROR, "a variable is unknown, not finite or beyond 1e100");
    }
  }
  for (size_t k = 0; k < count; k++) {
    self->state.real[which[k]] = values[k];
  }
  return FMI_OK;
}

FMI_API fmi_status FMI(GetReal)(const unit *self, const unsigned *which, size_t count,
                                double *values) {
  for (size_t k = 0; k < count; k++) {
    if (which[k] >= REALS) {
      return report(self, FMI_ERROR, "a variable is unknown");
    }
    values[k] = self->state.real[which[k]];
  }
  return FMI_OK;
}

static fmi_status pick(const unit *self, const unsigned *which, size_t count, const int *known,
                       unsigned length, int *values) {
  for (size_t k = 0; k < count; k++) {
    if (which[k] >= length) {
      return report(self, FMI_ERROR, "a variable is unknown");
    }
    values[k] = known[which[k]];
  }
  return FMI_OK;
}

FMI_API fmi_status FMI(GetInteger)(const unit *self, const unsigned *which, size_t count,
                                   int *values) {
  const int integers[] = {self->state.status, ctl_reason(&self->state.controller),
                          self->state.has_wanted};
  return pick(self, which, count, integers, CTL_WANTED > 0 ? 3 : 2, values);
}

FMI_API fmi_status FMI(GetBoolean)(const unit *self, const unsigned *which, size_t count,
                                   int *values) {
  const ctl_workspace *w = &self->state.controller;
#if CTL_WANTED > 0
  const int flags[] = {ctl_guaranteed(w), ctl_filtered(w)};
#else
  const int flags[] = {ctl_guaranteed(w)};
#endif
  return pick(self, which, count, flags, sizeof flags / sizeof *flags, values);
}

FMI_API fmi_status FMI(SetInteger)(unit *self, const unsigned *which, size_t count,
                                   const int *values) {
  for (size_t k = 0; k < count; k++) {
    if (CTL_WANTED == 0 || which[k] != HAS_WANTED) {
      return report(self, FMI_ERROR, "a variable is unknown, or is no input");
    }
  }
  if (count > 0) {
    self->state.has_wanted = values[count - 1];
  }
  return FMI_OK;
}

static bool has_changed(const unit_state *state, int first, int length) {
  return memcmp(&state->real[first], &state->told[first], (size_t)length * sizeof(double)) != 0;
}

/* Hands the controller what has changed since the last sample. */
static fmi_status pass_on_changes(unit *self) {
  unit_state *state = &self->state;
  ctl_workspace *w = &state->controller;
  fmi_status outcome = FMI_OK;
  if (has_changed(state, LOWER, 2 * CTL_DISTURBANCES)) {
    int result = ctl_update_disturbance(w, &state->real[LOWER], &state->real[UPPER]);
    if (result == CTL_BAD_INPUT) {
      return report(self, FMI_ERROR, "a lower bound of W is above its upper one");
    }
    if (result == CTL_REJECTED) {
      outcome = report(self, FMI_WARNING, "W is too large for the limits: the guarantee is off");
    }
  }
#if CTL_REFERENCES > 0
  if (has_changed(state, REFERENCE, CTL_REFERENCES) &&
      ctl_set_reference(w, &state->real[REFERENCE]) != CTL_ACCEPTED) {
    outcome = report(self, FMI_WARNING, "the reference is far outside the limits, and is ignored");
  }
#endif
#if CTL_WANTED > 0
  ctl_set_wanted(w, state->has_wanted ? &state->real[WANTED] : NULL);
#endif
#if CTL_LOADS > 0
  ctl_set_measured(w, &state->real[LOAD]);
#endif
#if CTL_ESTIMATES > 0
  if (!state->has_stepped) {
    ctl_set_estimate(w, &state->real[ESTIMATE]);
  }
#endif
  memcpy(state->told, state->real, sizeof state->told);
  return outcome;
}

FMI_API fmi_status FMI(DoStep)(unit *self, double time, double step, int is_final) {
  unit_state *state = &self->state;
  double instant = SAME_INSTANT * sample_time;
  double due = state->has_stepped ? state->next_sample : time;
  bool samples = sample_time == 0 || time >= due - instant;
  double next = samples ? due + sample_time : due;
  (void)is_final;
  if (sample_time > 0 && !(time + step <= next + instant)) {
    return report(self, FMI_ERROR, "the step passes a sample. Let it divide the sample time");
  }
  fmi_status outcome = samples ? pass_on_changes(self) : FMI_OK;
  if (samples && outcome != FMI_ERROR) {
#if CTL_ITERATION_LIMIT < 2147483647
    /* The first plan may need more iterations than a step is allowed. */
    if (!state->has_stepped) {
      ctl_prepare(&state->controller, &state->real[CTL_ESTIMATES > 0 ? ESTIMATE : MEASUREMENT]);
    }
#endif
    state->status = ctl_step(&state->controller, &state->real[MEASUREMENT], &state->real[INPUT]);
    state->next_sample = time + sample_time;
    state->has_stepped = true;
  }
  return outcome;
}

FMI_API fmi_status FMI(GetFMUstate)(const unit *self, unit_state **saved) {
  if (*saved == NULL) {
    *saved = malloc(sizeof **saved);
  }
  if (*saved == NULL) {
    return report(self, FMI_ERROR, "there is no memory for the state");
  }
  **saved = self->state;
  return FMI_OK;
}

FMI_API fmi_status FMI(SetFMUstate)(unit *self, const unit_state *saved) {
  self->state = *saved;
  return FMI_OK;
}

FMI_API fmi_status FMI(FreeFMUstate)(const unit *self, unit_state **saved) {
  (void)self;
  free(*saved);
  *saved = NULL;
  return FMI_OK;
}
