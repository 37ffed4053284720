/* The types of the FMI 2.0 interface, so that the unit builds alone. Written by tubempc export. */
#ifndef CTL_FMI2_H
#define CTL_FMI2_H

#include <stddef.h>

typedef enum { FMI_OK, FMI_WARNING, FMI_DISCARD, FMI_ERROR } fmi_status;
typedef enum { FMI_MODEL_EXCHANGE, FMI_CO_SIMULATION } fmi_type;

typedef struct {
  void (*log)(void *environment, const char *instance, fmi_status status, const char *category,
              const char *format, ...);
  void *(*allocate)(size_t count, size_t size);
  void (*release)(void *memory);
  void (*step_finished)(void *environment, fmi_status status);
  void *environment;
} fmi_callbacks;

/* The standard wants a prefix on functions that are linked statically, and none in a library. */
#ifdef DISABLE_PREFIX
#define FMI(name) fmi2##name
#else
#define FMI(name) ctl_fmi2##name
#endif

#if defined(_WIN32)
#define FMI_API __declspec(dllexport)
#elif defined(__GNUC__)
#define FMI_API __attribute__((visibility("default")))
#else
#define FMI_API
#endif

#endif
