#include "input/svg/dashes.h"

enum {
    RULER_MARKS = 16,
    MOST_REFINEMENTS = 40
};

/* How exactly a dash's end is found, as a part of its curve's length. */
#define END_PRECISION 1e-9
/* The smallest leftover of a dash or gap that is not put down to rounding, as a part of the period.
 */
#define SMALLEST_LEFTOVER 1e-9

/* The length of a curve up to evenly spaced parameters. Many ends are sought on one curve, and this
 * finds each several times faster than measuring parts of the curve would. */
struct ruler {
    const struct curve *curve;
    double marks[RULER_MARKS + 1];
};

struct dasher {
    const struct dash_pattern *pattern;
    size_t index; /* even in a dash */
    double left;  /* of the current dash or gap */
    bool has_stroke;
    struct paths *dashes;
};

double dashes_most(const struct dash_pattern *pattern, double length)
{
    return (length / pattern->period + 2) * (double)pattern->count / 2;
}

static double speed(const struct curve *curve, double t)
{
    return point_length(curve_derivative(curve, t));
}

/* Gauss-Legendre quadrature at three points. */
static double length_between(const struct curve *curve, double from, double to)
{
    const double half = (to - from) / 2;
    const double middle = from + half;
    const double aside = half * sqrt(0.6);
    return half *
           (8 * speed(curve, middle) +
            5 * (speed(curve, middle - aside) + speed(curve, middle + aside))) /
           9;
}

/* Returns the whole length. A line needs no marks. */
static double make_ruler(const struct curve *curve, struct ruler *ruler)
{
    *ruler = (struct ruler){.curve = curve};
    if (curve->degree == 1) {
        return point_distance(curve->points[0], curve->points[1]);
    }
    for (int mark = 0; mark < RULER_MARKS; mark++) {
        ruler->marks[mark + 1] =
            ruler->marks[mark] +
            length_between(curve, (double)mark / RULER_MARKS, (mark + 1.0) / RULER_MARKS);
    }
    return ruler->marks[RULER_MARKS];
}

/* Newton's method, kept between two marks. */
static double parameter_at(const struct ruler *ruler, double distance)
{
    int mark = 0;
    while (mark + 1 < RULER_MARKS && ruler->marks[mark + 1] <= distance) {
        mark++;
    }
    const double start = (double)mark / RULER_MARKS;
    const double precision = END_PRECISION * ruler->marks[RULER_MARKS];
    double low = start;
    double high = (mark + 1.0) / RULER_MARKS;
    double t = start;
    double missing = distance - ruler->marks[mark];
    for (int step = 0; step < MOST_REFINEMENTS && fabs(missing) > precision; step++) {
        t += missing / speed(ruler->curve, t);
        if (!(t > low && t < high)) {
            t = (low + high) / 2;
        }
        missing = distance - ruler->marks[mark] - length_between(ruler->curve, start, t);
        *(missing > 0 ? &low : &high) = t;
    }
    return t;
}

double dashes_measure(struct path path)
{
    double length = 0;
    struct curve curve;
    struct ruler ruler;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        length += make_ruler(&curve, &ruler);
    }
    return length;
}

static void draw_part(struct dasher *dasher, const struct curve *curve, double from, double to)
{
    if (dasher->index % 2 != 0) {
        return;
    }
    const struct curve part = curve_part(curve, from, to);
    if (!dasher->has_stroke) {
        paths_move_to(dasher->dashes, part.points[0]);
        dasher->has_stroke = true;
    }
    if (to > from) {
        paths_curve_to(dasher->dashes, &part);
    }
}

static void next_interval(struct dasher *dasher)
{
    dasher->index = (dasher->index + 1) % dasher->pattern->count;
    dasher->left = dasher->pattern->lengths[dasher->index];
    /* A gap of no length needs no pen lift. */
    dasher->has_stroke &= dasher->index % 2 == 0 || dasher->left == 0;
}

static void dash_curve(struct dasher *dasher, const struct curve *curve)
{
    const double slack = SMALLEST_LEFTOVER * dasher->pattern->period;
    struct ruler ruler;
    const double length = make_ruler(curve, &ruler);
    double reached = 0;
    double t = 0;
    while (dasher->left <= length - reached + slack && !dasher->dashes->failed) {
        const double from = t;
        reached += dasher->left;
        if (reached >= length - slack) {
            t = 1;
        } else if (curve->degree == 1) {
            t = reached / length;
        } else if (dasher->left > 0) {
            t = parameter_at(&ruler, reached);
        }
        draw_part(dasher, curve, from, t);
        next_interval(dasher);
    }
    if (t < 1) {
        draw_part(dasher, curve, t, 1);
        dasher->left -= length - reached;
    }
}

void dashes_add(const struct dash_pattern *pattern, struct path path, struct paths *dashes)
{
    struct dasher dasher = {pattern, 0, pattern->lengths[0], false, dashes};
    double skipped = fmod(pattern->offset, pattern->period);
    skipped += skipped < 0 ? pattern->period : 0;
    while (skipped > 0 && skipped >= dasher.left) {
        skipped -= dasher.left;
        next_interval(&dasher);
    }
    dasher.left -= skipped;
    if (path.count == 1 && dasher.index % 2 == 0) {
        paths_add_path(dashes, path, false);
    }
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        dash_curve(&dasher, &curve);
    }
}
