#include "toolpath/shorten/overlap.h"

enum {
    SEARCH_CHORDS = 8,
    MOST_REFINEMENTS = 12,
    /* With the ends, that is more points than two different cubics can share. */
    INNER_SAMPLES = 9,
};

#define PARAMETER_PRECISION 1e-10

struct strip curve_strip(const struct curve *curve, double margin)
{
    const struct point start = curve->points[0];
    const struct point normal =
        point_perpendicular(point_normalize(point_subtract(curve_end(curve), start)));
    double low = 0;
    double high = 0;
    for (int index = 1; index < curve->degree; index++) {
        const double height = point_dot(normal, point_subtract(curve->points[index], start));
        low = lesser(low, height);
        high = greater(high, height);
    }
    return (struct strip){box_widen(curve_hull_box(curve), margin), normal,
                          point_dot(normal, start) + (low + high) / 2, (high - low) / 2 + margin};
}

static double guess_parameter(const struct curve *curve, struct point point)
{
    double least = HUGE_VAL;
    double guess = 0;
    struct point from = curve->points[0];
    for (int chord = 0; chord < SEARCH_CHORDS; chord++) {
        const struct point to = curve_point(curve, (chord + 1.0) / SEARCH_CHORDS);
        const double fraction = segment_closest_fraction(from, to, point);
        const double distance = point_distance_squared(point_between(from, to, fraction), point);
        if (distance < least) {
            least = distance;
            guess = (chord + fraction) / SEARCH_CHORDS;
        }
        from = to;
    }
    return guess;
}

/* It may settle on a place that is not the closest; that only leaves an overlap unnoticed. */
static double closest_parameter(const struct curve *curve, struct point point)
{
    if (point_equal(point, curve->points[0])) {
        return 0;
    }
    if (point_equal(point, curve_end(curve))) {
        return 1;
    }
    if (curve->degree == 1) {
        return segment_closest_fraction(curve->points[0], curve->points[1], point);
    }
    const double longest_step = 1.0 / SEARCH_CHORDS;
    double t = guess_parameter(curve, point);
    for (int round = 0; round < MOST_REFINEMENTS; round++) {
        const struct point velocity = curve_derivative(curve, t);
        const double speed_squared = point_dot(velocity, velocity);
        if (!(speed_squared > 0)) {
            break;
        }
        const double step =
            point_dot(point_subtract(point, curve_point(curve, t)), velocity) / speed_squared;
        const double before = t;
        t = clamp(t + clamp(step, -longest_step, longest_step), 0, 1);
        if (fabs(t - before) < PARAMETER_PRECISION) {
            break;
        }
    }
    return t;
}

struct target {
    const struct curve *curve;
    struct strip strip;
    double reach;
};

/* Whether a point is within reach of the curve, and where. */
static bool locate(const struct target *target, struct point point, double *t)
{
    if (!strip_contains(&target->strip, point)) {
        return false;
    }
    *t = closest_parameter(target->curve, point);
    return point_distance_squared(curve_point(target->curve, *t), point) <=
           target->reach * target->reach;
}

static bool runs_along(const struct curve *curve, struct interval stretch, const struct target *ink)
{
    const int steps = curve->degree == 1 && ink->curve->degree == 1 ? 1 : INNER_SAMPLES + 1;
    double length = 0;
    double ink_length = 0;
    struct point last = {0, 0};
    struct point last_on_ink = {0, 0};
    for (int step = 0; step <= steps; step++) {
        const struct point point =
            curve_point(curve, stretch.from + (stretch.to - stretch.from) * step / steps);
        double t = 0;
        if (!locate(ink, point, &t)) {
            return false;
        }
        const struct point on_ink = curve_point(ink->curve, t);
        if (step > 0) {
            length += point_distance(last, point);
            ink_length += point_distance(last_on_ink, on_ink);
        }
        last = point;
        last_on_ink = on_ink;
    }
    /* A very short piece is within reach of whatever it crosses or continues. */
    return length > 0 && ink_length > length / 2;
}

size_t find_overlaps(const struct curve *curve, const struct curve *ink, double reach,
                     struct interval overlaps[MOST_OVERLAPS])
{
    const struct target on_curve = {curve, curve_strip(curve, reach), reach};
    const struct target on_ink = {ink, curve_strip(ink, reach), reach};
    double cuts[MOST_OVERLAPS + 1];
    size_t cut_count = 0;
    double t = 0;
    if (locate(&on_ink, curve->points[0], &t)) {
        cuts[cut_count++] = 0;
    }
    for (int end = 0; end < 2; end++) {
        if (locate(&on_curve, end == 0 ? ink->points[0] : curve_end(ink), &t) && t > 0 && t < 1) {
            const bool is_before = cut_count > 0 && t < cuts[cut_count - 1];
            cuts[cut_count] = is_before ? cuts[cut_count - 1] : t;
            cuts[cut_count - is_before] = t;
            cut_count++;
        }
    }
    if (cut_count > 0 && locate(&on_ink, curve_end(curve), &t)) {
        cuts[cut_count++] = 1;
    }
    if (cut_count > 2 &&
        runs_along(curve, (struct interval){cuts[0], cuts[cut_count - 1]}, &on_ink)) {
        overlaps[0] = (struct interval){cuts[0], cuts[cut_count - 1]};
        return 1;
    }
    size_t count = 0;
    for (size_t index = 1; index < cut_count; index++) {
        const struct interval stretch = {cuts[index - 1], cuts[index]};
        if (runs_along(curve, stretch, &on_ink)) {
            overlaps[count++] = stretch;
        }
    }
    return count;
}
