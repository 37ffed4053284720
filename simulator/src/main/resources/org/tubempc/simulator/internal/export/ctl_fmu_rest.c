/*
 * The functions that FMI 2.0 asks for, but that this unit has no use for. Written by tubempc
 * export.
 */
#include "ctl_fmi2.h"

FMI2_Export fmi2Status FMI(SetupExperiment)(void *self, int has_tolerance, double tolerance,
                                            double start, int has_stop, double stop) {
  (void)self, (void)has_tolerance, (void)tolerance, (void)start, (void)has_stop, (void)stop;
  return fmi2OK;
}

#define ANSWER(name, status)                     \
  FMI2_Export fmi2Status FMI(name)(void *self) { \
    (void)self;                                  \
    return status;                               \
  }

ANSWER(EnterInitializationMode, fmi2OK)
ANSWER(ExitInitializationMode, fmi2OK)
ANSWER(Terminate, fmi2OK)
ANSWER(CancelStep, fmi2Error)

#define NO_VARIABLES(name, pointer)                                                 \
  FMI2_Export fmi2Status FMI(name)(void *self, const unsigned *which, size_t count, \
                                   pointer values) {                                \
    (void)self, (void)which, (void)values;                                          \
    return count == 0 ? fmi2OK : fmi2Error;                                         \
  }

NO_VARIABLES(SetBoolean, const int *)
NO_VARIABLES(SetString, const char *const *)
NO_VARIABLES(GetString, const char **)

#define NO_STATUS(name, pointer)                                                     \
  FMI2_Export fmi2Status FMI(name)(void *self, fmi2StatusKind kind, pointer value) { \
    (void)self, (void)kind, (void)value;                                             \
    return fmi2Discard;                                                              \
  }

NO_STATUS(GetStatus, fmi2Status *)
NO_STATUS(GetRealStatus, double *)
NO_STATUS(GetIntegerStatus, int *)
NO_STATUS(GetBooleanStatus, int *)
NO_STATUS(GetStringStatus, const char **)

/* The description offers none of the rest, so a master does not call them. */
FMI2_Export fmi2Status FMI(SerializedFMUstateSize)(void *self, void *state, size_t *size) {
  (void)self, (void)state, (void)size;
  return fmi2Error;
}

FMI2_Export fmi2Status FMI(SerializeFMUstate)(void *self, void *state, char *bytes, size_t size) {
  (void)self, (void)state, (void)bytes, (void)size;
  return fmi2Error;
}

FMI2_Export fmi2Status FMI(DeSerializeFMUstate)(void *self, const char *bytes, size_t size,
                                                void **state) {
  (void)self, (void)bytes, (void)size, (void)state;
  return fmi2Error;
}

FMI2_Export fmi2Status FMI(GetDirectionalDerivative)(void *self, const unsigned *unknown,
                                                     size_t unknowns, const unsigned *known,
                                                     size_t knowns, const double *direction,
                                                     double *derivative) {
  (void)self, (void)unknown, (void)unknowns, (void)known, (void)knowns;
  (void)direction, (void)derivative;
  return fmi2Error;
}

#define NO_DERIVATIVES(name, pointer)                                               \
  FMI2_Export fmi2Status FMI(name)(void *self, const unsigned *which, size_t count, \
                                   const int *orders, pointer values) {             \
    (void)self, (void)which, (void)count, (void)orders, (void)values;               \
    return fmi2Error;                                                               \
  }

NO_DERIVATIVES(SetRealInputDerivatives, const double *)
NO_DERIVATIVES(GetRealOutputDerivatives, double *)
