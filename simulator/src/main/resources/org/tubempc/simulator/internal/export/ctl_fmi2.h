/*
 * The FMI 2.0 interface. An importer that compiles the unit supplies the standard's header, and
 * chooses the prefix of the functions through it. Without that header the unit builds alone.
 * Written by tubempc export.
 */
#ifndef CTL_FMI2_H
#define CTL_FMI2_H

#include <stddef.h>

/* The standard wants a prefix on functions that are linked statically, and none in a library. */
#if !defined(DISABLE_PREFIX) && !defined(FMI2_OVERRIDE_FUNCTION_PREFIX) && \
    !defined(FMI2_FUNCTION_PREFIX)
#define FMI2_FUNCTION_PREFIX ctl_
#endif

#if defined(DISABLE_PREFIX)
#define BUILDS_ALONE
#elif defined(__has_include)
#if !__has_include("fmi2Functions.h")
#define BUILDS_ALONE
#endif
#endif

#ifndef BUILDS_ALONE
#include "fmi2Functions.h"
#define FMI(name) fmi2##name
#else
typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef int fmi2StatusKind;
typedef void (*fmi2CallbackLogger)(void *environment, const char *instance, fmi2Status status,
                                   const char *category, const char *format, ...);

typedef struct {
  fmi2CallbackLogger logger;
  void *(*allocateMemory)(size_t count, size_t size);
  void (*freeMemory)(void *memory);
  void (*stepFinished)(void *environment, fmi2Status status);
  void *componentEnvironment;
} fmi2CallbackFunctions;

#define JOINED(prefix, name) prefix##name
#define PREFIXED(prefix, name) JOINED(prefix, name)
#if defined(FMI2_OVERRIDE_FUNCTION_PREFIX) && defined(FMI2_ACTUAL_FUNCTION_PREFIX)
#define FMI(name) PREFIXED(FMI2_ACTUAL_FUNCTION_PREFIX, fmi2##name)
#elif !defined(FMI2_OVERRIDE_FUNCTION_PREFIX) && defined(FMI2_FUNCTION_PREFIX)
#define FMI(name) PREFIXED(FMI2_FUNCTION_PREFIX, fmi2##name)
#else
#define FMI(name) fmi2##name
#endif

#if defined(_WIN32)
#define FMI2_Export __declspec(dllexport)
#elif defined(__GNUC__)
#define FMI2_Export __attribute__((visibility("default")))
#else
#define FMI2_Export
#endif
#endif

#endif
