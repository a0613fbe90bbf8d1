/* A table of forward differences, and the one step that every degree and every lane shares. */
#ifndef STEP_DIFFERENCES_H
#define STEP_DIFFERENCES_H

#include <stdint.h>

#include "geom/polynomial.h"

/* With a constant degree, unrolling turns the table into registers. */
#define SPECIALISED static inline __attribute__((always_inline))
#ifdef __clang__
/* It unrolls these loops unasked; asked, it also does so before it knows the degree. */
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 7")
#endif

/* Runs the statement that follows for all i + j <= degree, lowest first. */
/* clang-format off */
#define FOR_EACH_TERM(i, j, degree)                                                                \
    UNROLLED for (int (i) = 0; (i) <= (degree); (i)++)                                             \
    UNROLLED for (int (j) = 0; (j) <= (degree) - (i); (j)++)
/* clang-format on */

/* of[i][j] is F at the next midpoint, differenced i times in x and j times in y. They are
 * unsigned, so that a sum may wrap: only F itself has to fit. */
struct differences {
    uint64_t of[POLYNOMIAL_SIZE][POLYNOMIAL_SIZE];
};

/* Moves one column on, and one row up where `rise` is all ones. The column comes first because it
 * does not wait for `rise`, and the mask stands in for a branch that could not be predicted. It is
 * a macro so that the table may hold numbers or vectors of them. */
#define DIFFERENCES_ADVANCE(table, degree, rise)                                                   \
    do {                                                                                           \
        FOR_EACH_TERM(i, j, (degree)-1)                                                            \
        {                                                                                          \
            (table)[i][j] += (table)[i + 1][j];                                                    \
        }                                                                                          \
        FOR_EACH_TERM(i, j, (degree)-1)                                                            \
        {                                                                                          \
            (table)[i][j] += (table)[i][j + 1] & (rise);                                           \
        }                                                                                          \
    } while (0)

/* F is negative when the curve passes above the midpoint. Returns all ones for a rise. */
SPECIALISED uint64_t differences_step(struct differences *differences, int degree)
{
    const uint64_t rise = 0 - (differences->of[0][0] >> 63);
    DIFFERENCES_ADVANCE(differences->of, degree, rise);
    return rise;
}

SPECIALISED void differences_copy(struct differences *to, const struct differences *from,
                                  int degree)
{
    FOR_EACH_TERM(i, j, degree)
    {
        to->of[i][j] = from->of[i][j];
    }
}

#endif
