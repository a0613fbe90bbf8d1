/* With x the squared rate of the parameter, the pen's acceleration is p'' x + p' x' / 2. Along a
 * leg both p' and x are linear, so the acceleration is too, and is greatest at an end. The pairs of
 * x at the two ends that keep it within the limit form a convex set that holds zero.
 *
 * Each leg picks a ray in that set, and caps both x where the ray leaves it. A backward pass then
 * limits how far x may fall below the ray, and a forward pass how far it may rise above. By
 * convexity, whatever comes out lies in the set. Nothing divides by the speed, so a cusp needs no
 * special care. */
#include "motion/blend/pacing.h"

/* Bounds the rate where the spline stands still. */
#define LARGEST_RATE_SQUARED 100.0

/* The accelerations at a leg's start and end are by_first[i] x0 + by_second[i] x1. */
struct leg_load {
    struct point by_first[2];
    struct point by_second[2];
};

struct rate_pair {
    double first;
    double second;
};

static inline struct leg_load load_of(const struct paced_leg *leg, double span)
{
    const struct point from = point_scale(leg->tangent, 0.5 / span);
    const struct point to = point_scale(leg[1].tangent, 0.5 / span);
    const struct point bend = point_scale(point_subtract(to, from), 2);
    return (struct leg_load){{point_subtract(bend, from), point_scale(to, -1)},
                             {from, point_add(bend, to)}};
}

/* The largest multiple of `ray` that the limit on acceleration allows. */
static inline struct rate_pair follow_ray(const struct leg_load *load, struct rate_pair ray,
                                          double limit_mm_s2)
{
    double load_squared = 0;
    for (int end = 0; end < 2; end++) {
        const struct point sum = point_add(point_scale(load->by_first[end], ray.first),
                                           point_scale(load->by_second[end], ray.second));
        load_squared = greater(load_squared, point_dot(sum, sum));
    }
    const double scale = lesser(limit_mm_s2 / sqrt(load_squared),
                                LARGEST_RATE_SQUARED / greater(ray.first, ray.second));
    return (struct rate_pair){scale * ray.first, scale * ray.second};
}

static inline struct rate_pair lesser_rates(struct rate_pair one, struct rate_pair other)
{
    return (struct rate_pair){lesser(one.first, other.first), lesser(one.second, other.second)};
}

/* The squared speed is at most a product of two linear terms, which can peak within the leg. */
static struct rate_pair hold_speed_within(struct rate_pair rates, struct rate_pair squares,
                                          double top_squared)
{
    const double rate_rise = rates.second - rates.first;
    const double square_rise = squares.second - squares.first;
    const double slope = rates.first * square_rise + squares.first * rate_rise;
    const double curve = -rate_rise * square_rise;
    if (!(slope > 0 && slope < 2 * curve)) {
        return rates;
    }
    const double share =
        lesser(top_squared / (rates.first * squares.first + slope * slope / (4 * curve)), 1);
    return (struct rate_pair){rates.first * share, rates.second * share};
}

/* A steady rate suits a leg whose parameter is already right, and a steady speed most others.
 * Returns the caps, and sets the slope of their ray. */
static struct rate_pair caps_of(struct paced_leg *leg, const struct leg_load *load,
                                const struct course_limits *limits)
{
    const struct rate_pair squares = {point_dot(leg->tangent, leg->tangent),
                                      point_dot(leg[1].tangent, leg[1].tangent)};
    const double top_squared = limits->speed_mm_s * limits->speed_mm_s;
    const struct rate_pair tops = {top_squared / squares.first, top_squared / squares.second};
    struct rate_pair caps =
        lesser_rates(tops, follow_ray(load, (struct rate_pair){1, 1}, limits->acceleration_mm_s2));
    leg->ray_slope = 1;
    if (squares.first > 0 && squares.second > 0) {
        const struct rate_pair other =
            lesser_rates(tops, follow_ray(load, tops, limits->acceleration_mm_s2));
        if (other.first * other.second > caps.first * caps.second) {
            caps = other;
            leg->ray_slope = tops.second / tops.first;
        }
    }
    return hold_speed_within(caps, squares, top_squared);
}

/* The most, up to `wanted`, that one end's rate can be when the other's is `known`. */
static inline double most_beside(const struct point by_known[2], double known,
                                 const struct point by_wanted[2], double wanted, double limit_mm_s2)
{
    for (int end = 0; end < 2; end++) {
        const struct point fixed = point_scale(by_known[end], known);
        const struct point sum = point_add(fixed, point_scale(by_wanted[end], wanted));
        const double square = point_dot(by_wanted[end], by_wanted[end]);
        if (point_dot(sum, sum) > limit_mm_s2 * limit_mm_s2 && square > 0) {
            const double aside = point_cross(fixed, by_wanted[end]);
            const double spare = greater(limit_mm_s2 * limit_mm_s2 * square - aside * aside, 0);
            wanted = lesser(wanted, (sqrt(spare) - point_dot(fixed, by_wanted[end])) / square);
        }
    }
    return wanted;
}

static void pace_backwards(struct course *course, const struct course_limits *limits,
                           struct paced_leg *legs)
{
    struct station *stations = course->stations.items;
    for (size_t index = course->stations.count - 1; index-- > 0;) {
        const double exit = stations[index + 1].rate_squared;
        double *entry = &stations[index].rate_squared;
        if (*entry * legs[index].ray_slope > exit) {
            const struct leg_load load = load_of(&legs[index], stations[index].span);
            *entry = most_beside(load.by_second, exit, load.by_first, *entry,
                                 limits->acceleration_mm_s2);
        }
    }
}

static void pace_forwards(struct course *course, const struct course_limits *limits,
                          struct paced_leg *legs)
{
    struct station *stations = course->stations.items;
    for (size_t index = 0; index + 1 < course->stations.count; index++) {
        const double entry = stations[index].rate_squared;
        double *exit = &stations[index + 1].rate_squared;
        if (*exit > entry * legs[index].ray_slope) {
            const struct leg_load load = load_of(&legs[index], stations[index].span);
            *exit = most_beside(load.by_first, entry, load.by_second, *exit,
                                limits->acceleration_mm_s2);
        }
    }
}

bool pace_course(struct course *course, const struct course_limits *limits, struct pacing *pacing)
{
    struct station *stations = course->stations.items;
    const size_t count = course->stations.count;
    if (!ARRAY_RESERVE(pacing, count)) {
        return false;
    }
    struct paced_leg *legs = pacing->items;
    legs[0].tangent = course_tangent(course, 0);
    stations[0].rate_squared = HUGE_VAL;
    for (size_t index = 0; index + 1 < count; index++) {
        legs[index + 1].tangent = course_tangent(course, index + 1);
        const struct leg_load load = load_of(&legs[index], stations[index].span);
        const struct rate_pair caps = caps_of(&legs[index], &load, limits);
        stations[index].rate_squared = lesser(stations[index].rate_squared, caps.first);
        stations[index + 1].rate_squared = caps.second;
    }
    pace_backwards(course, limits, legs);
    pace_forwards(course, limits, legs);
    return true;
}
