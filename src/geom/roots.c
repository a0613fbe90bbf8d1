#include "geom/roots.h"

#include "geom/point.h"

enum {
    MOST_REFINEMENTS = 100
};

/* Relative to the first bracket. Newton's last step then leaves far less. */
#define ROOT_PRECISION 1e-11

double roots_evaluate(const double *coefficients, int degree, double t)
{
    double value = coefficients[degree];
    for (int power = degree - 1; power >= 0; power--) {
        value = value * t + coefficients[power];
    }
    return value;
}

/* Neither quotient subtracts nearly equal numbers. A zero divisor gives no root in range. */
static int quadratic_roots(double constant, double linear, double square, double low, double high,
                           double *roots)
{
    const double discriminant = linear * linear - 4 * square * constant;
    if (!(discriminant > 0)) {
        return 0;
    }
    const double sum = -(linear + copysign(sqrt(discriminant), linear)) / 2;
    const double first = constant / sum;
    const double second = square != 0 ? sum / square : HUGE_VAL;
    const double sorted[2] = {lesser(first, second), greater(first, second)};
    int count = 0;
    for (int index = 0; index < 2; index++) {
        if (sorted[index] > low && sorted[index] < high) {
            roots[count++] = sorted[index];
        }
    }
    return count;
}

/* Newton's method, with a halving whenever it would leave the bracket. */
static double refine(const double *coefficients, const double *derivative, int degree, double low,
                     double high, bool rises)
{
    const double precision = (high - low) * ROOT_PRECISION;
    double t = (low + high) / 2;
    for (int round = 0; round < MOST_REFINEMENTS && high - low > precision; round++) {
        const double value = roots_evaluate(coefficients, degree, t);
        if ((value < 0) == rises) {
            low = t;
        } else {
            high = t;
        }
        const double next = t - value / roots_evaluate(derivative, degree - 1, t);
        if (fabs(next - t) <= precision) {
            return clamp(next, low, high);
        }
        t = next > low && next < high ? next : (low + high) / 2;
    }
    return t;
}

/* Between two roots of its derivative a polynomial is monotone, and has at most one root. */
int roots_between(const double *coefficients, int degree, double low, double high, double *roots)
{
    if (degree <= 2) {
        return quadratic_roots(coefficients[0], degree >= 1 ? coefficients[1] : 0,
                               degree == 2 ? coefficients[2] : 0, low, high, roots);
    }
    double derivative[ROOTS_HIGHEST_DEGREE];
    for (int power = 1; power <= degree; power++) {
        derivative[power - 1] = power * coefficients[power];
    }
    double turns[ROOTS_HIGHEST_DEGREE];
    const int turn_count = roots_between(derivative, degree - 1, low, high, turns);
    turns[turn_count] = high;

    int count = 0;
    double from = low;
    double from_value = roots_evaluate(coefficients, degree, low);
    for (int index = 0; index <= turn_count; index++) {
        const double value = roots_evaluate(coefficients, degree, turns[index]);
        if (value == 0) {
            continue;
        }
        if (from_value != 0 && (from_value < 0) != (value < 0)) {
            roots[count++] =
                refine(coefficients, derivative, degree, from, turns[index], value > 0);
        }
        from = turns[index];
        from_value = value;
    }
    return count;
}
