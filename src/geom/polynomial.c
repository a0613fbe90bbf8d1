#include "geom/polynomial.h"

#include "geom/roots.h"

void polynomial_trim(struct polynomial *polynomial)
{
    for (; polynomial->degree > 0; polynomial->degree--) {
        for (int i = 0; i <= polynomial->degree; i++) {
            if (polynomial->terms[i][polynomial->degree - i] != 0) {
                return;
            }
        }
    }
}

void polynomial_add(struct polynomial *sum, const struct polynomial *other, double factor)
{
    for (int i = 0; i <= other->degree; i++) {
        for (int j = 0; j <= other->degree - i; j++) {
            const double before = i + j <= sum->degree ? sum->terms[i][j] : 0;
            sum->terms[i][j] = before + factor * other->terms[i][j];
        }
    }
    sum->degree = sum->degree > other->degree ? sum->degree : other->degree;
}

bool polynomial_multiply(struct polynomial *product, const struct polynomial *other)
{
    struct polynomial result = {.degree = product->degree + other->degree};
    if (result.degree > POLYNOMIAL_HIGHEST_DEGREE) {
        return false;
    }
    for (int i = 0; i <= other->degree; i++) {
        for (int j = 0; j <= other->degree - i; j++) {
            for (int k = 0; k <= product->degree; k++) {
                for (int l = 0; l <= product->degree - k; l++) {
                    result.terms[i + k][j + l] += other->terms[i][j] * product->terms[k][l];
                }
            }
        }
    }
    *product = result;
    return true;
}

double polynomial_value(const struct polynomial *polynomial, struct point at)
{
    double value = 0;
    for (int i = polynomial->degree; i >= 0; i--) {
        value = value * at.x + roots_evaluate(polynomial->terms[i], polynomial->degree - i, at.y);
    }
    return value;
}

/* A number as the sum of a double and what rounding has left out of it. */
struct wide {
    double rounded;
    double rest;
};

/* sum += factor * other. The errors of the product and of the sum can both be found exactly. */
static inline void add_product(struct wide *sum, double factor, struct wide other)
{
    const double product = factor * other.rounded;
    const double product_error = fma(factor, other.rounded, -product);
    const double total = sum->rounded + product;
    const double absorbed = total - sum->rounded;
    const double sum_error = (sum->rounded - (total - absorbed)) + (product - absorbed);
    *sum = (struct wide){total, sum->rest + factor * other.rest + (product_error + sum_error)};
}

/* Horner's rule, repeated, moves the origin along one axis. */
struct polynomial polynomial_about(const struct polynomial *polynomial, struct point origin)
{
    const int degree = polynomial->degree;
    struct wide terms[POLYNOMIAL_SIZE][POLYNOMIAL_SIZE] = {0};
    for (int i = 0; i <= degree; i++) {
        for (int j = 0; j <= degree - i; j++) {
            terms[i][j].rounded = polynomial->terms[i][j];
        }
    }
    for (int done = 0; done < degree; done++) {
        for (int i = degree - 1; i >= done; i--) {
            for (int j = 0; j < degree - i; j++) {
                add_product(&terms[i][j], origin.x, terms[i + 1][j]);
            }
        }
    }
    for (int done = 0; done < degree; done++) {
        for (int j = degree - 1; j >= done; j--) {
            for (int i = 0; i < degree - j; i++) {
                add_product(&terms[i][j], origin.y, terms[i][j + 1]);
            }
        }
    }
    struct polynomial moved = {.degree = degree};
    for (int i = 0; i <= degree; i++) {
        for (int j = 0; j <= degree - i; j++) {
            moved.terms[i][j] = terms[i][j].rounded + terms[i][j].rest;
        }
    }
    return moved;
}

/* Multiplies a form of one degree, listed by the power of y, by (of_x * x + of_y * y). */
static void raise_form(double *form, int degree, double of_x, double of_y)
{
    form[degree + 1] = form[degree] * of_y;
    for (int j = degree; j > 0; j--) {
        form[j] = form[j] * of_x + form[j - 1] * of_y;
    }
    form[0] *= of_x;
}

/* A linear map keeps the terms of each degree to themselves. */
struct polynomial polynomial_after(const struct polynomial *polynomial,
                                   const struct transform *transform)
{
    struct polynomial result = polynomial_about(polynomial, transform->origin);
    for (int degree = 1; degree <= result.degree; degree++) {
        double sum[POLYNOMIAL_SIZE] = {result.terms[degree][0]};
        double y_power[POLYNOMIAL_SIZE] = {1};
        for (int done = 0; done < degree; done++) {
            raise_form(sum, done, transform->x_axis.x, transform->y_axis.x);
            raise_form(y_power, done, transform->x_axis.y, transform->y_axis.y);
            for (int j = 0; j <= done + 1; j++) {
                sum[j] += result.terms[degree - done - 1][done + 1] * y_power[j];
            }
        }
        for (int j = 0; j <= degree; j++) {
            result.terms[degree - j][j] = sum[j];
        }
    }
    return result;
}

static struct polynomial slope(const struct polynomial *polynomial, int in_x, int in_y)
{
    struct polynomial result = {.degree = polynomial->degree > 0 ? polynomial->degree - 1 : 0};
    for (int i = in_x; i <= polynomial->degree; i++) {
        for (int j = in_y; j <= polynomial->degree - i; j++) {
            result.terms[i - in_x][j - in_y] = (i * in_x + j * in_y) * polynomial->terms[i][j];
        }
    }
    return result;
}

struct polynomial polynomial_slope_in_x(const struct polynomial *polynomial)
{
    return slope(polynomial, 1, 0);
}

struct polynomial polynomial_slope_in_y(const struct polynomial *polynomial)
{
    return slope(polynomial, 0, 1);
}

double polynomial_variation(const struct polynomial *polynomial, struct point reach)
{
    double sum = 0;
    for (int i = polynomial->degree; i >= 0; i--) {
        double row = 0;
        for (int j = polynomial->degree - i; j >= 0; j--) {
            row = row * reach.y + (i + j > 0 ? fabs(polynomial->terms[i][j]) : 0);
        }
        sum = sum * reach.x + row;
    }
    return sum;
}
