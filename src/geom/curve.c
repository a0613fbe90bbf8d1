#include "geom/curve.h"

/* Halving stops here whatever the tolerance, so no input can make it endless. */
enum {
    DEEPEST_FLATTENING = 20,
    DEEPEST_MEASURING = 40
};

#define BOUNDS_PRECISION 1e-12
#define GENTLE_EXCESS 0.01
#define EVEN_WEIGHT_SPREAD 0.1

bool curve_is_rational(const struct curve *curve)
{
    for (int index = 1; index <= curve->degree; index++) {
        if (curve->weights[index] != curve->weights[0]) {
            return true;
        }
    }
    return false;
}

/* One round of de Casteljau's construction: points[0] to points[count - 1] each move the fraction
 * t towards their successor. Blending points by their share of the weight, instead of blending
 * weighted points, keeps ends and repeated coordinates exact. */
static void blend(struct curve *curve, int count, double t)
{
    for (int index = 0; index < count; index++) {
        const double from_weight = curve->weights[index];
        const double to_weight = curve->weights[index + 1];
        double share = t;
        if (from_weight != to_weight) {
            curve->weights[index] = (1 - t) * from_weight + t * to_weight;
            share = t * to_weight / curve->weights[index];
        }
        curve->points[index] =
            t == 1 ? curve->points[index + 1]
                   : point_between(curve->points[index], curve->points[index + 1], share);
    }
}

struct point curve_point(const struct curve *curve, double t)
{
    struct curve work = *curve;
    for (int count = curve->degree; count > 0; count--) {
        blend(&work, count, t);
    }
    return work.points[0];
}

struct point curve_derivative(const struct curve *curve, double t)
{
    struct curve work = *curve;
    for (int count = curve->degree; count > 1; count--) {
        blend(&work, count, t);
    }
    const double weight = (1 - t) * work.weights[0] + t * work.weights[1];
    const double factor = curve->degree * work.weights[0] * work.weights[1] / (weight * weight);
    return point_scale(point_subtract(work.points[1], work.points[0]), factor);
}

struct point curve_start_direction(const struct curve *curve)
{
    for (int index = 1; index <= curve->degree; index++) {
        if (!point_equal(curve->points[index], curve->points[0])) {
            return point_normalize(point_subtract(curve->points[index], curve->points[0]));
        }
    }
    return (struct point){0, 0};
}

struct point curve_end_direction(const struct curve *curve)
{
    const struct curve reversed = curve_reversed(curve);
    return point_scale(curve_start_direction(&reversed), -1);
}

void curve_split(const struct curve *curve, double t, struct curve *before, struct curve *after)
{
    struct curve head = *curve;
    struct curve tail = *curve;
    for (int round = 1; round <= tail.degree; round++) {
        blend(&tail, tail.degree + 1 - round, t);
        head.points[round] = tail.points[0];
        head.weights[round] = tail.weights[0];
    }
    *before = head;
    *after = tail;
}

struct curve curve_part(const struct curve *curve, double from, double to)
{
    /* Control point k of the part is the blossom with `to` taken k times and `from` the rest. */
    struct curve part = *curve;
    for (int index = 0; index <= curve->degree; index++) {
        struct curve work = *curve;
        for (int count = curve->degree; count > 0; count--) {
            blend(&work, count, count <= index ? to : from);
        }
        part.points[index] = work.points[0];
        part.weights[index] = work.weights[0];
    }
    return part;
}

struct curve curve_reversed(const struct curve *curve)
{
    struct curve reversed = *curve;
    for (int index = 0; index <= curve->degree; index++) {
        reversed.points[index] = curve->points[curve->degree - index];
        reversed.weights[index] = curve->weights[curve->degree - index];
    }
    return reversed;
}

struct curve curve_transformed(const struct curve *curve, const struct transform *transform)
{
    struct curve image = *curve;
    for (int index = 0; index <= curve->degree; index++) {
        image.points[index] = transform_point(transform, curve->points[index]);
    }
    return image;
}

/* Multiplying weight k by c * r^k only changes the parameter, for any positive c and r. */
struct curve curve_standardized(const struct curve *curve)
{
    struct curve standard = *curve;
    const double end_ratio = curve->weights[0] / curve->weights[curve->degree];
    double ratio = end_ratio;
    if (end_ratio != 1) {
        ratio = curve->degree == 3 ? cbrt(end_ratio) : sqrt(end_ratio);
    }
    double factor = ratio;
    for (int index = 1; index < curve->degree; index++) {
        standard.weights[index] = curve->weights[index] / curve->weights[0] * factor;
        factor *= ratio;
    }
    standard.weights[0] = standard.weights[curve->degree] = 1;
    return standard;
}

struct box curve_hull_box(const struct curve *curve)
{
    struct box box = BOX_EMPTY;
    for (int index = 0; index <= curve->degree; index++) {
        box = box_include(box, curve->points[index]);
    }
    return box;
}

/* Only parts whose control points stick out of the box so far can hold an extreme, and their
 * excess shrinks fourfold with each halving. */
static void grow_bounds(const struct curve *curve, double slack, int depth, struct box *bounds)
{
    if (depth == DEEPEST_MEASURING ||
        box_contains(box_widen(*bounds, slack), curve_hull_box(curve))) {
        return;
    }
    struct curve before;
    struct curve after;
    curve_split(curve, 0.5, &before, &after);
    *bounds = box_include(*bounds, after.points[0]);
    grow_bounds(&before, slack, depth + 1, bounds);
    grow_bounds(&after, slack, depth + 1, bounds);
}

/* The size of the coordinates, which sets the rounding error; NaN or infinite if any number is. */
static double magnitude(const struct curve *curve)
{
    double sum = 0;
    for (int index = 0; index <= curve->degree; index++) {
        sum += fabs(curve->points[index].x) + fabs(curve->points[index].y);
        sum += 0 * curve->weights[index];
    }
    return sum;
}

struct box curve_bounds(const struct curve *curve)
{
    const double slack = magnitude(curve) * BOUNDS_PRECISION;
    if (curve->degree == 1 || !isnormal(slack)) {
        return curve_hull_box(curve);
    }
    struct box bounds = box_include(box_include(BOX_EMPTY, curve->points[0]), curve_end(curve));
    grow_bounds(curve, slack, 0, &bounds);
    return bounds;
}

/* Distance from a segment is convex, so the curve's is at most the blend of its control points'.
 * The inner points' share of that blend is largest where the ends' is smallest. */
double curve_flatness(const struct curve *curve)
{
    double farthest_squared = 0;
    double inner_weight = 0;
    for (int index = 1; index < curve->degree; index++) {
        farthest_squared =
            greater(farthest_squared, segment_distance_squared(curve->points[0], curve_end(curve),
                                                               curve->points[index]));
        inner_weight = greater(inner_weight, curve->weights[index]);
    }
    inner_weight *= curve->degree == 3 ? 3 : 1;
    const double end_weight = lesser(curve->weights[0], curve->weights[curve->degree]);
    return sqrt(farthest_squared) * inner_weight / (inner_weight + end_weight);
}

static double polygon_length(const struct curve *curve)
{
    double length = 0;
    for (int index = 0; index < curve->degree; index++) {
        length += point_distance(curve->points[index], curve->points[index + 1]);
    }
    return length;
}

/* Five-point Gauss-Legendre quadrature of the speed. */
static double integrate_speed(const struct curve *curve)
{
    static const double offsets[] = {0.2692346550528415, 0.4530899229693320};
    static const double shares[] = {0.2393143352496832, 0.1184634425280945};
    double length = 64.0 / 225 * point_length(curve_derivative(curve, 0.5));
    for (int index = 0; index < 2; index++) {
        length += shares[index] * (point_length(curve_derivative(curve, 0.5 - offsets[index])) +
                                   point_length(curve_derivative(curve, 0.5 + offsets[index])));
    }
    return length;
}

static bool has_even_weights(const struct curve *standard)
{
    return fabs(standard->weights[1] - 1) < EVEN_WEIGHT_SPREAD &&
           fabs(standard->weights[standard->degree - 1] - 1) < EVEN_WEIGHT_SPREAD;
}

/* The length lies between the chord's and the control polygon's. Quadrature needs a smooth speed,
 * so it waits for parts that turn little and have even weights. */
static double measure(const struct curve *curve, double slack, int depth)
{
    const double chord = point_distance(curve->points[0], curve_end(curve));
    const double excess = polygon_length(curve) - chord;
    if (depth == DEEPEST_MEASURING || !(excess > slack)) {
        return chord;
    }
    const struct curve standard = curve_standardized(curve);
    if (depth > 0 && excess < GENTLE_EXCESS * chord && has_even_weights(&standard)) {
        return integrate_speed(&standard);
    }
    struct curve before;
    struct curve after;
    curve_split(&standard, 0.5, &before, &after);
    return measure(&before, slack, depth + 1) + measure(&after, slack, depth + 1);
}

double curve_length(const struct curve *curve)
{
    return measure(curve, magnitude(curve) * BOUNDS_PRECISION, 0);
}

struct flattening {
    double tolerance;
    curve_vertex_sink sink;
    void *user;
};

static bool flatten_part(const struct flattening *flattening, const struct curve *part, double from,
                         double to, int depth)
{
    if (depth == DEEPEST_FLATTENING || !(curve_flatness(part) > flattening->tolerance)) {
        return flattening->sink(curve_end(part), to, flattening->user);
    }
    struct curve before;
    struct curve after;
    curve_split(part, 0.5, &before, &after);
    const double middle = (from + to) / 2;
    return flatten_part(flattening, &before, from, middle, depth + 1) &&
           flatten_part(flattening, &after, middle, to, depth + 1);
}

bool curve_flatten(const struct curve *curve, double tolerance, curve_vertex_sink sink, void *user)
{
    const struct flattening flattening = {tolerance, sink, user};
    return flatten_part(&flattening, curve, 0, 1, 0);
}
