/* Polynomials in x and y. */
#ifndef GEOM_POLYNOMIAL_H
#define GEOM_POLYNOMIAL_H

#include "geom/transform.h"

enum {
    POLYNOMIAL_HIGHEST_DEGREE = 6,
    POLYNOMIAL_SIZE = POLYNOMIAL_HIGHEST_DEGREE + 1
};

/* The sum of terms[i][j] * x^i * y^j over i + j <= degree. The other terms are never read. */
struct polynomial {
    int degree;
    double terms[POLYNOMIAL_SIZE][POLYNOMIAL_SIZE];
};

/* Sets the degree to that of the highest term that is not zero. */
void polynomial_trim(struct polynomial *polynomial);

/* sum += factor * other */
void polynomial_add(struct polynomial *sum, const struct polynomial *other, double factor);

/* product *= other. False, with no change, if the degree would be too high. */
bool polynomial_multiply(struct polynomial *product, const struct polynomial *other);

double polynomial_value(const struct polynomial *polynomial, struct point at);

/* The polynomial of p that equals the given one at origin + p. Its terms are the value and the
 * derivatives there. They are summed in twice the precision of a double, because near a crossing
 * or a cusp nearly all of each sum cancels. */
struct polynomial polynomial_about(const struct polynomial *polynomial, struct point origin);

/* The polynomial of p that equals the given one at the image of p. */
struct polynomial polynomial_after(const struct polynomial *polynomial,
                                   const struct transform *transform);

struct polynomial polynomial_slope_in_x(const struct polynomial *polynomial);
struct polynomial polynomial_slope_in_y(const struct polynomial *polynomial);

/* A bound on how far the value moves from terms[0][0] while |x| <= reach.x and |y| <= reach.y. */
double polynomial_variation(const struct polynomial *polynomial, struct point reach);

#endif
