/* Small operations on vectors. */
#ifndef CTL_VECTORS_H
#define CTL_VECTORS_H

#include <math.h>
#include <string.h>

#include "ctl_sizes.h"

/* Like the next, this returns b if either is a NaN. */
static inline ctl_real larger(ctl_real a, ctl_real b) {
  return a > b ? a : b;
}

static inline ctl_real smaller(ctl_real a, ctl_real b) {
  return a < b ? a : b;
}

static inline int later(int a, int b) {
  return a > b ? a : b;
}

static inline int earlier(int a, int b) {
  return a < b ? a : b;
}

/* No square is negative. A compiler that sees so links none of the kilobyte behind errno. */
static inline ctl_real root(ctl_real square) {
  return isless(square, 0) ? 0 : sqrt(square);
}

static inline void copy(const ctl_real *from, int length, ctl_real *to) {
  memcpy(to, from, (size_t)length * sizeof *to);
}

static inline void clear(ctl_real *x, int length) {
  memset(x, 0, (size_t)length * sizeof *x);
}

static inline ctl_real dot(const ctl_real *a, const ctl_real *b, int length) {
  ctl_real sum = 0;
  for (int i = 0; i < length; i++) {
    sum += a[i] * b[i];
  }
  return sum;
}

/* Returns the size that the rounding error of a . b is relative to. */
static inline ctl_real abs_dot(const ctl_real *a, const ctl_real *b, int length) {
  ctl_real sum = 0;
  for (int i = 0; i < length; i++) {
    sum += fabs(a[i] * b[i]);
  }
  return sum;
}

static inline ctl_real norm(const ctl_real *x, int length) {
  return root(dot(x, x, length));
}

/* Returns the factor that gives a vector length 1, from its squared length; 1 if it has none. */
static inline ctl_real inverse_root(ctl_real squared) {
  return squared < DBL_MIN ? 1 : 1 / root(squared);
}

static inline void add_scaled(ctl_real factor, const ctl_real *restrict x, int length,
                              ctl_real *restrict y) {
  for (int i = 0; i < length; i++) {
    y[i] += factor * x[i];
  }
}

/* Adds factor times Ax to out. */
static inline void add_product(ctl_real factor, const void *a, int rows, int columns,
                               const ctl_real *x, ctl_real *out) {
  for (int i = 0; columns > 0 && i < rows; i++) {
    out[i] += factor * dot((const ctl_real *)a + i * columns, x, columns);
  }
}

/* Returns |Ax|^2. */
static inline ctl_real squared_product(const void *a, int size, const ctl_real *x) {
  ctl_real sum = 0;
  for (int i = 0; i < size; i++) {
    ctl_real entry = dot((const ctl_real *)a + i * size, x, size);
    sum += entry * entry;
  }
  return sum;
}

/*
 * Adds x'A to out: a combination of some vectors that are stored one after the other. If their
 * length is constant and even, compilers use vector registers for this even at -O2.
 */
static inline void add_combination(const void *vectors, int count, int length,
                                   const ctl_real *restrict x, ctl_real *restrict out) {
  const ctl_real *a = vectors;
  for (; count >= 4; count -= 4, x += 4, a += 4 * length) {
    for (int i = 0; i < length; i++) {
      out[i] += (x[0] * a[i] + x[1] * a[length + i]) +
                (x[2] * a[2 * length + i] + x[3] * a[3 * length + i]);
    }
  }
  for (; count > 0; count--, x++, a += length) {
    add_scaled(x[0], a, length, out);
  }
}

/* Writes that combination instead, of at least one vector. */
static inline void combine(const void *vectors, int count, int length, const ctl_real *restrict x,
                           ctl_real *restrict out) {
  const ctl_real *a = vectors;
  int first = count >= 4 ? 4 : 1;
  for (int i = 0; i < length; i++) {
    out[i] = first == 1 ? x[0] * a[i]
                        : (x[0] * a[i] + x[1] * a[length + i]) +
                              (x[2] * a[2 * length + i] + x[3] * a[3 * length + i]);
  }
  add_combination(&a[first * length], count - first, length, &x[first], out);
}

#endif
