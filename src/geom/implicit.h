/* Curves given by a polynomial equation. */
#ifndef GEOM_IMPLICIT_H
#define GEOM_IMPLICIT_H

#include "geom/paths.h"

enum {
    IMPLICIT_HIGHEST_DEGREE = 6
};

/* The points where the sum of coefficients[i][j] * x^i * y^j is zero, mapped by `placement`. */
struct implicit_curve {
    double coefficients[IMPLICIT_HIGHEST_DEGREE + 1][IMPLICIT_HIGHEST_DEGREE + 1];
    struct transform placement;
};

#endif
