/* Where the later lanes start is a guess, made in floating point. A lane's work is kept only if
 * the lane before it ends with the very same differences, so a wrong guess costs time and can
 * never change a tick. */
#include "step/lanes.h"

#if defined(__x86_64__) && defined(__GNUC__)

#include <string.h>

enum {
    LANES = 4,
    WORD_COLUMNS = 8, /* a lane stores its decisions eight at a time */
    MOST_NEWTON_STEPS = 6,
};

/* After a correction this small, the next would be far below the half row that matters. */
#define SETTLED_ROWS 1.0

#define WITH_AVX2 __attribute__((target("avx2")))

typedef uint64_t lane_words __attribute__((vector_size(LANES * sizeof(uint64_t))));
typedef int64_t signed_lane_words __attribute__((vector_size(LANES * sizeof(int64_t))));

bool lanes_are_available(void)
{
    return __builtin_cpu_supports("avx2");
}

struct estimate {
    struct point at;
    double slope;
};

/* Follows the tangent to a column, and then Newton's method back to the curve. */
SPECIALISED void estimate_at(const struct polynomial *polynomial, int degree, double column,
                             struct estimate *estimate)
{
    double in_y[LANES_HIGHEST_DEGREE + 1] = {0};
    double slope_in_y[LANES_HIGHEST_DEGREE + 1] = {0}; /* of dF/dx */
    FOR_EACH_TERM(j, lower, degree)
    {
        slope_in_y[j] = lower > 0 ? slope_in_y[j] * column + in_y[j] : 0;
        in_y[j] = in_y[j] * column + polynomial->terms[degree - j - lower][j];
    }
    double y = estimate->at.y + estimate->slope * (column - estimate->at.x);
    double inverse = 0;
    double correction = HUGE_VAL;
    for (int round = 0; round < MOST_NEWTON_STEPS && fabs(correction) > SETTLED_ROWS; round++) {
        inverse = 1 / (in_y[1] + y * (2 * in_y[2] + y * 3 * in_y[3]));
        correction = (in_y[0] + y * in_y[1] + y * y * (in_y[2] + y * in_y[3])) * inverse;
        y -= correction;
    }
    estimate->at = (struct point){column, y};
    estimate->slope = -(slope_in_y[0] + y * (slope_in_y[1] + y * slope_in_y[2])) * inverse;
}

/* Newton's forward formula, which is exact in wrapping arithmetic. */
SPECIALISED void leap(struct differences *differences, int degree, uint64_t columns, uint64_t rows)
{
    const uint64_t across[] = {1, columns, columns * (columns - 1) / 2,
                               columns * (columns - 1) * (columns - 2) / 6};
    const uint64_t up[] = {1, rows, rows * (rows - 1) / 2, rows * (rows - 1) * (rows - 2) / 6};
    FOR_EACH_TERM(i, j, degree)
    {
        UNROLLED
        for (int k = 1; k <= degree - i - j; k++) {
            differences->of[i][j] += across[k] * differences->of[i + k][j];
        }
    }
    FOR_EACH_TERM(i, j, degree)
    {
        UNROLLED
        for (int k = 1; k <= degree - i - j; k++) {
            differences->of[i][j] += up[k] * differences->of[i][j + k];
        }
    }
}

/* Each lane leaps to the midpoint nearest the curve one column early, and takes one exact step. */
SPECIALISED void find_starts(const struct polynomial *polynomial, int degree, size_t length,
                             struct differences starts[LANES])
{
    struct estimate estimate = {{0, 0}, -polynomial->terms[1][0] / polynomial->terms[0][1]};
    for (size_t lane = 1; lane < LANES; lane++) {
        const int64_t column = (int64_t)(lane * length) - 1;
        estimate_at(polynomial, degree, (double)column, &estimate);
        const double row = estimate.at.y > 0 ? lesser(estimate.at.y + 0.5, (double)column) : 0;
        differences_copy(&starts[lane], &starts[0], degree);
        leap(&starts[lane], degree, (uint64_t)column, (uint64_t)(int64_t)row);
        (void)differences_step(&starts[lane], degree);
    }
}

WITH_AVX2 SPECIALISED size_t decide(const struct polynomial *polynomial, int degree,
                                    struct differences *differences, size_t length, uint8_t *rises)
{
    struct differences starts[LANES];
    differences_copy(&starts[0], differences, degree);
    find_starts(polynomial, degree, length, starts);
    lane_words table[LANES_HIGHEST_DEGREE + 1][LANES_HIGHEST_DEGREE + 1];
    FOR_EACH_TERM(i, j, degree)
    {
        table[i][j] = (lane_words){starts[0].of[i][j], starts[1].of[i][j], starts[2].of[i][j],
                                   starts[3].of[i][j]};
    }
    for (size_t column = 0; column < length; column += WORD_COLUMNS) {
        lane_words words = {0};
#pragma GCC unroll 8
        for (int byte = 0; byte < WORD_COLUMNS; byte++) {
            const lane_words rise = (lane_words)((signed_lane_words)table[0][0] < 0);
            DIFFERENCES_ADVANCE(table, degree, rise);
            words |= rise & (UINT64_C(0xFF) << (8 * byte));
        }
        UNROLLED
        for (size_t lane = 0; lane < LANES; lane++) {
            const uint64_t word = words[lane];
            memcpy(rises + lane * length + column, &word, sizeof word);
        }
    }
    lane_words mismatch = {0};
    FOR_EACH_TERM(i, j, degree)
    {
        mismatch |= table[i][j] ^
                    (lane_words) { starts[1].of[i][j], starts[2].of[i][j], starts[3].of[i][j], 0 };
    }
    const bool is_chained = (mismatch[0] | mismatch[1] | mismatch[2]) == 0;
    FOR_EACH_TERM(i, j, degree)
    {
        differences->of[i][j] = is_chained ? table[i][j][LANES - 1] : table[i][j][0];
    }
    return is_chained ? LANES * length : length;
}

WITH_AVX2 size_t lanes_decide(const struct polynomial *polynomial, struct differences *differences,
                              size_t columns, uint8_t *rises)
{
    const size_t length = columns / LANES / WORD_COLUMNS * WORD_COLUMNS;
    switch (polynomial->degree) {
    case 1:
        return decide(polynomial, 1, differences, length, rises);
    case 2:
        return decide(polynomial, 2, differences, length, rises);
    default:
        return decide(polynomial, LANES_HIGHEST_DEGREE, differences, length, rises);
    }
}

#else

bool lanes_are_available(void)
{
    return false;
}

size_t lanes_decide(const struct polynomial *polynomial, struct differences *differences,
                    size_t columns, uint8_t *rises)
{
    (void)polynomial;
    (void)differences;
    (void)columns;
    (void)rises;
    return 0;
}

#endif
