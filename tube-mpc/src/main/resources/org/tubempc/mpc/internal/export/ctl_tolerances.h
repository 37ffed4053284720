/* The tolerances, and the arithmetic that they assume. */
#ifndef CTL_TOLERANCES_H
#define CTL_TOLERANCES_H

#include <float.h>
#include <limits.h>

#if WITH_SINGLE
#define LEAST_DIGITS 24
#else
#define LEAST_DIGITS 53
#endif
#if DBL_MANT_DIG < LEAST_DIGITS || INT_MAX < 2147483647
#error "The guarantee needs IEEE numbers, such as a double of 64 bits, and an int of 32."
#endif
#if defined(__FAST_MATH__) || defined(_M_FP_FAST)
#error "The guarantee needs IEEE arithmetic. Remove -ffast-math, -Ofast or /fp:fast."
#elif defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "The guarantee needs infinities and NaN. Remove -ffinite-math-only."
#elif defined(__ASSOCIATIVE_MATH__)
#error "The guarantee needs exact order. Remove -funsafe-math-optimizations or -fassociative-math."
#elif defined(__RECIPROCAL_MATH__)
#error "The guarantee needs division. Remove -funsafe-math-optimizations or -freciprocal-math."
#endif
#if !WITH_SINGLE
/* No macro tells whether constants are doubles, so the name of this type is the message. */
typedef char the_guarantee_needs_double_constants_remove_fsingle_precision_constant
    [sizeof(0.1) == sizeof(double) ? 1 : -1];
#endif

/* These are copied from the Java class Tolerances, which explains each. */
@TOLERANCES@

#endif
