/*
 * Times DAQP on recorded QPs: minimise |y|^2 with lower <= (y_1 .. y_s, A y) <= upper.
 *
 * Its arguments are the variables, the simple bounds s, the rows of A, the QPs, and the steps in a
 * run. It reads A by rows and then the upper and the lower bounds of each QP, as native doubles,
 * and prints the solutions. For each further byte it solves them all again, and prints the
 * nanoseconds of all steps and of the slowest.
 */
#define _POSIX_C_SOURCE 200809L

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The package has no headers. These declarations hold for the version that bin/benchmark pins. */
typedef struct {
  int n, m, ms;
  double *H, *f, *A, *bupper, *blower;
  int *sense, *break_points;
  int nh, problem_type;
} DAQPProblem;

typedef struct {
  double *x, *lam;
  double fval, soft_slack;
  int exitflag, iter, nodes;
  double solve_time, setup_time;
} DAQPResult;

typedef struct DAQPWorkspace DAQPWorkspace;

int setup_daqp(DAQPProblem *qp, DAQPWorkspace *work, double *setup_time);
int daqp_update_d(DAQPWorkspace *work, double *bupper, double *blower);
int daqp_ldp(DAQPWorkspace *work);
void ldp2qp_solution(DAQPWorkspace *work);
void daqp_extract_result(DAQPResult *result, DAQPWorkspace *work);
void daqp_deactivate_constraints(DAQPWorkspace *work);
void reset_daqp_workspace(DAQPWorkspace *work);

#define WORKSPACE_BYTES 4096 /* Over ten times what it takes. */
#define EXIT_OPTIMAL 1
#define CLOCK_TRIALS 1000

static DAQPProblem qp;
static DAQPWorkspace *work;
static double *recorded;
static int count;
static int run;

static void require(int condition, const char *otherwise) {
  if (!condition) {
    fprintf(stderr, "daqp_replay: %s\n", otherwise);
    exit(2);
  }
}

static void *zeros(size_t entries, size_t size) {
  void *memory = calloc(entries, size);
  require(memory != NULL, "out of memory");
  return memory;
}

static double *read_doubles(size_t entries) {
  double *values = zeros(entries, sizeof(double));
  require(fread(values, sizeof(double), entries, stdin) == entries, "the input ends early");
  return values;
}

static long long nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* The mean time between two readings of the clock, which is not DAQP's. */
static double clock_cost(void) {
  double least = INFINITY;
  for (int repeat = 0; repeat < 10; repeat++) {
    long long start = nanoseconds();
    for (int k = 1; k < CLOCK_TRIALS; k++) {
      nanoseconds();
    }
    least = fmin(least, (double)(nanoseconds() - start) / CLOCK_TRIALS);
  }
  return least;
}

/* A controller would just have computed the bounds, so they are in the cache before a step. */
static void load_bounds(int index) {
  memcpy(qp.bupper, recorded + 2 * (size_t)index * qp.m, 2 * (size_t)qp.m * sizeof(double));
}

/*
 * Solves from the last step's active set and factors, and returns the time. These are the calls
 * under daqp_update_ldp and daqp_solve, without their checks of the data and their own timer.
 */
static double step(int index) {
  load_bounds(index);
  if (index % run == 0) {
    daqp_deactivate_constraints(work);
    reset_daqp_workspace(work);
  }
  long long start = nanoseconds();
  daqp_update_d(work, qp.bupper, qp.blower);
  int flag = daqp_ldp(work);
  ldp2qp_solution(work);
  long long end = nanoseconds();
  require(flag == EXIT_OPTIMAL, "DAQP found no optimum");
  return (double)(end - start);
}

static void print_solutions(void) {
  DAQPResult result = {.x = zeros(qp.n, sizeof(double))};
  for (int k = 0; k < count; k++) {
    step(k);
    daqp_extract_result(&result, work);
    for (int j = 0; j < qp.n; j++) {
      printf("%.17g%c", result.x[j], j + 1 < qp.n ? ' ' : '\n');
    }
  }
  fflush(stdout);
  free(result.x);
}

/* The slowest step is the one whose best time is worst, which leaves out interruptions. */
static void time_passes(void) {
  double overhead = clock_cost();
  double *times = zeros(count, sizeof(double));
  double *best = zeros(count, sizeof(double));
  for (int first = 1; getchar() != EOF; first = 0) {
    double total = 0;
    int slowest = 0;
    for (int k = 0; k < count; k++) {
      times[k] = step(k) - overhead;
      total += times[k];
      best[k] = first ? times[k] : fmin(best[k], times[k]);
      slowest = best[k] > best[slowest] ? k : slowest;
    }
    printf("%.1f %.1f\n", total, times[slowest]);
    fflush(stdout);
  }
  free(times);
  free(best);
}

int main(int argc, char **argv) {
  require(argc == 6, "it takes five sizes");
  int rows = atoi(argv[3]);
  qp.n = atoi(argv[1]);
  qp.ms = atoi(argv[2]);
  qp.m = qp.ms + rows;
  count = atoi(argv[4]);
  run = atoi(argv[5]);
  require(qp.n > 0 && qp.ms >= 0 && rows > 0 && count > 0 && run > 0, "a size is too small");
  qp.A = read_doubles((size_t)rows * qp.n);
  recorded = read_doubles(2 * (size_t)count * qp.m);
  qp.bupper = zeros(2 * (size_t)qp.m, sizeof(double));
  qp.blower = qp.bupper + qp.m;
  load_bounds(0);
  /* Without H and f, DAQP takes the least-distance problem as it is. */
  work = zeros(1, WORKSPACE_BYTES);
  require(setup_daqp(&qp, work, NULL) > 0, "DAQP refused the problem");
  print_solutions();
  time_passes();
  return 0;
}
