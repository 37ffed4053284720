/* The small QPs, whose rows are written out. Written by tubempc export. */
#include "ctl_private.h"

/* The share of its bound by which a row may be missed. */
#define ROUNDING 1e-13

/* One row for each limit. */
typedef struct {
  const double *normals;
  int width;
  const double *bounds;
  double scale[CTL_LIMITS];
} dense_rows;

static int dense_normal(const void *problem, int row, double *out) {
  const dense_rows *dense = problem;
  for (int j = 0; j < dense->width; j++) {
    out[j] = dense->scale[row] * dense->normals[row * dense->width + j];
  }
  return dense->width;
}

static double dense_bound(const void *problem, int row) {
  const dense_rows *dense = problem;
  return dense->bounds[row] * dense->scale[row];
}

static int dense_violated(void *problem, const double *y, int length, double distance) {
  const dense_rows *dense = problem;
  int worst = NONE;
  for (int row = 0; row < CTL_LIMITS; row++) {
    double bound = dense_bound(dense, row);
    double excess = dense->scale[row] * dot(&dense->normals[row * dense->width], y, length) - bound;
    if (excess > distance && excess > ROUNDING * fabs(bound)) {
      distance = excess;
      worst = row;
    }
  }
  return worst;
}

/*
 * Finds the shortest y that meets a table of rows, one for each limit. An infinite bound switches
 * its row off. Returns whether there is one.
 */
bool ctl_qp_solve_dense(ctl_qp *qp, const void *normals, int width, const double *bounds) {
  dense_rows dense = {normals, width, bounds, {0}};
  ctl_rows rows = {&dense, dense_violated, dense_normal, dense_bound, NULL};
  for (int row = 0; row < CTL_LIMITS; row++) {
    const double *normal = &dense.normals[row * width];
    dense.scale[row] = inverse_root(dot(normal, normal, width));
  }
  ctl_qp_center(qp, 0, HUGE_VAL);
  bool solved = ctl_qp_solve(qp, &rows, NULL, INT_MAX) == QP_SOLVED;
  ctl_factors_clear(&qp->active);
  return solved;
}
