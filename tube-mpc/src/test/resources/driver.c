/*
 * Makes the calls that the lines of standard input ask for, and answers each with a line: the
 * result, guaranteed, exceeded, whether the workspace changed, the reason, whether there is a last
 * disturbance, the input, and that disturbance.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"

#define MOST_VALUES 1000

static ctl_workspace workspace;
static ctl_workspace before;

static int call(const char *name, const double *values, int count, double *u) {
  ctl_workspace *w = &workspace;
#if CTL_REFERENCES > 0
  static double preview[MOST_VALUES];
  if (strcmp(name, "reference") == 0) {
    return ctl_set_reference(w, values);
  }
  if (strcmp(name, "preview") == 0) {
    memcpy(preview, values, sizeof preview);
    return ctl_set_preview(w, preview, count / CTL_REFERENCES);
  }
#endif
#if CTL_LOADS > 0
  if (strcmp(name, "measured") == 0) {
    return ctl_set_measured(w, values);
  }
#endif
#if CTL_ESTIMATES > 0
  if (strcmp(name, "estimate") == 0) {
    return ctl_set_estimate(w, values);
  }
#endif
  if (strcmp(name, "step") == 0) {
    return ctl_step(w, values, u);
  }
  if (strcmp(name, "disturbance") == 0) {
    return ctl_update_disturbance(w, values, values + count / 2);
  }
  if (strcmp(name, "applied") == 0) {
    return ctl_set_applied_input(w, values);
  }
  if (strcmp(name, "prepare") == 0) {
    return ctl_prepare(w, values);
  }
  ctl_init(w);
  return 0;
}

static void print(const double *values, int count) {
  for (int j = 0; j < count; j++) {
    printf(" %.17g", values[j]);
  }
}

int main(void) {
  static char line[32 * MOST_VALUES];
  static double values[MOST_VALUES];
  double u[CTL_INPUTS] = {0};
  while (fgets(line, sizeof line, stdin) != NULL) {
    const char *name = strtok(line, " \n");
    int count = 0;
    for (const char *word = strtok(NULL, " \n"); word != NULL; word = strtok(NULL, " \n")) {
      values[count++] = strtod(word, NULL);
    }
    memcpy(&before, &workspace, sizeof before);
    int result = call(name, values, count, u);
    double disturbance[CTL_STATES] = {0};
#if CTL_ESTIMATES > 0
    int has_disturbance = 0;
#else
    int has_disturbance = ctl_last_disturbance(&workspace, disturbance) == CTL_ACCEPTED;
#endif
    printf("%d %d %d %d %d %d", result, ctl_guaranteed(&workspace),
           ctl_disturbance_exceeded(&workspace), memcmp(&before, &workspace, sizeof before) != 0,
           ctl_reason(&workspace), has_disturbance);
    print(u, CTL_INPUTS);
    print(disturbance, CTL_STATES);
    printf("\n");
    fflush(stdout);
  }
  return 0;
}
