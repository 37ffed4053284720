/* The controller as an FMI 2.0 co-simulation unit. Written by tubempc export. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"
#include "ctl_fmi2.h"
#include "ctl_tolerances.h"

#define GUID "@GUID@"

/* Without a sample time this is 0, and each step of the master is one sample. */
static const double sample_time = @SAMPLE_TIME @;

/* Instants are the same within this share of a sample, or up to that one if the clock is coarse. */
#define SAME_INSTANT 1e-6
#define COARSEST_INSTANT 1e-2

#define MOST_SAMPLES_IN_A_STEP 1e9

/* Where each vector begins among the real variables. */
enum {
  MEASUREMENT = 0,
  REFERENCE = MEASUREMENT + CTL_MEASUREMENTS,
  LOAD = REFERENCE + CTL_REFERENCES,
  LOWER = LOAD + CTL_LOADS,
  UPPER = LOWER + CTL_UPDATES * CTL_DISTURBANCES,
  ESTIMATE = UPPER + CTL_UPDATES * CTL_DISTURBANCES,
  WANTED = ESTIMATE + CTL_ESTIMATES,
  INPUT = WANTED + CTL_WANTED,
  REALS = INPUT + CTL_INPUTS
};

/* The switch of a safety filter is an integer, since some importers garble a boolean input. */
enum { HAS_WANTED = 2 };

/* The unit's own reason, beside those of the controller. */
enum { SAMPLE_PASSED = 100 };

static const double start[REALS] = {@START @};

typedef struct {
  ctl_workspace controller;
  double real[REALS];
  ctl_real told[REALS]; /* what the controller has been given of those */
  double wait;          /* until the next sample */
  int status;
  int has_wanted;
  bool has_stepped;
  bool has_passed_a_sample; /* and so has taken one without a new measurement */
} unit_state;

typedef struct {
  unit_state state;
  fmi2CallbackLogger logger;
  void *environment;
  bool logs_warnings;
  bool logs_errors;
  char name[];
} unit;

static const char warnings[] = "logStatusWarning";
static const char errors[] = "logStatusError";

static fmi2Status report(const unit *self, fmi2Status status, const char *message) {
  bool warns = status == fmi2Warning;
  if (self->logger != NULL && (warns ? self->logs_warnings : self->logs_errors)) {
    self->logger(self->environment, self->name, status, warns ? warnings : errors, "%s", message);
  }
  return status;
}

FMI2_Export const char *FMI(GetTypesPlatform)(void) {
  return "default";
}

FMI2_Export const char *FMI(GetVersion)(void) {
  return "2.0";
}

FMI2_Export fmi2Status FMI(SetDebugLogging)(void *instance, int on, size_t count,
                                            const char *const *categories) {
  unit *self = instance;
  bool of_warnings = count == 0;
  bool of_errors = count == 0;
  for (size_t k = 0; k < count; k++) {
    of_warnings = of_warnings || strcmp(categories[k], warnings) == 0;
    of_errors = of_errors || strcmp(categories[k], errors) == 0;
  }
  self->logs_warnings = on && of_warnings;
  self->logs_errors = on && of_errors;
  return fmi2OK;
}

FMI2_Export fmi2Status FMI(Reset)(void *instance) {
  unit_state *state = &((unit *)instance)->state;
  memset(state, 0, sizeof *state);
  ctl_init(&state->controller);
  state->has_wanted = 1;
  for (int k = 0; k < REALS; k++) {
    state->real[k] = start[k];
    state->told[k] = (ctl_real)start[k];
  }
  return fmi2OK;
}

/* Without an instance the master cannot turn logging on, so this is always said. */
static void *refuse(const fmi2CallbackFunctions *callbacks, const char *name, const char *message) {
  if (callbacks != NULL && callbacks->logger != NULL) {
    callbacks->logger(callbacks->componentEnvironment, name, fmi2Error, errors, "%s", message);
  }
  return NULL;
}

FMI2_Export void *FMI(Instantiate)(const char *name, fmi2Type type, const char *guid,
                                   const char *resources, const fmi2CallbackFunctions *callbacks,
                                   int visible, int logging) {
  (void)resources, (void)visible;
  if (name == NULL) {
    return refuse(callbacks, "?", "the instance has no name");
  }
  if (type != fmi2CoSimulation) {
    return refuse(callbacks, name, "this unit is for co-simulation only");
  }
  if (guid == NULL || strcmp(guid, GUID) != 0) {
    return refuse(callbacks, name, "the GUID is not " GUID ": the description is another unit's");
  }
  unit *self = calloc(1, sizeof *self + strlen(name) + 1);
  if (self == NULL) {
    return refuse(callbacks, name, "there is no memory for the instance");
  }
  strcpy(self->name, name);
  if (callbacks != NULL) {
    self->logger = callbacks->logger;
    self->environment = callbacks->componentEnvironment;
  }
  FMI(SetDebugLogging)(self, logging, 0, NULL);
  FMI(Reset)(self);
  return self;
}

FMI2_Export void FMI(FreeInstance)(void *instance) {
  free(instance);
}

FMI2_Export fmi2Status FMI(SetReal)(void *instance, const unsigned *which, size_t count,
                                    const double *values) {
  unit *self = instance;
  for (size_t k = 0; k < count; k++) {
    if (which[k] >= REALS || !(fabs(values[k]) <= (double)TOL_LARGEST_VALUE)) {
      return report(self, fmi2Error, "a variable is unknown, not finite or far too large");
    }
  }
  for (size_t k = 0; k < count; k++) {
    self->state.real[which[k]] = values[k];
  }
  return fmi2OK;
}

FMI2_Export fmi2Status FMI(GetReal)(void *instance, const unsigned *which, size_t count,
                                    double *values) {
  const unit *self = instance;
  for (size_t k = 0; k < count; k++) {
    if (which[k] >= REALS) {
      return report(self, fmi2Error, "a variable is unknown");
    }
    values[k] = self->state.real[which[k]];
  }
  return fmi2OK;
}

static fmi2Status pick(const unit *self, const unsigned *which, size_t count, const int *known,
                       unsigned length, int *values) {
  for (size_t k = 0; k < count; k++) {
    if (which[k] >= length) {
      return report(self, fmi2Error, "a variable is unknown");
    }
    values[k] = known[which[k]];
  }
  return fmi2OK;
}

FMI2_Export fmi2Status FMI(GetInteger)(void *instance, const unsigned *which, size_t count,
                                       int *values) {
  const unit *self = instance;
  const unit_state *state = &self->state;
  int reason = state->has_passed_a_sample ? SAMPLE_PASSED : ctl_reason(&state->controller);
  const int integers[] = {state->status, reason, state->has_wanted};
  return pick(self, which, count, integers, CTL_WANTED > 0 ? 3 : 2, values);
}

FMI2_Export fmi2Status FMI(GetBoolean)(void *instance, const unsigned *which, size_t count,
                                       int *values) {
  const unit *self = instance;
  const ctl_workspace *w = &self->state.controller;
  bool guaranteed = ctl_guaranteed(w) && !self->state.has_passed_a_sample;
#if CTL_WANTED > 0
  const int flags[] = {guaranteed, ctl_filtered(w)};
#else
  const int flags[] = {guaranteed};
#endif
  return pick(self, which, count, flags, sizeof flags / sizeof *flags, values);
}

FMI2_Export fmi2Status FMI(SetInteger)(void *instance, const unsigned *which, size_t count,
                                       const int *values) {
  unit *self = instance;
  for (size_t k = 0; k < count; k++) {
    if (CTL_WANTED == 0 || which[k] != HAS_WANTED) {
      return report(self, fmi2Error, "a variable is unknown, or is no input");
    }
  }
  if (count > 0) {
    self->state.has_wanted = values[count - 1];
  }
  return fmi2OK;
}

#if CTL_UPDATES || CTL_REFERENCES > 0
static bool has_changed(const unit_state *state, const ctl_real *now, int first, int length) {
  return memcmp(&now[first], &state->told[first], (size_t)length * sizeof *now) != 0;
}
#endif

/* Hands the controller what has changed since the last sample. */
static fmi2Status pass_on_changes(unit *self, const ctl_real *now) {
  unit_state *state = &self->state;
  fmi2Status outcome = fmi2OK;
#if CTL_UPDATES
  if (has_changed(state, now, LOWER, 2 * CTL_DISTURBANCES)) {
    int result = ctl_update_disturbance(&state->controller, &now[LOWER], &now[UPPER]);
    if (result == CTL_BAD_INPUT) {
      return report(self, fmi2Error, "a lower bound of W is above its upper one");
    }
    if (result == CTL_REJECTED) {
      outcome = report(self, fmi2Warning, "W is too large for the limits: the guarantee is off");
    }
  }
#endif
#if CTL_REFERENCES > 0
  if (has_changed(state, now, REFERENCE, CTL_REFERENCES) &&
      ctl_set_reference(&state->controller, &now[REFERENCE]) != CTL_ACCEPTED) {
    outcome = report(self, fmi2Warning, "the reference is far outside the limits, and is ignored");
  }
#endif
#if CTL_WANTED > 0
  ctl_set_wanted(&state->controller, state->has_wanted ? &now[WANTED] : NULL);
#endif
#if CTL_LOADS > 0
  ctl_set_measured(&state->controller, &now[LOAD]);
#endif
#if CTL_ESTIMATES > 0
  if (!state->has_stepped) {
    ctl_set_estimate(&state->controller, &now[ESTIMATE]);
  }
#endif
  memcpy(state->told, now, sizeof state->told);
  return outcome;
}

static fmi2Status take_sample(unit *self) {
  unit_state *state = &self->state;
  ctl_real now[REALS];
  for (int k = 0; k < REALS; k++) {
    now[k] = (ctl_real)state->real[k];
  }
  fmi2Status outcome = pass_on_changes(self, now);
  if (outcome == fmi2Error) {
    return outcome;
  }
#if CTL_ITERATION_LIMIT < 2147483647
  /* The first plan may need more iterations than a step is allowed. */
  if (!state->has_stepped) {
    ctl_prepare(&state->controller, &now[CTL_ESTIMATES > 0 ? ESTIMATE : MEASUREMENT]);
  }
#endif
  state->status = ctl_step(&state->controller, &now[MEASUREMENT], &now[INPUT]);
  state->has_stepped = true;
  for (int k = INPUT; k < REALS; k++) {
    state->real[k] = now[k];
  }
  return outcome;
}

/* A step may be the difference of two times, and then has their rounding error. */
static double same_instant(double time, double step) {
  bool is_single = fabs(time) <= (double)FLT_MAX && (double)(float)time == time;
  double rounding = 4 * (is_single ? (double)FLT_EPSILON : DBL_EPSILON) * (fabs(time) + step);
  double instant = fmin(SAME_INSTANT * sample_time + rounding, COARSEST_INSTANT * sample_time);
  return fmin(instant, step / 2);
}

/* The unit adds up the steps since the last sample, so the size of the time does not matter. */
FMI2_Export fmi2Status FMI(DoStep)(void *instance, double time, double step, int is_final) {
  unit *self = instance;
  unit_state *state = &self->state;
  (void)is_final;
  if (sample_time == 0) {
    return take_sample(self);
  }
  if (!(0 <= step && step <= MOST_SAMPLES_IN_A_STEP * sample_time)) {
    return report(self, fmi2Error, "the step is negative, not finite or far too long");
  }
  double instant = same_instant(time, step);
  fmi2Status outcome = fmi2OK;
  if (state->wait <= instant) {
    outcome = take_sample(self);
    if (outcome == fmi2Error) {
      return outcome;
    }
    state->wait = sample_time;
  }
  for (; state->wait < step - instant; state->wait += sample_time) {
    fmi2Status of_sample = take_sample(self);
    if (of_sample == fmi2Error) {
      return of_sample;
    }
    outcome = of_sample == fmi2OK ? outcome : of_sample;
    if (!state->has_passed_a_sample) {
      outcome = report(self, fmi2Warning,
                       "the step passes a sample, which gets no new measurement: the guarantee is "
                       "off. Let the step divide the sample time");
    }
    state->has_passed_a_sample = true;
  }
  state->wait -= step;
  return outcome;
}

FMI2_Export fmi2Status FMI(GetFMUstate)(void *instance, void **saved) {
  const unit *self = instance;
  if (*saved == NULL) {
    *saved = malloc(sizeof self->state);
  }
  if (*saved == NULL) {
    return report(self, fmi2Error, "there is no memory for the state");
  }
  memcpy(*saved, &self->state, sizeof self->state);
  return fmi2OK;
}

FMI2_Export fmi2Status FMI(SetFMUstate)(void *instance, void *saved) {
  unit *self = instance;
  memcpy(&self->state, saved, sizeof self->state);
  return fmi2OK;
}

FMI2_Export fmi2Status FMI(FreeFMUstate)(void *instance, void **saved) {
  (void)instance;
  free(*saved);
  *saved = NULL;
  return fmi2OK;
}
