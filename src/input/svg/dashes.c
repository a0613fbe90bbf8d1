#include "input/svg/dashes.h"

enum {
    MOST_REFINEMENTS = 40
};

/* As parts of the pattern's period: how exactly a dash's end is found on a curve, and the smallest
 * leftover of a dash or gap that is not put down to rounding. */
#define END_PRECISION 1e-6
#define SMALLEST_LEFTOVER 1e-9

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

/* The parameter that lies about *distance further along the curve than `from`, by Newton's method
 * within a bracket. It sets *distance to what was really covered. */
static double advance(const struct curve *curve, double from, double *distance, double precision)
{
    double low = from;
    double high = 1;
    double t = from;
    double covered = 0;
    for (int step = 0; step < MOST_REFINEMENTS && fabs(*distance - covered) > precision; step++) {
        t += (*distance - covered) / point_length(curve_derivative(curve, t));
        if (!(t > low && t < high)) {
            t = (low + high) / 2;
        }
        const struct curve part = curve_part(curve, from, t);
        covered = curve_length(&part);
        *(covered < *distance ? &low : &high) = t;
    }
    *distance = covered;
    return t;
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
    const double length = curve_length(curve);
    double reached = 0; /* where the last interval should have ended, and where it did */
    double covered = 0;
    double t = 0;
    while (dasher->left <= length - reached + slack && !dasher->dashes->failed) {
        const double from = t;
        reached += dasher->left;
        if (reached >= length - slack) {
            t = 1;
        } else if (curve->degree == 1) {
            t = reached / length;
        } else if (dasher->left > 0 && reached > covered) {
            double distance = reached - covered;
            t = advance(curve, from, &distance,
                        END_PRECISION * lesser(dasher->pattern->period, length));
            covered += distance;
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
