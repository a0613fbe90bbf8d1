#include "step/guided.h"

/* A span that fails at this length is at a singular point. */
#define SHORTEST_SPAN_COLUMNS 8

/* Midpoints are tested up to 1.5 rows from the curve. */
#define BAND_ROWS 1.75

/* The slope may vary by this share of its value in the middle. */
#define STEADY_SHARE 0.75

#define GUIDE_ROWS (1.0 / 16)

/* If dF/dy keeps its sign in a parallelogram around the span, only one branch passes through it,
 * and the sign of F tells the side. */
enum guided_outcome guided_equation(const struct polynomial *polynomial,
                                    const struct transform *to_equation, const struct curve *span,
                                    struct span_equation *equation)
{
    const struct point chord = point_subtract(curve_end(span), span->points[0]);
    if (!(chord.x > 0)) {
        return GUIDED_UNUSABLE;
    }
    /* The number of columns is within 1 of the chord's. */
    if (chord.x + 1 > loop_most_columns(polynomial->degree)) {
        return GUIDED_TOO_LONG;
    }
    const struct transform along_chord = {
        {1, chord.y / chord.x}, {0, 1}, point_between(span->points[0], curve_end(span), 0.5)};
    struct curve level = *span;
    struct point reach = {0, 0};
    for (int index = 0; index <= span->degree; index++) {
        const struct point offset = point_subtract(span->points[index], along_chord.origin);
        level.points[index] = (struct point){offset.x, offset.y - offset.x * along_chord.x_axis.y};
        reach.x = greater(reach.x, fabs(level.points[index].x));
        reach.y = greater(reach.y, fabs(level.points[index].y) + BAND_ROWS);
    }
    const struct transform from_level = transform_then(along_chord, *to_equation);
    const struct polynomial around = polynomial_after(polynomial, &from_level);
    const struct polynomial slope = polynomial_slope_in_y(&around);
    const double variation = polynomial_variation(&slope, reach);
    const double middle = fabs(slope.terms[0][0]);
    if (!(variation < middle * STEADY_SHARE)) {
        return chord.x > SHORTEST_SPAN_COLUMNS ? GUIDED_TOO_LONG : GUIDED_UNUSABLE;
    }
    for (int half = 0; half <= 2; half++) {
        const struct point at = curve_point(&level, half / 2.0);
        if (fabs(polynomial_value(&around, at)) > fabs(polynomial_value(&slope, at)) * GUIDE_ROWS) {
            return GUIDED_UNUSABLE;
        }
    }
    equation->polynomial = polynomial_after(polynomial, to_equation);
    equation->gradient = copysign(middle + variation, slope.terms[0][0]);
    return GUIDED_READY;
}
