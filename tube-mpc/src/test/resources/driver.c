/* Makes the calls that the lines of standard input ask for, and answers each with a line. */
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
    printf("%d %d %d %d", result, ctl_guaranteed(&workspace), ctl_disturbance_exceeded(&workspace),
           memcmp(&before, &workspace, sizeof before) != 0);
    for (int j = 0; j < CTL_INPUTS; j++) {
      printf(" %.17g", u[j]);
    }
    printf("\n");
    fflush(stdout);
  }
  return 0;
}
