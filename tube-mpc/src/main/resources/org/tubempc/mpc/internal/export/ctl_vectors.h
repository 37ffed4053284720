/* Small operations on vectors. Written by tubempc export. */
#ifndef CTL_VECTORS_H
#define CTL_VECTORS_H

#include <float.h>
#include <math.h>
#include <string.h>

/* Like the next, this returns b if either is a NaN. */
static inline double larger(double a, double b) {
  return a > b ? a : b;
}

static inline double smaller(double a, double b) {
  return a < b ? a : b;
}

static inline int later(int a, int b) {
  return a > b ? a : b;
}

static inline int earlier(int a, int b) {
  return a < b ? a : b;
}

/* No square is negative. A compiler that sees so links none of the kilobyte behind errno. */
static inline double root(double square) {
  return isless(square, 0) ? 0 : sqrt(square);
}

static inline void copy(const double *from, int length, double *to) {
  memcpy(to, from, (size_t)length * sizeof *to);
}

static inline void clear(double *x, int length) {
  memset(x, 0, (size_t)length * sizeof *x);
}

static inline double dot(const double *a, const double *b, int length) {
  double sum = 0;
  for (int i = 0; i < length; i++) {
    sum += a[i] * b[i];
  }
  return sum;
}

/* Returns the size that the rounding error of a . b is relative to. */
static inline double abs_dot(const double *a, const double *b, int length) {
  double sum = 0;
  for (int i = 0; i < length; i++) {
    sum += fabs(a[i] * b[i]);
  }
  return sum;
}

static inline double norm(const double *x, int length) {
  return root(dot(x, x, length));
}

/* Returns the factor that gives a vector length 1, from its squared length; 1 if it has none. */
static inline double inverse_root(double squared) {
  return squared < DBL_MIN ? 1 : 1 / root(squared);
}

static inline void add_scaled(double factor, const double *restrict x, int length,
                              double *restrict y) {
  for (int i = 0; i < length; i++) {
    y[i] += factor * x[i];
  }
}

/*
 * Adds to out a combination of some columns, which are stored one after the other. With a constant
 * and even number of rows, compilers use vector registers for this even at -O2.
 */
static inline void add_combination(const double *restrict columns, int rows, int count,
                                   const double *restrict x, double *restrict out) {
  for (; count >= 4; count -= 4, x += 4, columns += 4 * rows) {
    for (int i = 0; i < rows; i++) {
      out[i] += (x[0] * columns[i] + x[1] * columns[rows + i]) +
                (x[2] * columns[2 * rows + i] + x[3] * columns[3 * rows + i]);
    }
  }
  for (; count > 0; count--, x++, columns += rows) {
    add_scaled(x[0], columns, rows, out);
  }
}

/* Writes that combination instead. */
static inline void combine(const double *restrict columns, int rows, int count,
                           const double *restrict x, double *restrict out) {
  int first = count >= 4 ? 4 : 1;
  for (int i = 0; i < rows; i++) {
    out[i] = first == 1 ? x[0] * columns[i]
                        : (x[0] * columns[i] + x[1] * columns[rows + i]) +
                              (x[2] * columns[2 * rows + i] + x[3] * columns[3 * rows + i]);
  }
  add_combination(&columns[first * rows], rows, count - first, &x[first], out);
}

#endif
