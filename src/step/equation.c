#include "step/equation.h"

/* How far, in rows, an equation of a lower degree may be from the span. */
#define LOWER_DEGREE_ROWS (1.0 / 16)

/* Rounding changes F by less than 16 * 2^-53 of the summed sizes of its products. With a gradient
 * above this share of that sum, the curve moves by less than 1/64 row. */
#define LEAST_GRADIENT_SHARE 0x1p-43

struct linear {
    double x, y, one;
};

struct quadratic {
    double xx, xy, yy, x, y, one;
};

struct range {
    double low, high;
};

static inline struct range range_include(struct range range, double value)
{
    return (struct range){lesser(range.low, value), greater(range.high, value)};
}

static inline double linear_at(struct linear form, struct point at)
{
    return form.x * at.x + form.y * at.y + form.one;
}

/* Zero on the line through two points, and positive to its left. */
static inline struct linear line_through(struct point from, struct point to, double factor)
{
    const struct point along = point_scale(point_subtract(to, from), factor);
    return (struct linear){-along.y, along.x, point_cross(from, along)};
}

static inline double linear_size(struct linear form, double extent)
{
    return (fabs(form.x) + fabs(form.y)) * extent;
}

/* a * b - c * d */
static inline struct quadratic cross_multiply(struct linear a, struct linear b, struct linear c,
                                              struct linear d)
{
    return (struct quadratic){
        .xx = a.x * b.x - c.x * d.x,
        .xy = (a.x * b.y + a.y * b.x) - (c.x * d.y + c.y * d.x),
        .yy = a.y * b.y - c.y * d.y,
        .x = (a.x * b.one + a.one * b.x) - (c.x * d.one + c.one * d.x),
        .y = (a.y * b.one + a.one * b.y) - (c.y * d.one + c.one * d.y),
        .one = a.one * b.one - c.one * d.one,
    };
}

/* A bound on the coordinates of the control points and of every midpoint that is tested. */
static inline double extent_of(const struct curve *span)
{
    double extent = 0;
    for (int index = 0; index <= span->degree; index++) {
        extent = greater(extent, greater(fabs(span->points[index].x), fabs(span->points[index].y)));
    }
    return extent + 2;
}

static inline struct range linear_range(struct linear form, const struct curve *span)
{
    struct range range = {HUGE_VAL, -HUGE_VAL};
    for (int index = 0; index <= span->degree; index++) {
        range = range_include(range, linear_at(form, span->points[index]));
    }
    return range;
}

/* Along a cubic, a quadratic form is a rational function of degree 6 and lies between its Bezier
 * coefficients. Coefficient k is a mean of the polar form at the control points i and k - i. */
static inline struct range quadratic_range(struct quadratic form, const struct curve *cubic)
{
    const struct point *points = cubic->points;
    const double *weights = cubic->weights;
    struct linear polar[4];
    for (int index = 0; index < 4; index++) {
        const struct point at = points[index];
        polar[index] = (struct linear){form.xx * at.x + (form.xy * at.y + form.x) / 2,
                                       form.yy * at.y + (form.xy * at.x + form.y) / 2,
                                       form.one + (form.x * at.x + form.y * at.y) / 2};
    }
    struct range range = {linear_at(polar[0], points[0]), linear_at(polar[0], points[0])};
    range = range_include(range, linear_at(polar[0], points[1]));
    range = range_include(range, linear_at(polar[2], points[3]));
    range = range_include(range, linear_at(polar[3], points[3]));

    static const struct {
        int outer[2], inner[2];
        double inner_factor;
    } means[3] = {{{0, 2}, {1, 1}, 1.5}, {{0, 3}, {1, 2}, 9}, {{1, 3}, {2, 2}, 1.5}};
#pragma GCC unroll 3
    for (int index = 0; index < 3; index++) {
        const int *outer = means[index].outer;
        const int *inner = means[index].inner;
        const double outer_weight = weights[outer[0]] * weights[outer[1]];
        const double inner_weight =
            weights[inner[0]] * weights[inner[1]] * means[index].inner_factor;
        const double sum = outer_weight * linear_at(polar[outer[0]], points[outer[1]]) +
                           inner_weight * linear_at(polar[inner[0]], points[inner[1]]);
        range = range_include(range, sum / (outer_weight + inner_weight));
    }
    return range;
}

static inline double range_largest(struct range range)
{
    return greater(-range.low, range.high);
}

/* Zero or less if the range holds zero. */
static inline double range_smallest(struct range range)
{
    return greater(range.low, -range.high);
}

/* At d rows from the curve F is d * (Fy + d * Fyy / 2 + d^2 * Fyyy / 6). `bending` bounds the last
 * two terms for |d| <= 2; if the gradient outweighs it, the sign of F tells the side. */
static inline bool accept(struct range gradient, double bending, double product_size,
                          struct span_equation *equation)
{
    equation->gradient = gradient.low > 0 ? gradient.high : gradient.low;
    const double margin = range_smallest(gradient) - bending;
    return margin > product_size * LEAST_GRADIENT_SHARE &&
           margin * LOOP_WIDEST_GRADIENT_RATIO > range_largest(gradient);
}

void equation_of_chord(const struct curve *span, struct span_equation *equation)
{
    const struct linear chord = line_through(span->points[0], curve_end(span), 1);
    equation->polynomial.degree = 1;
    equation->polynomial.terms[0][0] = chord.one;
    equation->polynomial.terms[1][0] = chord.x;
    equation->polynomial.terms[0][1] = chord.y;
    equation->gradient = chord.y;
}

/* The conics that touch both end tangents are chord^2 = fullness * tangent * tangent. A quadratic
 * is one of them; for a cubic, the one through its middle is tried. */
static bool equation_of_conic(const struct curve *span, struct span_equation *equation)
{
    const struct point *points = span->points;
    const struct linear chord = line_through(points[0], curve_end(span), 1);
    const struct linear last = line_through(points[span->degree - 1], curve_end(span), 1);
    double fullness = 4 * span->weights[1] * span->weights[1];
    if (span->degree == 2) {
        fullness /= span->weights[0] * span->weights[2];
    } else {
        const struct point middle = curve_point(span, 0.5);
        const double tangents =
            linear_at(line_through(points[0], points[1], 1), middle) * linear_at(last, middle);
        if (tangents == 0) {
            return false;
        }
        fullness = linear_at(chord, middle) * linear_at(chord, middle) / tangents;
    }
    const struct linear first = line_through(points[0], points[1], fullness);
    const struct quadratic conic = cross_multiply(chord, chord, first, last);

    const double extent = extent_of(span);
    const double product_size = linear_size(chord, extent) * linear_size(chord, extent) +
                                linear_size(first, extent) * linear_size(last, extent);
    const struct range gradient =
        linear_range((struct linear){conic.xy, 2 * conic.yy, conic.y}, span);
    if (!accept(gradient, 2 * fabs(conic.yy), product_size, equation)) {
        return false;
    }
    struct polynomial *polynomial = &equation->polynomial;
    polynomial->degree = 2;
    polynomial->terms[0][0] = conic.one;
    polynomial->terms[1][0] = conic.x;
    polynomial->terms[0][1] = conic.y;
    polynomial->terms[2][0] = conic.xx;
    polynomial->terms[1][1] = conic.xy;
    polynomial->terms[0][2] = conic.yy;
    return span->degree == 2 ||
           range_largest(quadratic_range(conic, span)) <=
               (range_smallest(gradient) - fabs(conic.yy) / 8) * LOWER_DEGREE_ROWS;
}

/* Expands a determinant along its first row. */
static inline void expand(const struct linear row[3], const struct quadratic cofactors[3],
                          struct polynomial *cubic)
{
#define SUM(of_row, of_cofactor)                                                                   \
    (row[0].of_row * cofactors[0].of_cofactor + row[1].of_row * cofactors[1].of_cofactor +         \
     row[2].of_row * cofactors[2].of_cofactor)
    cubic->degree = 3;
    cubic->terms[0][0] = SUM(one, one);
    cubic->terms[1][0] = SUM(one, x) + SUM(x, one);
    cubic->terms[0][1] = SUM(one, y) + SUM(y, one);
    cubic->terms[2][0] = SUM(one, xx) + SUM(x, x);
    cubic->terms[1][1] = SUM(one, xy) + SUM(x, y) + SUM(y, x);
    cubic->terms[0][2] = SUM(one, yy) + SUM(y, y);
    cubic->terms[3][0] = SUM(x, xx);
    cubic->terms[2][1] = SUM(x, xy) + SUM(y, xx);
    cubic->terms[1][2] = SUM(x, yy) + SUM(y, xy);
    cubic->terms[0][3] = SUM(y, yy);
#undef SUM
}

/* Bezout's resultant, which eliminates the parameter: the determinant of [a b c; b d e; c e f],
 * whose entries are the weighted lines through pairs of control points. */
static bool equation_of_cubic(const struct curve *span, struct span_equation *equation)
{
    const struct point *points = span->points;
    const double *weights = span->weights;
    const struct linear a = line_through(points[0], points[1], 3 * weights[0] * weights[1]);
    const struct linear b = line_through(points[0], points[2], 3 * weights[0] * weights[2]);
    const struct linear c = line_through(points[0], points[3], weights[0] * weights[3]);
    const struct linear inner = line_through(points[1], points[2], 9 * weights[1] * weights[2]);
    const struct linear d = {c.x + inner.x, c.y + inner.y, c.one + inner.one};
    const struct linear e = line_through(points[1], points[3], 3 * weights[1] * weights[3]);
    const struct linear f = line_through(points[2], points[3], 3 * weights[2] * weights[3]);
    const struct linear row[3] = {a, b, c};
    const struct quadratic cofactors[3] = {cross_multiply(d, f, e, e), cross_multiply(c, e, b, f),
                                           cross_multiply(b, e, c, d)};
    expand(row, cofactors, &equation->polynomial);

    const double extent = extent_of(span);
    const double size_b = linear_size(b, extent);
    const double size_c = linear_size(c, extent);
    const double size_d = size_c + linear_size(inner, extent);
    const double size_e = linear_size(e, extent);
    const double size_f = linear_size(f, extent);
    const double product_size = linear_size(a, extent) * (size_d * size_f + size_e * size_e) +
                                size_b * (2 * size_c * size_e + size_b * size_f) +
                                size_c * size_c * size_d;

    const struct polynomial *cubic = &equation->polynomial;
    const struct quadratic gradient = {cubic->terms[2][1],     2 * cubic->terms[1][2],
                                       3 * cubic->terms[0][3], cubic->terms[1][1],
                                       2 * cubic->terms[0][2], cubic->terms[0][1]};
    const struct linear second = {gradient.xy, 2 * gradient.yy, gradient.y};
    const double bending = range_largest(linear_range(second, span)) + 4 * fabs(cubic->terms[0][3]);
    return accept(quadratic_range(gradient, span), bending, product_size, equation);
}

bool equation_of_span(const struct curve *span, struct span_equation *equation)
{
    const struct linear chord = line_through(span->points[0], curve_end(span), 1);
    if (span->degree == 1 ||
        range_largest(linear_range(chord, span)) <= chord.y * LOWER_DEGREE_ROWS) {
        equation_of_chord(span, equation);
        return true;
    }
    return (span->degree == 3 && equation_of_cubic(span, equation)) ||
           equation_of_conic(span, equation);
}
