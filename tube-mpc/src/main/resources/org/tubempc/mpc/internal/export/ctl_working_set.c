/*
 * The active rows of a QP, and the factors N = QR of their normals. Orthogonal factors cope with
 * the nearly parallel faces of a tube.
 */
#include "ctl_private.h"

/* Returns where a column of R begins. Column k has k + 1 entries. */
static int column(int k) {
  return k * (k + 1) / 2;
}

/*
 * Loops over the variables of a QP take two at a time, which lets a compiler use vector registers.
 * So they may touch one entry past an odd length, and that entry is always zero.
 */
ctl_real ctl_paired_dot(const ctl_real *a, const ctl_real *b, int length) {
  ctl_real sum[2] = {0, 0};
  for (int i = 0; i < length; i += 2) {
    sum[0] += a[i] * b[i];
    sum[1] += a[i + 1] * b[i + 1];
  }
  return sum[0] + sum[1];
}

void ctl_add_paired(ctl_real factor, const ctl_real *restrict x, int length, ctl_real *restrict y) {
  for (int i = 0; i < length; i += 2) {
    ctl_real even = y[i] + factor * x[i];
    ctl_real odd = y[i + 1] + factor * x[i + 1];
    y[i] = even;
    y[i + 1] = odd;
  }
}

/* Writes Q'x, for an x that is zero from a length on. Four columns share their loads of x. */
static void multiply_transposed(const ctl_working_set *set, const ctl_real *restrict x, int length,
                                ctl_real *restrict out) {
  int k = 0;
  for (; k + 3 < set->size; k += 4) {
    const ctl_real(*q)[CTL_VARIABLES] = &set->q[k];
    ctl_real a[2] = {0, 0}, b[2] = {0, 0}, c[2] = {0, 0}, d[2] = {0, 0};
    for (int i = 0, end = earlier(length, set->extent[k + 3]); i < end; i += 2) {
      for (int lane = 0; lane < 2; lane++) {
        a[lane] += q[0][i + lane] * x[i + lane];
        b[lane] += q[1][i + lane] * x[i + lane];
        c[lane] += q[2][i + lane] * x[i + lane];
        d[lane] += q[3][i + lane] * x[i + lane];
      }
    }
    out[k] = a[0] + a[1];
    out[k + 1] = b[0] + b[1];
    out[k + 2] = c[0] + c[1];
    out[k + 3] = d[0] + d[1];
  }
  for (; k < set->size; k++) {
    out[k] = ctl_paired_dot(set->q[k], x, earlier(length, set->extent[k]));
  }
}

/* Adds sign times Q weights to out. */
static void add_columns(const ctl_working_set *set, ctl_real sign, const ctl_real *weights,
                        ctl_real *restrict out) {
  int k = 0;
  for (; k + 3 < set->size; k += 4) {
    const ctl_real(*q)[CTL_VARIABLES] = &set->q[k];
    ctl_real a = sign * weights[k], b = sign * weights[k + 1];
    ctl_real c = sign * weights[k + 2], d = sign * weights[k + 3];
    for (int i = 0, end = set->extent[k + 3]; i < end; i += 2) {
      ctl_real even = (a * q[0][i] + b * q[1][i]) + (c * q[2][i] + d * q[3][i]);
      ctl_real odd = (a * q[0][i + 1] + b * q[1][i + 1]) + (c * q[2][i + 1] + d * q[3][i + 1]);
      out[i] += even;
      out[i + 1] += odd;
    }
  }
  for (; k < set->size; k++) {
    ctl_add_paired(sign * weights[k], set->q[k], set->extent[k], out);
  }
}

/* Drops the factors. That is a must when the normals change. */
void ctl_factors_clear(ctl_working_set *set) {
  set->size = 0;
  set->span = 0;
  set->removals = 0;
}

static ctl_real project_again(ctl_working_set *set) {
  ctl_real *correction = set->combination;
  multiply_transposed(set, set->remainder, set->span, correction);
  add_columns(set, -1, correction, set->remainder);
  add_scaled(1, correction, set->size, set->projection);
  return set->size == set->span ? 0 : ctl_paired_dot(set->remainder, set->remainder, set->span);
}

/*
 * Splits the normal at the start of the remainder into its parts along Q and across it. Returns
 * the latter's squared length.
 */
ctl_real ctl_factors_project(ctl_working_set *set, int length) {
  int span = later(set->span, length);
  int padded = span + span % 2;
  for (int i = set->span; i < padded; i++) {
    set->probe[i] = 0;
  }
  for (int i = length; i < padded; i++) {
    set->remainder[i] = 0;
  }
  set->span = span;
  count_work(set, 4 * set->size + 4, span + 1);
  multiply_transposed(set, set->remainder, length, set->projection);
  add_columns(set, -1, set->projection, set->remainder);
  ctl_real squared = ctl_paired_dot(set->remainder, set->remainder, span);
  if (squared < TOL_QP_ZERO_REMAINDER) {
    clear(set->remainder, span);
    return 0;
  }
  /* A short remainder magnifies the skew of Q. Where the probe shows that, a second pass helps. */
  ctl_real skew = ctl_paired_dot(set->probe, set->remainder, span);
  bool sound = squared > TOL_QP_SHORT_REMAINDER &&
               skew * skew < TOL_QP_MOST_SKEW * TOL_QP_MOST_SKEW * squared;
  return sound ? squared : project_again(set);
}

/* Solves R combination = projection, two unknowns at a time. */
void ctl_factors_combine(ctl_working_set *set) {
  ctl_real *restrict x = set->combination;
  copy(set->projection, set->size, x);
  int k = set->size - 1;
  if (k % 2 == 0) {
    x[k] *= set->inverse_diagonal[k];
    ctl_add_paired(-x[k], &set->r[column(k)], k, x);
    k--;
  }
  for (; k > 0; k -= 2) {
    const ctl_real *last = &set->r[column(k)];
    const ctl_real *before = &set->r[column(k - 1)];
    ctl_real b = x[k] * set->inverse_diagonal[k];
    ctl_real a = (x[k - 1] - b * last[k - 1]) * set->inverse_diagonal[k - 1];
    x[k - 1] = a;
    x[k] = b;
    for (int i = 0; i < k - 1; i += 2) {
      ctl_real even = a * before[i] + b * last[i];
      ctl_real odd = a * before[i + 1] + b * last[i + 1];
      x[i] -= even;
      x[i + 1] -= odd;
    }
  }
}

/* Makes the projected row active. */
void ctl_factors_add(ctl_working_set *set, int row, ctl_real bound, ctl_real multiplier,
                     ctl_real remainder) {
  int k = set->size++;
  ctl_real length = root(remainder);
  ctl_real factor = 1 / length;
  ctl_real *unit = set->q[k];
  if (set->extent[k] > set->span) {
    clear(&unit[set->span], set->extent[k] - set->span);
  }
  for (int i = 0; i < set->span; i += 2) {
    unit[i] = factor * set->remainder[i];
    unit[i + 1] = factor * set->remainder[i + 1];
  }
  ctl_add_paired(1, unit, set->span, set->probe);
  copy(set->projection, k, &set->r[column(k)]);
  set->r[column(k) + k] = length;
  set->inverse_diagonal[k] = factor;
  set->extent[k] = set->span;
  set->row[k] = row;
  set->bound[k] = bound;
  set->multiplier[k] = multiplier;
}

static void rotate_entries(ctl_real *pair, ctl_real cosine, ctl_real sine) {
  ctl_real first = pair[0];
  pair[0] = cosine * first + sine * pair[1];
  pair[1] = cosine * pair[1] - sine * first;
}

static void rotate_vectors(ctl_real *restrict x, ctl_real *restrict y, int length, ctl_real cosine,
                           ctl_real sine) {
  for (int i = 0; i < length; i += 2) {
    ctl_real first[2] = {x[i], x[i + 1]};
    ctl_real second[2] = {y[i], y[i + 1]};
    x[i] = cosine * first[0] + sine * second[0];
    x[i + 1] = cosine * first[1] + sine * second[1];
    y[i] = cosine * second[0] - sine * first[0];
    y[i + 1] = cosine * second[1] - sine * first[1];
  }
}

/*
 * Drops the row at a position, and restores the triangle by plane rotations. The projected normal
 * follows along. Returns by how much its remainder's squared length has grown.
 */
ctl_real ctl_factors_remove(ctl_working_set *set, int position) {
  int last = --set->size;
  set->removals++;
  count_work(set, 3 * (last - position) + 4 + last / 2, set->span + last);
  for (int k = position; k < last; k++) {
    ctl_real *next = &set->r[column(k + 1)];
    ctl_real inverse = 1 / root(next[k] * next[k] + next[k + 1] * next[k + 1]);
    ctl_real cosine = next[k] * inverse;
    ctl_real sine = next[k + 1] * inverse;
    for (int j = k + 1, at = column(j) + k; j <= last; at += ++j) {
      rotate_entries(&set->r[at], cosine, sine);
    }
    rotate_entries(&set->projection[k], cosine, sine);
    rotate_vectors(set->q[k], set->q[k + 1], set->extent[k + 1], cosine, sine);
    copy(next, k + 1, &set->r[column(k)]);
    set->inverse_diagonal[k] = inverse;
    set->extent[k] = set->extent[k + 1];
    set->row[k] = set->row[k + 1];
    set->bound[k] = set->bound[k + 1];
    set->multiplier[k] = set->multiplier[k + 1];
  }
  const ctl_real *freed = set->q[last];
  ctl_add_paired(set->projection[last], freed, set->span, set->remainder);
  ctl_add_paired(-ctl_paired_dot(set->probe, freed, set->span), freed, set->span, set->probe);
  return set->projection[last] * set->projection[last];
}

/*
 * Projects the step from a centre to the nearest point at which all active rows are tight. Its
 * combination is then minus the multipliers of that point.
 */
void ctl_factors_find_step(ctl_working_set *set, const ctl_real *center, int center_length) {
  /* R'w = b, and the step is Q (w - Q' centre). */
  for (int k = 0; k < set->size; k++) {
    set->projection[k] = 0;
    ctl_real known = ctl_paired_dot(&set->r[column(k)], set->projection, k);
    set->projection[k] = (set->bound[k] - known) * set->inverse_diagonal[k];
  }
  for (int k = 0; center_length > 0 && k < set->size; k++) {
    set->projection[k] -= ctl_paired_dot(set->q[k], center, earlier(set->span, center_length));
  }
}

/* Adds that step to y. */
void ctl_factors_step(const ctl_working_set *set, ctl_real *y) {
  add_columns(set, 1, set->projection, y);
}
