/*
 * The functions that FMI 2.0 asks for, but that this unit has no use for. Written by tubempc
 * export.
 */
#include "ctl_fmi2.h"

FMI_API fmi_status FMI(SetDebugLogging)(const void *self, int on, size_t count,
                                        const char *const *categories) {
  (void)self, (void)on, (void)count, (void)categories;
  return FMI_OK;
}

FMI_API fmi_status FMI(SetupExperiment)(const void *self, int has_tolerance, double tolerance,
                                        double start, int has_stop, double stop) {
  (void)self, (void)has_tolerance, (void)tolerance, (void)start, (void)has_stop, (void)stop;
  return FMI_OK;
}

#define ANSWER(name, status)                       \
  FMI_API fmi_status FMI(name)(const void *self) { \
    (void)self;                                    \
    return status;                                 \
  }

ANSWER(EnterInitializationMode, FMI_OK)
ANSWER(ExitInitializationMode, FMI_OK)
ANSWER(Terminate, FMI_OK)
ANSWER(CancelStep, FMI_ERROR)

#define NO_VARIABLES(name)                                                            \
  FMI_API fmi_status FMI(name)(const void *self, const unsigned *which, size_t count, \
                               const void *values) {                                  \
    (void)self, (void)which, (void)values;                                            \
    return count == 0 ? FMI_OK : FMI_ERROR;                                           \
  }

NO_VARIABLES(SetBoolean)
NO_VARIABLES(SetString)
NO_VARIABLES(GetString)

#define NO_STATUS(name)                                                         \
  FMI_API fmi_status FMI(name)(const void *self, int kind, const void *value) { \
    (void)self, (void)kind, (void)value;                                        \
    return FMI_DISCARD;                                                         \
  }

NO_STATUS(GetStatus)
NO_STATUS(GetRealStatus)
NO_STATUS(GetIntegerStatus)
NO_STATUS(GetBooleanStatus)
NO_STATUS(GetStringStatus)

/* The description offers none of these, so a master does not call them. */
ANSWER(SerializedFMUstateSize, FMI_ERROR)
ANSWER(SerializeFMUstate, FMI_ERROR)
ANSWER(DeSerializeFMUstate, FMI_ERROR)
ANSWER(GetDirectionalDerivative, FMI_ERROR)
ANSWER(SetRealInputDerivatives, FMI_ERROR)
ANSWER(GetRealOutputDerivatives, FMI_ERROR)
