/*
 * Runs the self-test on the emulated board, and prints what it took as JSON. The linker sends its
 * steps through the wrapper here.
 */
#include <stdint.h>
#include <stdio.h>

#include "test/ctl_self_test.h"

#define TIMER ((volatile uint32_t *)0x40000000)
#define INSTRUCTIONS_PER_TICK 40
#define PAINTED_WORDS 8192
#define PAINT 0xA5C3A5C3u

enum { CONTROL, VALUE, RELOAD };

static unsigned long steps, total, slowest, slowest_recovery;

int __real_ctl_step(ctl_workspace *w, const ctl_real *x, ctl_real *u);

int __wrap_ctl_step(ctl_workspace *w, const ctl_real *x, ctl_real *u) {
  uint32_t before = TIMER[VALUE];
  int status = __real_ctl_step(w, x, u);
  unsigned long instructions = (before - TIMER[VALUE]) * INSTRUCTIONS_PER_TICK;
  if (status == CTL_RECOVERING) {
    slowest_recovery = instructions > slowest_recovery ? instructions : slowest_recovery;
  } else if (status >= 0) {
    slowest = instructions > slowest ? instructions : slowest;
    total += instructions;
    steps++;
  }
  return status;
}

int main(void) {
  volatile uint32_t *top = NULL;
  __asm volatile("mov %0, sp" : "=r"(top));
  for (int k = 1; k <= PAINTED_WORDS; k++) {
    top[-k] = PAINT;
  }
  TIMER[RELOAD] = UINT32_MAX;
  TIMER[VALUE] = UINT32_MAX;
  TIMER[CONTROL] = 1;

  int failed = ctl_self_test();
  int words = PAINTED_WORDS;
  while (words > 0 && top[-words] == PAINT) {
    words--;
  }
  printf("{\"failed\": %d, \"workspace\": %u, \"stack\": %d, \"mean\": %lu, \"slowest\": %lu, "
         "\"recovering\": %lu}\n",
         failed, (unsigned)sizeof(ctl_workspace), 4 * words, total / steps, slowest,
         slowest_recovery);
  return 0;
}
