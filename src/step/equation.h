/* The implicit equation of a span of a Bezier curve, and the proof that it is safe to follow. */
#ifndef STEP_EQUATION_H
#define STEP_EQUATION_H

#include "geom/curve.h"
#include "step/loop.h"

/* Throughout, `span` rises by 0 to 1 row per column and lies in the equation's coordinates. */

/* The line through the span's ends. */
void equation_of_chord(const struct curve *span, struct span_equation *equation);

/* The span's own equation, or one of a lower degree that is within 1/16 step of it. False if
 * another branch is too near or doubles are too coarse; halving the span cures both. */
bool equation_of_span(const struct curve *span, struct span_equation *equation);

#endif
