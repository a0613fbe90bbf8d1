#include "geom/spline.h"

#include "geom/band.h"

size_t spline_fewest_points(const struct spline *spline)
{
    if (spline->ends == SPLINE_OPEN) {
        return spline->is_through ? 4 : (size_t)spline->degree + 1;
    }
    return spline->ends == SPLINE_PERIODIC ? 3 : 2;
}

/* Every kind of end is the open one on a longer list: wrapped round, or with its ends mirrored. */
static struct point extended_point(const struct spline *spline, size_t count, size_t index)
{
    const struct point *points = spline->points;
    if (spline->ends != SPLINE_NATURAL) {
        return points[index % count];
    }
    const size_t added = (size_t)spline->degree - 2;
    if (index == 0) {
        return point_between(points[0], points[1], -1);
    }
    if (index == count - 1 + 2 * added) {
        return point_between(points[count - 1], points[count - 2], -1);
    }
    return points[index - added];
}

static struct curve uniform_span(const struct spline *spline, size_t count, size_t first)
{
    struct point hull[CURVE_MOST_POINTS] = {0};
    for (int index = 0; index <= spline->degree; index++) {
        hull[index] = extended_point(spline, count, first + (size_t)index);
    }
    struct curve span = {.degree = spline->degree, .weights = {1, 1, 1, 1}};
    if (spline->degree == 2) {
        span.points[0] = point_between(hull[0], hull[1], 0.5);
        span.points[1] = hull[1];
        span.points[2] = point_between(hull[1], hull[2], 0.5);
        return span;
    }
    span.points[1] = point_between(hull[1], hull[2], 1.0 / 3);
    span.points[2] = point_between(hull[2], hull[1], 1.0 / 3);
    span.points[0] = point_between(point_between(hull[1], hull[0], 1.0 / 3), span.points[1], 0.5);
    span.points[3] = point_between(span.points[2], point_between(hull[2], hull[3], 1.0 / 3), 0.5);
    return span;
}

static void add_from_controls(struct paths *paths, const struct spline *spline, size_t count)
{
    const bool is_natural = spline->ends == SPLINE_NATURAL;
    const struct point start =
        is_natural ? spline->points[0] : uniform_span(spline, count, 0).points[0];
    paths_move_to(paths, start);
    if (is_natural && count == 2) {
        paths_line_to(paths, spline->points[1]);
        return;
    }
    size_t span_count = count;
    if (spline->ends != SPLINE_PERIODIC) {
        span_count =
            is_natural ? count + (size_t)spline->degree - 4 : count - (size_t)spline->degree;
    }
    for (size_t first = 0; first < span_count; first++) {
        struct curve span = uniform_span(spline, count, first);
        if (first == span_count - 1 && spline->ends != SPLINE_OPEN) {
            span.points[span.degree] = is_natural ? spline->points[count - 1] : start;
        }
        paths_curve_to(paths, &span);
    }
}

/* The stretch of an interpolating spline from one point to the next. */
struct interval {
    size_t ends[2];
    struct point from;
    struct point to;
    double duration;
};

static struct interval interval_at(const struct spline *spline, size_t first)
{
    const size_t second = (first + 1) % spline->count;
    struct interval interval = {{first, second}, spline->points[first], spline->points[second], 1};
    if (spline->spacing != SPLINE_UNIFORM) {
        const struct point chord = point_subtract(interval.to, interval.from);
        const double distance = hypot(chord.x, chord.y);
        interval.duration = spline->spacing == SPLINE_CHORD ? distance : sqrt(distance);
    }
    return interval;
}

/* With the tangents m and n at its ends, the duration h and the mean velocity v, an interval's
 * second derivative at its start is in proportion to ((k + 1) v - k m - n) / h: k is 2 for a cubic,
 * and 3 for two parabolas that meet in the middle. Equating them across each point gives the
 * system. At a free end, a cubic's is zero, and the two parabolas are one: m + n = 2 v. */
static void solve_tangents(const struct spline *spline, size_t interval_count, struct band *band)
{
    const bool is_periodic = spline->ends == SPLINE_PERIODIC;
    const bool is_fixed[2] = {!is_periodic && point_length(spline->start_tangent) > 0,
                              !is_periodic && point_length(spline->end_tangent) > 0};
    const size_t outer[2] = {0, spline->count - 1};
    for (size_t first = 0; first < interval_count; first++) {
        const struct interval interval = interval_at(spline, first);
        const double rate = 1 / interval.duration;
        const struct point velocity = point_scale(point_subtract(interval.to, interval.from), rate);
        for (size_t side = 0; side < 2; side++) {
            const size_t row = interval.ends[side];
            const bool is_free = !is_periodic && row == outer[side] && interval_count > 1;
            const double k = spline->degree == 3 ? 2 : is_free ? 1 : 3;
            band_add(band, row, row, k * rate);
            band_add(band, row, interval.ends[1 - side], rate);
            band_add_right_side(band, row, point_scale(velocity, (k + 1) * rate));
        }
    }
    for (size_t side = 0; side < 2; side++) {
        if (is_fixed[side]) {
            band_fix(band, outer[side], side == 0 ? spline->start_tangent : spline->end_tangent);
        }
    }
    band_solve(band);
}

static void add_interval(struct paths *paths, int degree, const struct interval *interval,
                         const struct band *tangents)
{
    const double reach = interval->duration / (degree == 3 ? 3 : 4);
    const struct point first =
        point_add(interval->from, point_scale(band_solution(tangents, interval->ends[0]), reach));
    const struct point second = point_subtract(
        interval->to, point_scale(band_solution(tangents, interval->ends[1]), reach));
    if (degree == 3) {
        paths_cubic_to(paths, first, second, interval->to);
    } else {
        paths_quadratic_to(paths, first, point_between(first, second, 0.5));
        paths_quadratic_to(paths, second, interval->to);
    }
}

/* Draws between two of the points, of which no neighbours are equal. */
static void add_intervals(struct paths *paths, const struct spline *spline, size_t from, size_t to)
{
    paths_move_to(paths, spline->points[from]);
    if (spline->count == 1) {
        return;
    }
    struct band tangents;
    if (!band_create(&tangents, spline->count)) {
        paths->failed = true;
        return;
    }
    const size_t interval_count = spline->count - (spline->ends == SPLINE_PERIODIC ? 0 : 1);
    solve_tangents(spline, interval_count, &tangents);
    for (size_t first = from; first < to; first++) {
        const struct interval interval = interval_at(spline, first);
        add_interval(paths, spline->degree, &interval, &tangents);
    }
    band_free(&tangents);
}

/* A repeated point would make the curve loop to meet it twice, or take no time at all. */
static void add_through(struct paths *paths, const struct spline *spline, size_t count)
{
    struct point *points = calloc(count, sizeof *points);
    if (points == NULL) {
        paths->failed = true;
        return;
    }
    struct spline distinct = *spline;
    distinct.points = points;
    distinct.count = 0;
    for (size_t index = 0; index < count; index++) {
        if (index == 0 || !point_equal(spline->points[index], spline->points[index - 1])) {
            points[distinct.count++] = spline->points[index];
        }
    }
    size_t from = 0;
    size_t to = distinct.count - (spline->ends == SPLINE_PERIODIC ? 0 : 1);
    if (spline->ends == SPLINE_OPEN) {
        from += !point_equal(spline->points[0], spline->points[1]);
        to -= !point_equal(spline->points[count - 1], spline->points[count - 2]);
    }
    add_intervals(paths, &distinct, from, to);
    free(points);
}

void paths_add_spline(struct paths *paths, const struct spline *spline)
{
    size_t count = spline->count;
    while (spline->ends == SPLINE_PERIODIC && count > 1 &&
           point_equal(spline->points[count - 1], spline->points[0])) {
        count--;
    }
    if (spline->is_through) {
        add_through(paths, spline, count);
    } else {
        add_from_controls(paths, spline, count);
    }
}

/* The curve is at Q when the sum of B_k(t) w_k (P_k - Q) is zero. This is that sum with the
 * unknown inner points taken at the curve's start. */
static struct point shortfall(const struct curve *curve, const double *blend, struct point target)
{
    struct point sum = {0, 0};
    for (int index = 0; index <= curve->degree; index++) {
        const struct point known = index == curve->degree ? curve_end(curve) : curve->points[0];
        sum = point_add(
            sum, point_scale(point_subtract(target, known), blend[index] * curve->weights[index]));
    }
    return sum;
}

bool curve_pass_through(struct curve *curve)
{
    struct point pulls[2] = {0};
    if (curve->degree == 2) {
        pulls[0] = point_scale(shortfall(curve, (double[]){1, 2, 1, 0}, curve->points[1]), 0.5);
    } else if (curve->degree == 3) {
        const struct point early = shortfall(curve, (double[]){8, 12, 6, 1}, curve->points[1]);
        const struct point late = shortfall(curve, (double[]){1, 6, 12, 8}, curve->points[2]);
        pulls[0] = point_scale(point_subtract(point_scale(early, 2), late), 1.0 / 18);
        pulls[1] = point_scale(point_subtract(point_scale(late, 2), early), 1.0 / 18);
    }
    for (int index = 1; index < curve->degree; index++) {
        if (curve->weights[index] == 0) {
            return false;
        }
        curve->points[index] =
            point_add(curve->points[0], point_scale(pulls[index - 1], 1 / curve->weights[index]));
    }
    return true;
}
