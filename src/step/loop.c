#include "step/loop.h"

/* Midpoints lie within 1.5 rows of the curve, so F stays below 3 * 2^58 there. */
#define SCALED_GRADIENT 0x1p58

/* With a constant degree, unrolling turns the table of differences into registers. */
#define SPECIALISED static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 7")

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

/* differences[i][j] is F differenced i times in x and j times in y. They are unsigned, so that a
 * sum may wrap: only F itself has to fit. */
SPECIALISED void take_differences(const struct span_equation *equation, int degree,
                                  uint64_t differences[POLYNOMIAL_SIZE][POLYNOMIAL_SIZE])
{
    const double scale = SCALED_GRADIENT / equation->gradient;
    double in_x[POLYNOMIAL_SIZE][POLYNOMIAL_SIZE];
    UNROLLED
    for (int i = 0; i <= degree; i++) {
        UNROLLED
        for (int j = 0; j <= degree - i; j++) {
            in_x[i][j] = equation->polynomial.terms[i][j] * power_differences[i][i];
            const int highest = i > 0 ? degree - j : 0;
            UNROLLED
            for (int k = i + 1; k <= highest; k++) {
                in_x[i][j] += equation->polynomial.terms[k][j] * power_differences[k][i];
            }
        }
        UNROLLED
        for (int j = 0; j <= degree - i; j++) {
            double sum = in_x[i][j] * power_differences[j][j];
            const int highest = j > 0 ? degree - i : 0;
            UNROLLED
            for (int k = j + 1; k <= highest; k++) {
                sum += in_x[i][k] * power_differences[k][j];
            }
            differences[i][j] = (uint64_t)(int64_t)clamp(sum * scale, -0x1p62, 0x1p62);
        }
    }
}

/* F is negative when the curve passes above the midpoint. The move in x comes first because it
 * does not wait for that sign, and a mask stands in for a branch that could not be predicted. */
SPECIALISED void decide(const struct span_equation *equation, int degree, size_t columns,
                        uint8_t *rises)
{
    uint64_t differences[POLYNOMIAL_SIZE][POLYNOMIAL_SIZE];
    take_differences(equation, degree, differences);
    for (const uint8_t *end = rises + columns; rises != end; rises++) {
        const uint64_t rise = 0 - (differences[0][0] >> 63);
        *rises = (uint8_t)rise;
        UNROLLED
        for (int i = 0; i < degree; i++) {
            UNROLLED
            for (int j = 0; j < degree - i; j++) {
                differences[i][j] += differences[i + 1][j];
            }
        }
        UNROLLED
        for (int i = 0; i < degree; i++) {
            UNROLLED
            for (int j = 0; j < degree - i; j++) {
                differences[i][j] += differences[i][j + 1] & rise;
            }
        }
    }
}

void loop_decide(const struct span_equation *equation, size_t columns, uint8_t *rises)
{
    switch (equation->polynomial.degree) {
    case 1:
        decide(equation, 1, columns, rises);
        break;
    case 2:
        decide(equation, 2, columns, rises);
        break;
    case 3:
        decide(equation, 3, columns, rises);
        break;
    case 4:
        decide(equation, 4, columns, rises);
        break;
    case 5:
        decide(equation, 5, columns, rises);
        break;
    default:
        decide(equation, POLYNOMIAL_HIGHEST_DEGREE, columns, rises);
        break;
    }
}
