/* Polynomials in x and y. */
#ifndef GEOM_POLYNOMIAL_H
#define GEOM_POLYNOMIAL_H

#include "geom/transform.h"

enum {
    POLYNOMIAL_HIGHEST_DEGREE = 6
};

/* The sum of terms[i][j] * x^i * y^j over i + j <= degree. The other terms are never read. */
struct polynomial {
    int degree;
    double terms[POLYNOMIAL_HIGHEST_DEGREE + 1][POLYNOMIAL_HIGHEST_DEGREE + 1];
};

#endif
