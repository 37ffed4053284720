/*
 * Replays recorded states through an exported controller. Its arguments are the steps in a run and
 * in a batch. It reads the count and the states, prints the inputs, and then takes a batch of steps
 * for each further character.
 */
#include <stdio.h>
#include <stdlib.h>

#include "ctl.h"

#define MOST_STATES 1000

static ctl_workspace workspace;
static double states[MOST_STATES][CTL_STATES];

static void step(int index, int run, double *u) {
  if (index % run == 0) {
    ctl_init(&workspace);
  }
  ctl_step(&workspace, states[index], u);
}

int main(int argc, char **argv) {
  double u[CTL_INPUTS];
  int count = 0;
  if (argc != 3 || scanf("%d", &count) != 1 || count < 1 || count > MOST_STATES) {
    return 2;
  }
  int run = atoi(argv[1]);
  int batch = atoi(argv[2]);
  for (int k = 0; k < count * CTL_STATES; k++) {
    if (scanf("%lf", &states[k / CTL_STATES][k % CTL_STATES]) != 1) {
      return 2;
    }
  }
  for (int k = 0; k < count; k++) {
    step(k, run, u);
    for (int j = 0; j < CTL_INPUTS; j++) {
      printf("%.17g%c", u[j], j + 1 < CTL_INPUTS ? ' ' : '\n');
    }
  }
  for (int request = getchar(); request != EOF; request = getchar()) {
    for (int k = 0; request != '\n' && k < batch; k++) {
      step(k % count, run, u);
    }
    putchar('\n');
    fflush(stdout);
  }
  return 0;
}
