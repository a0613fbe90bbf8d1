/* Takes a span's equation from an implicit curve, with the span itself only as a guide. */
#ifndef STEP_GUIDED_H
#define STEP_GUIDED_H

#include "geom/curve.h"
#include "step/loop.h"

enum guided_outcome {
    GUIDED_READY,
    GUIDED_TOO_LONG, /* a shorter span may do */
    GUIDED_UNUSABLE, /* a crossing, a cusp or another branch is too near, or the guide is not */
};

/* `to_equation` maps the span's coordinates, as equation.h has them, to those of `polynomial`. */
enum guided_outcome guided_equation(const struct polynomial *polynomial,
                                    const struct transform *to_equation, const struct curve *span,
                                    struct span_equation *equation);

#endif
