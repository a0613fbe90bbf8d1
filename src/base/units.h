/* Numbers with units, as users write them: "3", "0.5in", "600 mm/min". */
#ifndef BASE_UNITS_H
#define BASE_UNITS_H

#include "base/diagnostics.h"

/* Each is returned in the unit that a bare number has. */
enum quantity {
    QUANTITY_PLAIN,
    QUANTITY_LENGTH,       /* mm */
    QUANTITY_SPEED,        /* mm/s */
    QUANTITY_ACCELERATION, /* mm/s^2 */
    QUANTITY_JERK,         /* mm/s^3 */
    QUANTITY_DURATION,     /* s */
    QUANTITY_ANGLE,        /* degrees */
    QUANTITY_FACTOR,       /* 1 for 100% */
};

#define MM_PER_INCH 25.4

/* Reads the whole of `text`. The error has no place: add one with diagnostics_locate. */
bool quantity_parse(const char *text, enum quantity quantity, double *value,
                    struct diagnostics *diagnostics);

/* Reads the name of a unit of length, such as "in", or any length above 0. */
bool length_unit_parse(const char *text, double *unit_mm, struct diagnostics *diagnostics);

enum {
    DURATION_CAPACITY = 32
};

/* Writes "4.2 s", "3 min 05 s" or "2 h 10 min", and returns `text`. */
const char *duration_format(char text[DURATION_CAPACITY], double duration_s);

#endif
