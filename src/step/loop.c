#include "step/loop.h"

#include "step/lanes.h"

/* Midpoints lie within 1.5 rows of the curve, so F stays below 3 * 2^58 there. */
#define SCALED_GRADIENT 0x1p58

/* [k][i] is the i-th forward difference of t^k at 0. */
static const double power_differences[POLYNOMIAL_SIZE][POLYNOMIAL_SIZE] = {
    {1},
    {0, 1},
    {0, 1, 2},
    {0, 1, 6, 6},
    {0, 1, 14, 36, 24},
    {0, 1, 30, 150, 240, 120},
    {0, 1, 62, 540, 1560, 1800, 720},
};

SPECIALISED void take_differences(const struct span_equation *equation, int degree,
                                  struct differences *differences)
{
    const double scale = SCALED_GRADIENT / equation->gradient;
    double in_x[POLYNOMIAL_SIZE][POLYNOMIAL_SIZE];
    FOR_EACH_TERM(i, j, degree)
    {
        const int highest = i > 0 ? degree - j : 0;
        in_x[i][j] = equation->polynomial.terms[i][j] * power_differences[i][i];
        UNROLLED
        for (int k = i + 1; k <= highest; k++) {
            in_x[i][j] += equation->polynomial.terms[k][j] * power_differences[k][i];
        }
    }
    FOR_EACH_TERM(i, j, degree)
    {
        const int highest = j > 0 ? degree - i : 0;
        double sum = in_x[i][j] * power_differences[j][j];
        UNROLLED
        for (int k = j + 1; k <= highest; k++) {
            sum += in_x[i][k] * power_differences[k][j];
        }
        differences->of[i][j] = (uint64_t)(int64_t)clamp(sum * scale, -0x1p62, 0x1p62);
    }
}

SPECIALISED size_t decide(const struct span_equation *equation, int degree, size_t columns,
                          uint8_t *rises, bool may_use_lanes)
{
    struct differences differences;
    take_differences(equation, degree, &differences);
    size_t in_lanes = 0;
    if (degree <= LANES_HIGHEST_DEGREE && columns >= LANES_FEWEST_COLUMNS && may_use_lanes &&
        lanes_are_available()) {
        /* A table whose address is passed on could no longer live in registers. */
        struct differences lent;
        differences_copy(&lent, &differences, degree);
        in_lanes = lanes_decide(&equation->polynomial, &lent, columns, rises);
        differences_copy(&differences, &lent, degree);
    }
    for (uint8_t *next = rises + in_lanes; next != rises + columns; next++) {
        *next = (uint8_t)differences_step(&differences, degree);
    }
    return in_lanes;
}

size_t loop_decide(const struct span_equation *equation, size_t columns, uint8_t *rises,
                   bool may_use_lanes)
{
    switch (equation->polynomial.degree) {
    case 1:
        return decide(equation, 1, columns, rises, may_use_lanes);
    case 2:
        return decide(equation, 2, columns, rises, may_use_lanes);
    case 3:
        return decide(equation, 3, columns, rises, may_use_lanes);
    case 4:
        return decide(equation, 4, columns, rises, may_use_lanes);
    case 5:
        return decide(equation, 5, columns, rises, may_use_lanes);
    default:
        return decide(equation, POLYNOMIAL_HIGHEST_DEGREE, columns, rises, may_use_lanes);
    }
}
