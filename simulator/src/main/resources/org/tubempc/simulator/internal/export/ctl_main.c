/* Runs the self-test. Written by tubempc export. */
#include <stdio.h>

#include "ctl_self_test.h"

int main(void) {
  int failed = ctl_self_test();
  if (failed > 0) {
    printf("ctl: FAILED at call %d of %d in ctl_recording.c\n", failed, ctl_call_count);
    return 1;
  }
  printf("ctl: passed; all %d calls answer as in Java\n", ctl_call_count);
  return 0;
}
