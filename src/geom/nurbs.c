#include "geom/nurbs.h"

#include "geom/rational.h"

enum {
    MOST_POINTS = NURBS_HIGHEST_DEGREE + 1,
    DEEPEST_HALVING = 40,
};

/* Of the size of the control polygon: the default, and the least that doubles can confirm. */
#define DEFAULT_TOLERANCE 0x1p-25
#define FINEST_TOLERANCE 0x1p-36

const char *nurbs_fault_text(enum nurbs_fault fault)
{
    switch (fault) {
    case NURBS_FINE:
        break;
    case NURBS_BAD_DEGREE:
        return "the degree must be from 1 to 25";
    case NURBS_TOO_FEW_POINTS:
        return "there must be more points than the degree";
    case NURBS_BAD_KNOT_COUNT:
        return "the number of knots must be the number of points plus the degree plus 1";
    case NURBS_BAD_KNOT_ORDER:
        return "the knots must never fall, and must rise somewhere along the curve";
    case NURBS_NOT_FINITE:
        return "a number is too large";
    case NURBS_POLE:
        return "the weights send the curve to infinity";
    }
    return "no fault";
}

static double knot(const struct nurbs *nurbs, size_t index)
{
    if (nurbs->knots != NULL) {
        return nurbs->knots[index];
    }
    return clamp((double)index, nurbs->degree, (double)nurbs->count);
}

static double weight(const struct nurbs *nurbs, size_t index)
{
    return nurbs->weights != NULL ? nurbs->weights[index] : 1;
}

static enum nurbs_fault check(const struct nurbs *nurbs)
{
    if (nurbs->degree < 1 || nurbs->degree > NURBS_HIGHEST_DEGREE) {
        return NURBS_BAD_DEGREE;
    }
    const size_t degree = (size_t)nurbs->degree;
    if (nurbs->count <= degree) {
        return NURBS_TOO_FEW_POINTS;
    }
    if (nurbs->knots != NULL && nurbs->knot_count != nurbs->count + degree + 1) {
        return NURBS_BAD_KNOT_COUNT;
    }
    for (size_t index = 0; index < nurbs->count; index++) {
        const struct point scaled = point_scale(nurbs->points[index], weight(nurbs, index));
        if (!isfinite(point_dot(scaled, scaled) + point_length(nurbs->points[index]))) {
            return NURBS_NOT_FINITE;
        }
    }
    for (size_t index = 1; index <= nurbs->count + degree; index++) {
        if (!isfinite(knot(nurbs, index) - knot(nurbs, 0))) {
            return NURBS_NOT_FINITE;
        }
        if (knot(nurbs, index) < knot(nurbs, index - 1)) {
            return NURBS_BAD_KNOT_ORDER;
        }
    }
    return knot(nurbs, degree) < knot(nurbs, nurbs->count) ? NURBS_FINE : NURBS_BAD_KNOT_ORDER;
}

/* The Bezier points between the knots `first` and `first + 1`, relative to `origin`: each of the
 * two is inserted until it stands `degree` times (Graphics Gems IV, IV.2). */
static void extract_span(const struct nurbs *nurbs, size_t first, struct point origin,
                         struct weighted_point *points)
{
    const size_t degree = (size_t)nurbs->degree;
    const double start = knot(nurbs, first);
    const double end = knot(nurbs, first + 1);
    for (size_t index = 0; index <= degree; index++) {
        const size_t source = first - degree + index;
        points[index] =
            weighted_point_of(point_subtract(nurbs->points[source], origin), weight(nurbs, source));
    }
    for (size_t round = 1; round <= degree; round++) {
        for (size_t index = 0; index <= degree - round; index++) {
            const double low = knot(nurbs, first - degree + index + round);
            const double high = knot(nurbs, first + index + 1);
            points[index] =
                weighted_between(points[index], points[index + 1], (start - low) / (high - low));
        }
    }
    for (size_t round = 1; round <= degree; round++) {
        for (size_t index = degree; index >= round; index--) {
            const double high = knot(nurbs, first + index + 1 - round);
            points[index] =
                weighted_between(points[index - 1], points[index], (end - start) / (high - start));
        }
    }
}

struct conversion {
    struct paths *paths;
    int degree;
    struct point origin;
    double tolerance;
};

/* Where the cubic with the same ends and end derivatives has weights that are safely positive,
 * bounds its distance from the curve. Raised to the curve's degree, it differs by at most dX and dW
 * in any weighted point, and X / W - P = (dX - P dW) / W for each of its points P. */
static double cubic_error(const struct weighted_point *points, int degree,
                          const struct weighted_point cubic[4])
{
    struct weighted_point raised[MOST_POINTS];
    double radius = 0;
    const struct point start = weighted_point_place(points[0]);
    for (int index = 0; index < 4; index++) {
        if (!(cubic[index].weight > lesser(cubic[0].weight, cubic[3].weight) / 2)) {
            return HUGE_VAL;
        }
        raised[index] = cubic[index];
        radius = greater(radius, point_distance(weighted_point_place(cubic[index]), start));
    }
    for (int reached = 4; reached <= degree; reached++) {
        raised[reached] = raised[reached - 1];
        for (int index = reached - 1; index > 0; index--) {
            raised[index] =
                weighted_between(raised[index], raised[index - 1], (double)index / reached);
        }
    }
    double worst = 0;
    double lightest = HUGE_VAL;
    for (int index = 0; index <= degree; index++) {
        const double weight_gap = points[index].weight - raised[index].weight;
        const struct point gap = point_subtract(points[index].scaled, raised[index].scaled);
        worst = greater(worst, point_distance(gap, point_scale(start, weight_gap)) +
                                   radius * fabs(weight_gap));
        lightest = lesser(lightest, points[index].weight);
    }
    return lightest > 0 ? worst / lightest : HUGE_VAL;
}

static bool add_span(const struct conversion *conversion, struct weighted_point *points, int depth)
{
    const int degree = conversion->degree;
    if (degree <= 3) {
        return paths_weighted_to(conversion->paths, points, degree, conversion->origin);
    }
    if (!(points[0].weight > 0 && points[degree].weight > 0) || depth > DEEPEST_HALVING) {
        return false;
    }
    struct weighted_point cubic[4] = {
        points[0], weighted_between(points[0], points[1], degree / 3.0),
        weighted_between(points[degree], points[degree - 1], degree / 3.0), points[degree]};
    if (conversion->paths->failed || cubic_error(points, degree, cubic) <= conversion->tolerance) {
        return paths_weighted_to(conversion->paths, cubic, 3, conversion->origin);
    }
    struct weighted_point first_half[MOST_POINTS];
    rational_halve(points, degree, first_half);
    return add_span(conversion, first_half, depth + 1) && add_span(conversion, points, depth + 1);
}

/* Where a knot stands `degree` times, the curve passes through a control point. Taking that point
 * itself keeps it exact. */
static struct point span_end(const struct nurbs *nurbs, size_t knot_index, size_t point_index,
                             struct point computed)
{
    const bool is_at_point =
        knot(nurbs, point_index + 1) == knot(nurbs, knot_index) &&
        knot(nurbs, point_index + (size_t)nurbs->degree) == knot(nurbs, knot_index);
    return is_at_point ? nurbs->points[point_index] : computed;
}

static bool add_spans(const struct conversion *conversion, const struct nurbs *nurbs)
{
    struct paths *paths = conversion->paths;
    const size_t degree = (size_t)nurbs->degree;
    bool is_started = false;
    for (size_t first = degree; first < nurbs->count && !paths->failed; first++) {
        if (knot(nurbs, first) == knot(nurbs, first + 1)) {
            continue;
        }
        struct weighted_point points[MOST_POINTS];
        extract_span(nurbs, first, conversion->origin, points);
        if (points[0].weight == 0 || points[degree].weight == 0) {
            return false;
        }
        rational_face_up(points, nurbs->degree);
        const struct point start =
            span_end(nurbs, first, first - degree,
                     point_add(weighted_point_place(points[0]), conversion->origin));
        const struct point end =
            span_end(nurbs, first + 1, first,
                     point_add(weighted_point_place(points[degree]), conversion->origin));
        if (!is_started || (knot(nurbs, first - degree) == knot(nurbs, first) &&
                            !point_equal(start, ARRAY_LAST(&paths->nodes).at))) {
            paths_move_to(paths, start);
            is_started = true;
        }
        const size_t node_count = paths->nodes.count;
        if (!add_span(conversion, points, 0)) {
            return false;
        }
        if (paths->nodes.count > node_count) {
            ARRAY_LAST(&paths->nodes).at = end;
        }
    }
    return true;
}

/* A periodic curve ends where it starts, but by other sums. */
static void close_if_periodic(struct paths *paths, double size)
{
    const struct path path = paths_get(paths, paths->strokes.count - 1);
    if (point_distance(path_start(path), path_end(path)) <= size * FINEST_TOLERANCE) {
        ARRAY_LAST(&paths->nodes).at = path_start(path);
    }
}

enum nurbs_fault paths_add_nurbs(struct paths *paths, const struct nurbs *nurbs, double tolerance)
{
    const enum nurbs_fault fault = check(nurbs);
    if (fault != NURBS_FINE) {
        return fault;
    }
    struct box hull = BOX_EMPTY;
    for (size_t index = 0; index < nurbs->count; index++) {
        hull = box_include(hull, nurbs->points[index]);
    }
    const double size = greater(box_size(hull).x, box_size(hull).y);
    const struct conversion conversion = {
        paths, nurbs->degree, nurbs->points[0],
        tolerance > 0 ? greater(tolerance, size * FINEST_TOLERANCE) : size * DEFAULT_TOLERANCE};
    const size_t first_stroke = paths->strokes.count;
    if (!add_spans(&conversion, nurbs)) {
        paths_truncate(paths, first_stroke);
        return NURBS_POLE;
    }
    if (!paths->failed) {
        close_if_periodic(paths, size);
    }
    return NURBS_FINE;
}
