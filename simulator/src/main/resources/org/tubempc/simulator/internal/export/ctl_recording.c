/* Calls of the Java controller, with its answers. Written by tubempc export. */
#include <math.h>

#include "ctl_self_test.h"

const ctl_real ctl_tolerance[CTL_INPUTS] = {@TOLERANCE @};
const ctl_real ctl_lowest[CTL_INPUTS] = {@LOWEST @};
const ctl_real ctl_highest[CTL_INPUTS] = {@HIGHEST @};

const ctl_call ctl_calls[] = {@CALLS @};

const int ctl_call_count = (int)(sizeof ctl_calls / sizeof ctl_calls[0]);
