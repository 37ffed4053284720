/* The argument of ctl_set_schedule. All that is left at zero narrows nothing. */
#ifndef CTL_SCHEDULE_H
#define CTL_SCHEDULE_H

#include "ctl_sizes.h"

/* A row for each of the next steps, one after the other. */
typedef struct {
  const ctl_real *rows;
  int count;
} ctl_window;

/*
 * The bounds on one quantity. A row of lower or upper has an entry for each state or input, which
 * may be infinite. If the limits are half-spaces F v <= g, a row of g has one for each row of F.
 */
typedef struct {
  ctl_window lower;
  ctl_window upper;
  ctl_window g;
} ctl_bounds;

typedef struct {
  ctl_bounds state;
  ctl_bounds input;
  ctl_bounds soft;
} ctl_schedule;

#endif
