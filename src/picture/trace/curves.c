/* Each cubic has its ends and their directions given, and the lengths of its handles fitted by
 * least squares. Where it misses, the points are split. */
#include "picture/trace/curves.h"

#include "geom/smooth.h"
#include "picture/trace/corners.h"

/* Of the tolerance, or a long cubic would bow where the edge is straight. */
#define CURVE_SHARE 0.6
#define LEAST_TURN_RADIANS 0.55
#define SQUARE_TURN_RADIANS 1.3
#define SHARP_TURN_RADIANS 1.9

enum {
    POINTS_PER_ROUNDING = 4,
    REFITS = 4,
    RESTORINGS = 5,
    TANGENT_REACH = 3,
};

struct stretch {
    size_t first;
    size_t last;
    struct point start_direction; /* both point into the stretch */
    struct point end_direction;
};

struct cubic {
    struct point points[4];
};

static struct point on_paper(const struct curve_maker *maker, struct point at)
{
    const struct field *field = maker->field;
    return (struct point){clamp(at.x / (double)field->columns, 0, 1) * field->size_mm.x,
                          clamp(at.y / (double)field->rows, 0, 1) * field->size_mm.y};
}

static struct point cubic_at(const struct cubic *cubic, double t, struct point *velocity)
{
    const struct point *points = cubic->points;
    const struct point middle = point_between(points[1], points[2], t);
    const struct point early = point_between(point_between(points[0], points[1], t), middle, t);
    const struct point late = point_between(middle, point_between(points[2], points[3], t), t);
    *velocity = point_scale(point_subtract(late, early), 3);
    return point_between(early, late, t);
}

/* Returns the length of the stretch. */
static double spread_parameters(struct curve_maker *maker, const struct stretch *stretch)
{
    double *parameters = maker->parameters.items;
    parameters[stretch->first] = 0;
    for (size_t index = stretch->first + 1; index <= stretch->last; index++) {
        parameters[index] = parameters[index - 1] +
                            point_distance(maker->run.items[index - 1], maker->run.items[index]);
    }
    const double length = parameters[stretch->last];
    for (size_t index = stretch->first; length > 0 && index <= stretch->last; index++) {
        parameters[index] /= length;
    }
    return length;
}

static struct cubic fit_handles(const struct curve_maker *maker, const struct stretch *stretch,
                                double length)
{
    const struct point start = maker->run.items[stretch->first];
    const struct point end = maker->run.items[stretch->last];
    struct point squares = {0, 0};
    struct point wanted = {0, 0};
    double shared = 0;
    for (size_t index = stretch->first + 1; index < stretch->last; index++) {
        const double t = maker->parameters.items[index];
        const struct point first = point_scale(stretch->start_direction, 3 * t * (1 - t) * (1 - t));
        const struct point second = point_scale(stretch->end_direction, 3 * t * t * (1 - t));
        const struct point rest =
            point_subtract(maker->run.items[index], point_between(start, end, t * t * (3 - 2 * t)));
        squares =
            point_add(squares, (struct point){point_dot(first, first), point_dot(second, second)});
        wanted = point_add(wanted, (struct point){point_dot(first, rest), point_dot(second, rest)});
        shared += point_dot(first, second);
    }
    const double determinant = squares.x * squares.y - shared * shared;
    struct point handles = {length / 3, length / 3};
    if (determinant > 1e-9) {
        handles.x = clamp((wanted.x * squares.y - wanted.y * shared) / determinant, length / 12,
                          length * 0.75);
        handles.y = clamp((wanted.y * squares.x - wanted.x * shared) / determinant, length / 12,
                          length * 0.75);
    }
    return (struct cubic){{start,
                           point_add(start, point_scale(stretch->start_direction, handles.x)),
                           point_add(end, point_scale(stretch->end_direction, handles.y)), end}};
}

/* Also moves each parameter to where the cubic is nearest to its point. */
static double measure_miss(struct curve_maker *maker, const struct stretch *stretch,
                           const struct cubic *cubic, size_t *worst)
{
    double most = 0;
    for (size_t index = stretch->first + 1; index < stretch->last; index++) {
        double *t = &maker->parameters.items[index];
        struct point velocity;
        const struct point miss =
            point_subtract(maker->run.items[index], cubic_at(cubic, *t, &velocity));
        *t = clamp(*t + point_dot(miss, velocity) / greater(point_dot(velocity, velocity), 1e-9), 0,
                   1);
        const double squared =
            point_distance_squared(maker->run.items[index], cubic_at(cubic, *t, &velocity));
        *worst = squared > most ? index : *worst;
        most = greater(most, squared);
    }
    return sqrt(most);
}

static void fit_stretch(struct curve_maker *maker, struct stretch stretch, double tolerance)
{
    const struct point *points = maker->run.items;
    const double length = spread_parameters(maker, &stretch);
    size_t worst = stretch.first;
    for (int attempt = 0; attempt < REFITS; attempt++) {
        const struct cubic cubic = fit_handles(maker, &stretch, length);
        const double miss = measure_miss(maker, &stretch, &cubic, &worst);
        if (miss <= tolerance) {
            paths_cubic_to(maker->paths, on_paper(maker, cubic.points[1]),
                           on_paper(maker, cubic.points[2]), on_paper(maker, cubic.points[3]));
            return;
        }
        if (miss > 10 * tolerance) {
            break;
        }
    }
    /* Staying near the middle keeps the work from growing with the square of the length. */
    const size_t margin = (stretch.last - stretch.first + 3) / 4;
    const size_t split = (size_t)clamp((double)worst, (double)(stretch.first + margin),
                                       (double)(stretch.last - margin));
    const size_t reach = margin < TANGENT_REACH ? margin : TANGENT_REACH;
    const struct point onward =
        point_normalize(point_subtract(points[split + reach], points[split - reach]));
    fit_stretch(
        maker,
        (struct stretch){stretch.first, split, stretch.start_direction, point_scale(onward, -1)},
        tolerance);
    fit_stretch(maker, (struct stretch){split, stretch.last, onward, stretch.end_direction},
                tolerance);
}

static bool is_straight(const struct point *points, size_t count, double tolerance)
{
    for (size_t index = 1; index + 1 < count; index++) {
        if (segment_distance_squared(points[0], points[count - 1], points[index]) >
            tolerance * tolerance) {
            return false;
        }
    }
    return true;
}

/* Smoothing shrinks a bend, so what it took away is smoothed and added back. Where a point is still
 * further than `most_move` from its place, that was detail, and finer smoothing brings it back. */
static bool remove_ripple(struct point *points, size_t count, bool is_loop, double strength,
                          double most_move)
{
    struct point *given = calloc(2 * count, sizeof *given);
    if (given == NULL) {
        return false;
    }
    struct point *rest = given + count;
    memcpy(given, points, count * sizeof *given);
    bool is_done = smooth_points(points, count, is_loop, strength);
    for (int round = 0; is_done && round < RESTORINGS; round++) {
        for (size_t index = 0; index < count; index++) {
            rest[index] = point_subtract(given[index], points[index]);
            if (round > 0) {
                const double move = greater(point_length(rest[index]), most_move);
                rest[index] = point_scale(rest[index], 1.5 * (1 - most_move / move));
            }
        }
        is_done = smooth_points(rest, count, is_loop, strength);
        for (size_t index = 0; index < count; index++) {
            points[index] = point_add(points[index], rest[index]);
        }
        strength = greater(strength / 8, 1);
    }
    free(given);
    return is_done;
}

/* Of the points from `first` to `last`: from corner to corner, or all round a smooth loop. */
static bool add_run(struct curve_maker *maker, long first, long last, bool starts_stroke,
                    double strength, double tolerance)
{
    const size_t count = (size_t)(last - first) + 1;
    const bool is_loop = !point_chain_at(&maker->even, first)->is_corner;
    if (!ARRAY_RESERVE(&maker->run, count) || !ARRAY_RESERVE(&maker->parameters, count)) {
        return false;
    }
    struct point *points = maker->run.items;
    for (size_t index = 0; index < count; index++) {
        points[index] = point_chain_at(&maker->even, first + (long)index)->at;
    }
    const double wave = (double)count / (is_loop ? 20 : 8);
    if (count > 4 && !remove_ripple(points, count - is_loop, is_loop,
                                    lesser(strength, wave * wave * wave * wave), 0.7 * tolerance)) {
        return false;
    }
    points[count - 1] = is_loop ? points[0] : point_chain_at(&maker->even, last)->at;
    if (starts_stroke) {
        paths_move_to(maker->paths, on_paper(maker, points[0]));
    }
    if (!is_loop && is_straight(points, count, tolerance)) {
        paths_line_to(maker->paths, on_paper(maker, points[count - 1]));
        return true;
    }
    const size_t reach = count / 4 > TANGENT_REACH ? TANGENT_REACH : 1;
    const struct point after = points[reach];
    const struct point before = points[count - 1 - reach];
    fit_stretch(maker,
                (struct stretch){
                    0, count - 1,
                    point_normalize(point_subtract(after, is_loop ? before : points[0])),
                    point_normalize(point_subtract(before, is_loop ? after : points[count - 1]))},
                CURVE_SHARE * tolerance);
    return true;
}

static bool add_runs(struct curve_maker *maker, double strength, double tolerance)
{
    struct point_chain *chain = &maker->even;
    long start = 0;
    chain->items[0].is_corner = chain->items[0].is_corner || !chain->is_closed || chain->count < 3;
    while (start + 1 < (long)chain->count && !chain->items[start].is_corner) {
        start++;
    }
    if (chain->count == 1) {
        paths_move_to(maker->paths, on_paper(maker, chain->items[0].at));
        return true;
    }
    const long end = start + (long)chain->count - (chain->is_closed ? 0 : 1);
    for (long first = start, last = start + 1; last <= end; last++) {
        if (last == end || point_chain_at(chain, last)->is_corner) {
            if (!add_run(maker, first, last, first == start, strength, tolerance)) {
                return false;
            }
            first = last;
        }
    }
    if (chain->is_closed) {
        paths_close(maker->paths);
    }
    return true;
}

static bool resample(const struct point_chain *chain, double step, struct point_chain *even)
{
    if (!chain->failed) {
        point_chain_resample(chain, step, even);
    }
    return !chain->failed && !even->failed;
}

void curve_maker_add(struct curve_maker *maker, const struct point_chain *chain,
                     struct curve_rules rules)
{
    const double gap = rules.corner_gap;
    /* The sides of a sharp corner run into each other further from it. A blunt one that is lost in
     * noise shows from further away, and a square one between short sides only from close by. */
    const struct corner_rules kinds[] = {
        {POINTS_PER_ROUNDING * 3 / 2, SHARP_TURN_RADIANS, gap, rules.tolerance, rules.ink},
        {POINTS_PER_ROUNDING * 5 / 2, SHARP_TURN_RADIANS, gap, rules.tolerance, rules.ink},
        {POINTS_PER_ROUNDING, LEAST_TURN_RADIANS, gap, rules.tolerance, NULL},
        {POINTS_PER_ROUNDING * 2L, LEAST_TURN_RADIANS, gap, rules.tolerance, NULL},
        {POINTS_PER_ROUNDING / 2, SQUARE_TURN_RADIANS, gap / 2, rules.tolerance / 2, NULL}};
    const double step = rules.rounding / POINTS_PER_ROUNDING;
    const double wave = rules.ripple / step / M_PI;
    const bool is_even = resample(chain, step, &maker->sharp);
    for (size_t kind = 0; is_even && gap > 0 && kind < COUNT_OF(kinds); kind++) {
        corners_restore(&maker->sharp, kinds[kind]);
    }
    if (!is_even || !resample(&maker->sharp, step, &maker->even) ||
        !add_runs(maker, wave * wave * wave * wave, rules.tolerance)) {
        maker->paths->failed = true;
    }
}

void curve_maker_free(struct curve_maker *maker)
{
    ARRAY_FREE(&maker->even);
    ARRAY_FREE(&maker->sharp);
    ARRAY_FREE(&maker->run);
    ARRAY_FREE(&maker->parameters);
}
