/*
 * Makes the calls that the lines of standard input ask for, and answers each with a line: the
 * result, guaranteed, exceeded, whether the workspace changed, the reason, whether there is a last
 * disturbance, the input, and that disturbance. The lines "plan" and "limits" are answered by
 * those instead.
 */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"

#define MOST_VALUES 10000

static ctl_workspace workspace;
static ctl_workspace before;

/* The controller does not copy tables. Each has a block of its own size, for the sanitizers. */
typedef struct {
  ctl_real *values;
  int count;
} block;

enum { TABLES = 9, PREVIEW = TABLES, FORECAST, PRICES, BLOCKS };
static block in_use[BLOCKS];
static block offered[BLOCKS];

static void exchange(ctl_real *a, ctl_real *b, int count) {
  for (int j = 0; j < count; j++) {
    ctl_real first = a[j];
    a[j] = b[j];
    b[j] = first;
  }
}

/* Returns the rows to hand over. A table of the old size refills the old array. */
static const ctl_real *offer(int table, const ctl_real *values, int count) {
  ctl_real *copy = malloc(sizeof *copy * (size_t)(count + (count == 0)));
  if (copy == NULL) {
    abort();
  }
  memcpy(copy, values, sizeof *copy * (size_t)count);
  offered[table] = (block){copy, count};
  if (count != in_use[table].count) {
    return copy;
  }
  exchange(copy, in_use[table].values, count);
  return in_use[table].values;
}

/* Keeps the tables of a call that was accepted, and else those from before it. */
static void settle(bool accepted) {
  for (int table = 0; table < BLOCKS; table++) {
    block spare = offered[table];
    bool refilled = spare.count == in_use[table].count;
    if (spare.values != NULL && refilled && !accepted) {
      exchange(spare.values, in_use[table].values, spare.count);
    } else if (spare.values != NULL && !refilled && accepted) {
      spare = in_use[table];
      in_use[table] = offered[table];
    }
    free(spare.values);
    offered[table] = (block){NULL, 0};
  }
}

/* Each table is its number of rows, its width, and its entries. */
static int set_schedule(const ctl_real *values) {
  ctl_window all[TABLES];
  for (int table = 0; table < TABLES; table++) {
    int count = (int)(values[0] * values[1]);
    all[table] = (ctl_window){offer(table, &values[2], count), (int)values[0]};
    values += 2 + count;
  }
  ctl_schedule schedule = {
      {all[0], all[1], all[2]}, {all[3], all[4], all[5]}, {all[6], all[7], all[8]}};
  return ctl_set_schedule(&workspace, &schedule);
}

static int call(const char *name, const ctl_real *values, int count, ctl_real *u) {
  ctl_workspace *w = &workspace;
#if CTL_REFERENCES > 0
  if (strcmp(name, "reference") == 0) {
    return ctl_set_reference(w, values);
  }
  if (strcmp(name, "preview") == 0) {
    return ctl_set_preview(w, offer(PREVIEW, values, count), count / CTL_REFERENCES);
  }
#endif
#if CTL_FORECAST
  if (strcmp(name, "forecast") == 0) {
    return ctl_set_forecast(w, offer(FORECAST, values, count), count / CTL_LOADS);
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
#if CTL_WANTED > 0
  if (strcmp(name, "wanted") == 0) {
    return ctl_set_wanted(w, count == 0 ? NULL : values);
  }
  if (strcmp(name, "filtered") == 0) {
    return ctl_filtered(w);
  }
#endif
  if (strcmp(name, "step") == 0) {
    return ctl_step(w, values, u);
  }
#if CTL_UPDATES
  static ctl_update update;
  if (strcmp(name, "disturbance") == 0) {
    return ctl_update_disturbance(w, values, values + count / 2);
  }
  if (strcmp(name, "begin") == 0) {
    return ctl_begin_update(&update, values, values + count / 2);
  }
  if (strcmp(name, "commit") == 0) {
    return ctl_commit_update(w, &update);
  }
#endif
#if CTL_WANTED > 0
  if (strcmp(name, "wanted") == 0) {
    return ctl_set_wanted(w, count == 0 ? NULL : values);
  }
#endif
  if (strcmp(name, "prices") == 0) {
    return ctl_set_prices(w, offer(PRICES, values, count), count / CTL_INPUTS);
  }
  if (strcmp(name, "schedule") == 0) {
    return set_schedule(values);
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

static void print(const ctl_real *values, int count) {
  for (int j = 0; j < count; j++) {
    printf(" %.17g", (double)values[j]);
  }
}

/* Prints (x, u) for each stage, and for one on either side that does not exist. */
static void print_plan(void) {
  for (int stage = -1; stage <= CTL_HORIZON + 1; stage++) {
    ctl_real pair[CTL_STATES + CTL_INPUTS];
    ctl_planned_state(&workspace, stage, pair);
    ctl_planned_input(&workspace, stage, &pair[CTL_STATES]);
    print(pair, CTL_STATES + CTL_INPUTS);
  }
  printf("\n");
  fflush(stdout);
}

static void print_iterations_and_limits(void) {
  ctl_real bounds[CTL_BOUNDS + 1];
  ctl_tightened_limits(&workspace, bounds);
  printf("%d", ctl_iterations(&workspace));
  print(bounds, CTL_BOUNDS);
  printf("\n");
  fflush(stdout);
}

int main(void) {
  static char line[32 * MOST_VALUES];
  static ctl_real values[MOST_VALUES];
  ctl_real u[CTL_INPUTS] = {0};
  while (fgets(line, sizeof line, stdin) != NULL) {
    const char *name = strtok(line, " \n");
    int count = 0;
    for (const char *word = strtok(NULL, " \n"); word != NULL; word = strtok(NULL, " \n")) {
      values[count++] = (ctl_real)strtod(word, NULL);
    }
    if (strcmp(name, "plan") == 0) {
      print_plan();
      continue;
    }
    if (strcmp(name, "limits") == 0) {
      print_iterations_and_limits();
      continue;
    }
    memcpy(&before, &workspace, sizeof before);
    int result = call(name, values, count, u);
    settle(result == CTL_ACCEPTED);
    ctl_real disturbance[CTL_STATES] = {0};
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
