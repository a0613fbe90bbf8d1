/* Curves given by a polynomial equation. */
#ifndef GEOM_IMPLICIT_H
#define GEOM_IMPLICIT_H

#include "geom/paths.h"
#include "geom/polynomial.h"

/* The points where `equation` is zero, mapped by `placement`. */
struct implicit_curve {
    struct polynomial equation;
    struct transform placement;
};

enum implicit_fault {
    IMPLICIT_FINE,
    IMPLICIT_CONSTANT,
    IMPLICIT_BAD_WINDOW,
    IMPLICIT_NOT_FINITE,
    IMPLICIT_INSEPARABLE,
};

/* A clause for an error message. */
const char *implicit_fault_text(enum implicit_fault fault);

/* Adds a guide stroke of cubics for every branch in the window, in the equation's coordinates. A
 * stroke goes straight on at a crossing, and turns back at a cusp. The guides are within
 * `tolerance` of the curve, or if that is 0, within 2^-25 of its size. Isolated points are not
 * drawn. After a fault nothing is added. `work` may be NULL; it rises by the number of boxes and
 * points examined, each of which takes about a microsecond. */
enum implicit_fault paths_add_implicit(struct paths *paths, const struct polynomial *equation,
                                       struct box window, double tolerance, size_t *work);

#endif
