/*
 * Closes the loop on the emulated board under vertex disturbances, and prints what that took as JSON.
 * The build defines START, STEPS, any REFERENCE, and JUMP: the share of its limit to which each state
 * is thrown at the tenth step of a run, or 0.
 */
#include <stdint.h>
#include <stdio.h>

#include "ctl.h"
#include "ctl_tables.h"

#define TIMER ((volatile uint32_t *)0x40000000)
#define INSTRUCTIONS_PER_TICK 40
#define PAINTED_WORDS 8192
#define PAINT 0xA5C3A5C3u
#define RUNS 10

enum { CONTROL, VALUE, RELOAD };

static ctl_workspace workspace;
static unsigned long long total;
static unsigned long slowest, unguaranteed, fallbacks;
static uint32_t dice;

static int toss(void) {
  dice = dice * 1664525u + 1013904223u;
  return (int)(dice >> 31);
}

static void move(double *x, const ctl_real *u) {
  double w[CTL_SOURCES];
  double next[CTL_STATES] = {0};
  for (int j = 0; j < CTL_SOURCES; j++) {
    w[j] = toss() ? ctl_plant.source_lower[j] : ctl_plant.source_upper[j];
  }
  for (int i = 0; i < CTL_STATES; i++) {
    for (int j = 0; j < CTL_STATES; j++) next[i] += ctl_plant.a[i][j] * x[j];
    for (int j = 0; j < CTL_INPUTS; j++) next[i] += ctl_plant.b[i][j] * (double)u[j];
    for (int j = 0; j < CTL_SOURCES; j++) next[i] += ctl_plant.map[i][j] * w[j];
  }
  for (int i = 0; i < CTL_STATES; i++) x[i] = next[i];
}

static void by_mpc(const ctl_real *x, ctl_real *u) {
  uint32_t before = TIMER[VALUE];
  int status = ctl_step(&workspace, x, u);
  unsigned long instructions = (before - TIMER[VALUE]) * INSTRUCTIONS_PER_TICK;
  total += instructions;
  slowest = instructions > slowest ? instructions : slowest;
  unguaranteed += !ctl_guaranteed(&workspace);
  fallbacks += status == CTL_FALLBACK;
}

static void by_clipped_lqr(const ctl_real *x, ctl_real *u) {
  for (int j = 0; j < CTL_INPUTS; j++) {
    u[j] = 0;
    for (int i = 0; i < CTL_STATES; i++) u[j] += ctl_model.gain[j][i] * x[i];
    u[j] = u[j] > ctl_plant.most_input[j] ? ctl_plant.most_input[j] : u[j];
    u[j] = u[j] < ctl_plant.least_input[j] ? ctl_plant.least_input[j] : u[j];
  }
}

/* Returns the largest share of its limit that a state takes. The first limits bound each above. */
static double run(int seed, void (*control)(const ctl_real *, ctl_real *)) {
  double x[CTL_STATES] = {START};
  double furthest = 0;
  dice = (uint32_t)seed * 2654435761u;
  ctl_init(&workspace);
#ifdef REFERENCE
  ctl_set_reference(&workspace, (const ctl_real[]){REFERENCE});
#endif
  for (int step = 0; step < STEPS; step++) {
    ctl_real measured[CTL_STATES];
    ctl_real u[CTL_INPUTS];
    for (int i = 0; i < CTL_STATES; i++) {
      x[i] = JUMP > 0 && step == 10 ? (toss() ? JUMP : -JUMP) * ctl_limits.bound[i] : x[i];
      double share = (x[i] < 0 ? -x[i] : x[i]) / ctl_limits.bound[i];
      furthest = share > furthest && (JUMP == 0 || step >= 10) ? share : furthest;
      measured[i] = (ctl_real)x[i];
    }
    control(measured, u);
    move(x, u);
  }
  return furthest;
}

int main(void) {
  volatile uint32_t *top = NULL;
  __asm volatile("mov %0, sp" : "=r"(top));
  for (int k = 1; k <= PAINTED_WORDS; k++) top[-k] = PAINT;
  TIMER[RELOAD] = UINT32_MAX;
  TIMER[VALUE] = UINT32_MAX;
  TIMER[CONTROL] = 1;

  double furthest = 0;
  double beyond_lqr = 0;
  for (int seed = 1; seed <= RUNS; seed++) {
    double share = run(seed, by_mpc);
    double ratio = JUMP > 0 ? share / run(seed, by_clipped_lqr) : 0;
    furthest = share > furthest ? share : furthest;
    beyond_lqr = ratio > beyond_lqr ? ratio : beyond_lqr;
  }
  int words = PAINTED_WORDS;
  while (words > 0 && top[-words] == PAINT) words--;
  printf("{\"ram\": %u, \"mean\": %lu, \"slowest\": %lu, \"unguaranteed\": %lu, \"fallbacks\": %lu, "
         "\"furthest\": %f, \"beyondLqr\": %f}\n",
         (unsigned)sizeof workspace + 4 * (unsigned)words, (unsigned long)(total / (RUNS * STEPS)),
         slowest, unguaranteed, fallbacks, furthest, beyond_lqr);
  return 0;
}
