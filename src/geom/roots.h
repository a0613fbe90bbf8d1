/* Real roots of polynomials in one variable. */
#ifndef GEOM_ROOTS_H
#define GEOM_ROOTS_H

enum {
    ROOTS_HIGHEST_DEGREE = 6
};

/* The sum of coefficients[k] * t^k. */
double roots_evaluate(const double *coefficients, int degree, double t);

/* Writes the places strictly between `low` and `high` where that sum changes sign, in rising
 * order, and returns their number: at most `degree`. Leading coefficients may be zero. */
int roots_between(const double *coefficients, int degree, double low, double high, double *roots);

#endif
