#include "geom/crossing.h"

#include "geom/roots.h"

enum {
    DEEPEST_HALVING = 80,
    MOST_ROOTS = 3
};

/* A curve stands in for its chord once it is this flat, as a share of the tolerance. */
#define FLAT_SHARE 0.25
/* Control points move further than the curve does, so they are compared more loosely. */
#define CONTROL_SLACK 4

/* The places between 0 and 1 where a polynomial in Bernstein form changes sign. */
static int find_roots(const double coefficients[CURVE_MOST_POINTS], int degree,
                      double roots[MOST_ROOTS])
{
    double powers[CURVE_MOST_POINTS] = {0};
    int negatives = 0;
    for (int index = 0; index <= degree; index++) {
        powers[index] = coefficients[index];
        negatives += coefficients[index] < 0;
    }
    if (negatives == 0 || negatives == degree + 1) {
        return 0;
    }
    if (degree == 1) {
        roots[0] = coefficients[0] / (coefficients[0] - coefficients[1]);
        return 1;
    }
    /* The coefficient of t^k is the k-th difference times "degree choose k". */
    for (int round = 1; round <= degree; round++) {
        for (int index = degree; index >= round; index--) {
            powers[index] = (powers[index] - powers[index - 1]) * (degree - round + 1) / round;
        }
    }
    return roots_between(powers, degree, 0, 1, roots);
}

/* Where a curve crosses the endless line through `origin` along `direction`. */
static int cross_line(const struct curve *curve, struct point origin, struct point direction,
                      double roots[MOST_ROOTS])
{
    double sides[CURVE_MOST_POINTS] = {0};
    for (int index = 0; index <= curve->degree; index++) {
        sides[index] = curve->weights[index] *
                       point_cross(direction, point_subtract(curve->points[index], origin));
    }
    return find_roots(sides, curve->degree, roots);
}

bool curve_passes(const struct curve *curve, struct point point, double tolerance, double *t)
{
    if (!box_contains(box_widen(curve_hull_box(curve), tolerance), (struct box){point, point})) {
        return false;
    }
    /* A curve that passes close crosses at least one of the two axes through the point. */
    double candidates[2 + 2 * MOST_ROOTS] = {0, 1};
    int count = 2;
    count += cross_line(curve, point, (struct point){1, 0}, candidates + count);
    count += cross_line(curve, point, (struct point){0, 1}, candidates + count);
    for (int index = 0; index < count; index++) {
        if (point_distance(curve_point(curve, candidates[index]), point) <= tolerance) {
            *t = candidates[index];
            return true;
        }
    }
    return false;
}

struct search {
    double tolerance;
    struct parameters *found;
};

/* A part of the curve whose parameters are wanted. */
struct part {
    struct curve curve;
    double from;
    double to;
};

static void halve(const struct part *part, struct part halves[2])
{
    halves[0].from = part->from;
    halves[0].to = halves[1].from = (part->from + part->to) / 2;
    halves[1].to = part->to;
    curve_split(&part->curve, 0.5, &halves[0].curve, &halves[1].curve);
}

static bool report(const struct search *search, const struct part *part, double t)
{
    return ARRAY_PUSH(search->found, part->from + t * (part->to - part->from));
}

/* The ends of `other` are tried too, so that rounding cannot let a line slip through a vertex. */
static bool cross_line_with_curve(const struct search *search, const struct curve *line,
                                  const struct curve *other)
{
    const struct point from = line->points[0];
    const struct point to = line->points[1];
    double candidates[2 + MOST_ROOTS] = {0, 1};
    const int count = 2 + cross_line(other, from, point_subtract(to, from), candidates + 2);
    for (int index = 0; index < count; index++) {
        const struct point point = curve_point(other, candidates[index]);
        if (segment_distance_squared(from, to, point) <= search->tolerance * search->tolerance &&
            !ARRAY_PUSH(search->found, segment_closest_fraction(from, to, point))) {
            return false;
        }
    }
    return true;
}

/* The lines across the segment's ends catch a curve that runs along it, or through a vertex. */
static bool cross_part_with_segment(const struct search *search, const struct part *part,
                                    struct point from, struct point to)
{
    const struct point along = point_subtract(to, from);
    double candidates[3 * MOST_ROOTS] = {0};
    int count = cross_line(&part->curve, from, along, candidates);
    count += cross_line(&part->curve, from, point_perpendicular(along), candidates + count);
    count += cross_line(&part->curve, to, point_perpendicular(along), candidates + count);
    for (int index = 0; index < count; index++) {
        const struct point point = curve_point(&part->curve, candidates[index]);
        if (segment_distance_squared(from, to, point) <= search->tolerance * search->tolerance &&
            !report(search, part, candidates[index])) {
            return false;
        }
    }
    return true;
}

/* The range of a curve's control points across a direction, as the x side of a box. */
static struct box range_across(const struct curve *curve, struct point origin,
                               struct point direction)
{
    struct box range = BOX_EMPTY;
    for (int index = 0; index <= curve->degree; index++) {
        const double side = point_cross(direction, point_subtract(curve->points[index], origin));
        range = box_include(range, (struct point){side, 0});
    }
    return range;
}

/* Boxes alone are slow to tell apart curves that run side by side on a slant. */
static bool are_apart_across_chord(const struct curve *first, const struct curve *second,
                                   double tolerance)
{
    const struct point origin = first->points[0];
    const struct point direction = point_normalize(point_subtract(curve_end(first), origin));
    return !box_overlaps(box_widen(range_across(first, origin, direction), tolerance),
                         range_across(second, origin, direction));
}

static bool cross_by_halving(const struct search *search, const struct part *part,
                             const struct curve *other, int depth)
{
    const struct box box = curve_hull_box(&part->curve);
    const struct box other_box = curve_hull_box(other);
    search->found->halvings++;
    if (!box_overlaps(box_widen(box, search->tolerance), other_box) ||
        are_apart_across_chord(other, &part->curve, search->tolerance)) {
        return true;
    }
    if (depth == DEEPEST_HALVING || !(curve_flatness(other) > FLAT_SHARE * search->tolerance)) {
        /* A crossing exactly where the curve was halved changes the sign in neither half. */
        const struct point from = other->points[0];
        const double gap_squared =
            segment_distance_squared(from, curve_end(other), part->curve.points[0]);
        return (gap_squared > search->tolerance * search->tolerance || report(search, part, 0)) &&
               cross_part_with_segment(search, part, from, curve_end(other));
    }
    if (point_distance_squared(box.min, box.max) >
        point_distance_squared(other_box.min, other_box.max)) {
        struct part halves[2];
        halve(part, halves);
        return cross_by_halving(search, &halves[0], other, depth + 1) &&
               cross_by_halving(search, &halves[1], other, depth + 1);
    }
    struct curve before;
    struct curve after;
    curve_split(other, 0.5, &before, &after);
    return cross_by_halving(search, part, &before, depth + 1) &&
           cross_by_halving(search, part, &after, depth + 1);
}

static bool are_same_curve(struct curve first, struct curve second, double tolerance)
{
    first = curve_standardized(&first);
    second = curve_standardized(&second);
    for (int index = 0; index <= first.degree; index++) {
        if (point_distance(first.points[index], second.points[index]) > CONTROL_SLACK * tolerance) {
            return false;
        }
    }
    return point_distance(curve_point(&first, 0.5), curve_point(&second, 0.5)) <= tolerance;
}

/* Halving would follow a shared stretch in thousands of pieces. Such a stretch runs between two of
 * the curves' four ends. */
static bool find_shared_stretch(const struct curve *curve, const struct curve *other,
                                double tolerance, double stretch[2])
{
    if (curve->degree != other->degree) {
        return false;
    }
    /* The ends of a curve that closes on itself would not tell which is which. */
    stretch[0] = 0;
    stretch[1] = 1;
    if (are_same_curve(*curve, *other, tolerance) ||
        are_same_curve(*curve, curve_reversed(other), tolerance)) {
        return true;
    }
    double other_stretch[2] = {0, 0};
    stretch[0] = 1;
    stretch[1] = 0;
    for (int end = 0; end < 4; end++) {
        double t = end % 2;
        double other_t = t;
        if (end < 2 ? !curve_passes(other, curve_point(curve, t), tolerance, &other_t)
                    : !curve_passes(curve, curve_point(other, other_t), tolerance, &t)) {
            continue;
        }
        for (int side = 0; side < 2; side++) {
            if (side == 0 ? t < stretch[0] : t > stretch[1]) {
                stretch[side] = t;
                other_stretch[side] = other_t;
            }
        }
    }
    if (stretch[0] >= stretch[1]) {
        return false;
    }
    const struct curve shared = curve_part(curve, stretch[0], stretch[1]);
    const struct box box = curve_hull_box(&shared);
    return point_distance(box.min, box.max) > 2 * CONTROL_SLACK * tolerance &&
           are_same_curve(shared, curve_part(other, other_stretch[0], other_stretch[1]), tolerance);
}

bool curve_find_crossings(const struct curve *curve, const struct curve *other, double tolerance,
                          struct parameters *found)
{
    const struct search search = {tolerance, found};
    if (curve->degree == 1) {
        return cross_line_with_curve(&search, curve, other);
    }
    double stretch[2];
    if (find_shared_stretch(curve, other, tolerance, stretch)) {
        return ARRAY_PUSH(found, stretch[0]) && ARRAY_PUSH(found, stretch[1]);
    }
    return cross_by_halving(&search, &(struct part){*curve, 0, 1}, other, 0);
}

/* A curve whose control polygon always advances along its chord cannot come back to a point. */
static bool may_loop(const struct curve *curve)
{
    const struct point chord = point_subtract(curve_end(curve), curve->points[0]);
    for (int index = 0; index < curve->degree && curve->degree == 3; index++) {
        const struct point leg = point_subtract(curve->points[index + 1], curve->points[index]);
        if (point_dot(leg, chord) < 0 || point_dot(chord, chord) == 0) {
            return true;
        }
    }
    return false;
}

static bool find_loop_by_halving(const struct search *search, const struct part *part, int depth)
{
    if (depth == DEEPEST_HALVING || !may_loop(&part->curve) ||
        !(curve_flatness(&part->curve) > search->tolerance)) {
        return true;
    }
    struct part halves[2];
    halve(part, halves);
    for (int half = 0; half < 2; half++) {
        if (!cross_by_halving(search, &halves[half], &halves[1 - half].curve, depth) ||
            !find_loop_by_halving(search, &halves[half], depth + 1)) {
            return false;
        }
    }
    return true;
}

bool curve_find_loop(const struct curve *curve, double tolerance, struct parameters *found)
{
    return find_loop_by_halving(&(struct search){tolerance, found}, &(struct part){*curve, 0, 1},
                                0);
}

static int segment_winding(struct point from, struct point to, struct point point)
{
    if ((from.y <= point.y) == (to.y <= point.y)) {
        return 0;
    }
    const double side = point_cross(point_subtract(to, from), point_subtract(point, from));
    return from.y < to.y ? side > 0 : -(side < 0);
}

/* Seen from outside its box, a curve winds as its chord does. */
static int wind_by_halving(const struct curve *curve, struct point point, int depth)
{
    const struct box box = curve_hull_box(curve);
    if (curve->degree == 1 || depth == DEEPEST_HALVING ||
        !(box.min.x < point.x && point.x < box.max.x && box.min.y < point.y &&
          point.y < box.max.y)) {
        return segment_winding(curve->points[0], curve_end(curve), point);
    }
    struct curve before;
    struct curve after;
    curve_split(curve, 0.5, &before, &after);
    return wind_by_halving(&before, point, depth + 1) + wind_by_halving(&after, point, depth + 1);
}

int curve_winding(const struct curve *curve, struct point point)
{
    return wind_by_halving(curve, point, 0);
}
