/* Replays calls that were recorded from the Java controller. Written by tubempc export. */
#ifndef CTL_SELF_TEST_H
#define CTL_SELF_TEST_H

#include "../ctl.h"

typedef enum {
  CTL_CALL_INIT,
  CTL_CALL_STEP,
  CTL_CALL_APPLIED,
  CTL_CALL_DISTURBANCE,
  CTL_CALL_REFERENCE,
  CTL_CALL_PREVIEW,
  CTL_CALL_MEASURED,
  CTL_CALL_FORECAST,
  CTL_CALL_PRICES,
  CTL_CALL_UPPER_INPUT, /* a schedule of that one table */
  CTL_CALL_WANTED,
  CTL_CALL_FILTERED,
  CTL_CALL_ESTIMATE,
  CTL_CALL_PREPARE
} ctl_function;

typedef struct {
  ctl_function function;
  int result;
  int guaranteed;
  int count;              /* of the values */
  const ctl_real *values; /* the arguments, and after those of a step its input */
} ctl_call;

extern const ctl_call ctl_calls[];
extern const int ctl_call_count;

/* How far each input may be from Java's. */
extern const ctl_real ctl_tolerance[CTL_INPUTS];

/* The bounds of each input. */
extern const ctl_real ctl_lowest[CTL_INPUTS];
extern const ctl_real ctl_highest[CTL_INPUTS];

/*
 * Returns 0 if every call answers as Java did, and else the number of the first that does not. It
 * also fails, at the last call, if fewer than half of Java's optimal steps are optimal here.
 */
int ctl_self_test(void);

#endif
