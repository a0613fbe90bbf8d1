#include "geom/rational.h"

enum {
    /* A denominator that needs more halvings than this is zero within rounding. */
    DEEPEST_HALVING = 24
};

/* Of the end weights. A lighter control point lies needlessly far from its curve. */
#define LIGHTEST_SHARE 0.125

void rational_halve(struct weighted_point *points, int degree, struct weighted_point *first_half)
{
    first_half[0] = points[0];
    for (int round = 1; round <= degree; round++) {
        for (int index = 0; index <= degree - round; index++) {
            points[index] = weighted_between(points[index], points[index + 1], 0.5);
        }
        first_half[round] = points[0];
    }
}

void rational_face_up(struct weighted_point *points, int degree)
{
    const double sign = points[0].weight < 0 ? -1 : 1;
    for (int index = 0; index <= degree; index++) {
        points[index].scaled = point_scale(points[index].scaled, sign);
        points[index].weight *= sign;
    }
}

/* The weights of the halves close in on the values of the denominator (Graphics Gems IV, IV.3). */
static bool add_positive_parts(struct paths *paths, struct weighted_point *points, int degree,
                               struct point origin, int depth)
{
    const double end_weight = lesser(points[0].weight, points[degree].weight);
    if (!(end_weight > 0) || depth > DEEPEST_HALVING) {
        return false;
    }
    struct curve part = {.degree = degree, .weights = {1, 1, 1, 1}};
    for (int index = 0; index <= degree; index++) {
        if (!(points[index].weight >= end_weight * LIGHTEST_SHARE)) {
            struct weighted_point first_half[CURVE_MOST_POINTS];
            rational_halve(points, degree, first_half);
            return add_positive_parts(paths, first_half, degree, origin, depth + 1) &&
                   add_positive_parts(paths, points, degree, origin, depth + 1);
        }
        part.points[index] = point_add(weighted_point_place(points[index]), origin);
        part.weights[index] = points[index].weight;
    }
    paths_curve_to(paths, &part);
    return true;
}

bool paths_weighted_to(struct paths *paths, struct weighted_point *points, int degree,
                       struct point origin)
{
    return add_positive_parts(paths, points, degree, origin, 0);
}

bool paths_rational_to(struct paths *paths, const struct curve *curve)
{
    struct weighted_point points[CURVE_MOST_POINTS] = {0};
    bool is_positive = true;
    for (int index = 0; index <= curve->degree; index++) {
        points[index] = weighted_point_of(point_subtract(curve->points[index], curve->points[0]),
                                          curve->weights[index]);
        is_positive = is_positive && curve->weights[index] > 0;
    }
    if (is_positive) {
        paths_curve_to(paths, curve);
        return true;
    }
    const size_t node_count = paths->nodes.count;
    rational_face_up(points, curve->degree);
    if (!paths_weighted_to(paths, points, curve->degree, curve->points[0])) {
        return false;
    }
    if (paths->nodes.count > node_count) {
        /* Dividing by the weight again need not give the very same number. */
        ARRAY_LAST(&paths->nodes).at = curve_end(curve);
    }
    return true;
}
