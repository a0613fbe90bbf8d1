/* Rounds of two steps. Given the time of each leg, the control points minimise the integral of the
 * squared acceleration, with a little of the squared speed, while each station stays in its disc.
 * Given the spline, pacing finds new times.
 *
 * The first step is a convex problem, solved by alternating directions (ADMM): a banded linear
 * system draws the stations towards targets, and the targets are moved by how far the stations
 * press beyond their discs. */
#include "motion/blend/smoothing.h"

#include "motion/blend/confining.h"

/* The pull of the targets matches the spline's stiffness over this many time scales. */
#define PULL_TIME_SCALES 1.1
/* Overshooting each correction converges faster. */
#define RELAXATION 1.7
/* Against the pull, the weight of speed, which shortens the spline at a tip. */
#define TENSION 0.08
/* Time is lost where the pen is slow, so acceleration there weighs more: this much at rest, and
 * half of it at this many rooms per time scale. */
#define WEIGHT_AT_REST 1.5
#define SLOW_SPEED 1.75
/* Shares of the room. The sweeps stop short of convergence, so the discs are a little small. */
#define FIRST_RADIUS 0.95
#define LATER_RADIUS 0.98

enum {
    ROUNDS = 3,
    SWEEPS = 5,
    LAST_SWEEPS = 10
};

/* Of a station and its leg. */
struct smoothing_row {
    double weight; /* of the leg's acceleration */

    /* The system, as L D L'. */
    double inverse_diagonal;
    double lower[2]; /* in the columns one and two before */
    struct point fixed_side;
    struct point partial;

    double pull;
    double share; /* of its own control point in the station's place; the rest is the last one's */
    double radius_mm;
    struct point allowed_mm;  /* a place in the disc */
    struct point pressure_mm; /* of the spline on the disc's edge */
};

static struct point add_scaled(struct point sum, double factor, struct point term)
{
    return point_add(sum, point_scale(term, factor));
}

/* Until it is factored, the diagonal is not inverted. */
static void add_acceleration(struct smoothing_row *row, double before, double after, double span)
{
    const double factors[3] = {before / span, -(before + after) / span, after / span};
    const double weight = row->weight * span;
    for (int one = 0; one < 3; one++) {
        struct smoothing_row *target = row + one - 1;
        target->inverse_diagonal += weight * factors[one] * factors[one];
        for (int other = 0; other < one; other++) {
            target->lower[one - other - 1] += weight * factors[one] * factors[other];
        }
    }
}

/* Adds the pull on the station where `row` begins, and the tension across it. `tangent_factor`
 * takes the difference of the two control points to the tangent there. */
static void add_station(struct smoothing_row *row, double span_before, double tangent_factor,
                        double time_scale_s)
{
    const double pull_s = PULL_TIME_SCALES * time_scale_s;
    const double pull = 1 / (pull_s * pull_s * pull_s * pull_s);
    const double tension = TENSION * pull * pull_s * pull_s * tangent_factor;
    const double share = span_before * tangent_factor / 2;
    row->share = share;
    row->pull = pull / tangent_factor;
    row->inverse_diagonal += row->pull * share * share + tension;
    row->lower[0] += row->pull * share * (1 - share) - tension;
    row[-1].inverse_diagonal += row->pull * (1 - share) * (1 - share) + tension;
}

/* There is a spare row before the first, and the last station's has no control point. */
static void assemble(const struct course *course, struct smoothing_row *rows, double time_scale_s)
{
    const struct station *stations = course->stations.items;
    const size_t legs = course->stations.count - 1;
    for (struct smoothing_row *row = rows - 1; row <= rows + legs; row++) {
        row->inverse_diagonal = row->lower[0] = row->lower[1] = 0;
        row->fixed_side = (struct point){0, 0};
    }
    double before = 0;
    for (size_t index = 0; index < legs; index++) {
        const double span = stations[index].span;
        double after = 0;
        if (index + 1 < legs) {
            after = 2 / (span + stations[index + 1].span);
            add_station(&rows[index + 1], span, after, time_scale_s);
        }
        add_acceleration(&rows[index], before, after, span);
        before = after;
    }
}

/* The first and last control points are the stroke's ends, so that the pen is at rest there. */
static void fix_ends(struct course *course, struct smoothing_row *rows)
{
    struct station *stations = course->stations.items;
    const size_t last = course->stations.count - 2;
    stations[0].control_mm = stations[0].true_mm;
    stations[last].control_mm = stations[last + 1].control_mm = stations[last + 1].true_mm;
    for (size_t away = 1; away <= 2; away++) {
        struct smoothing_row *early = &rows[away];
        struct smoothing_row *late = &rows[last - away];
        early->fixed_side =
            add_scaled(early->fixed_side, -early->lower[away - 1], stations[0].control_mm);
        late->fixed_side =
            add_scaled(late->fixed_side, -rows[last].lower[away - 1], stations[last].control_mm);
        early->lower[away - 1] = rows[last].lower[away - 1] = 0;
    }
}

static void factor(struct smoothing_row *rows, size_t last)
{
    rows[-1].inverse_diagonal = rows[0].inverse_diagonal = 0;
    rows[-1].partial = rows[0].partial = (struct point){0, 0};
    for (struct smoothing_row *row = rows + 1; row < rows + last; row++) {
        const double far = row->lower[1];
        const double near = row->lower[0] - far * row[-1].lower[0];
        row->lower[1] = far * row[-2].inverse_diagonal;
        row->lower[0] = near * row[-1].inverse_diagonal;
        row->inverse_diagonal =
            1 / (row->inverse_diagonal - near * row->lower[0] - far * row->lower[1]);
    }
}

static inline struct point pull_of(const struct smoothing_row *row)
{
    return point_scale(point_subtract(row->allowed_mm, row->pressure_mm), row->pull);
}

static void solve(struct course *course, struct smoothing_row *rows)
{
    const size_t last = course->stations.count - 2;
    struct point pull = pull_of(&rows[1]);
    struct point near = {0, 0};
    struct point far = {0, 0};
    for (struct smoothing_row *row = rows + 1; row < rows + last; row++) {
        struct point side = add_scaled(row->fixed_side, row->share, pull);
        pull = pull_of(row + 1);
        side = add_scaled(add_scaled(side, 1 - row[1].share, pull), -row->lower[1], far);
        far = near;
        near = add_scaled(side, -row->lower[0], near);
        row->partial = point_scale(near, row->inverse_diagonal);
    }
    near = far = (struct point){0, 0};
    for (size_t index = last - 1; index > 0; index--) {
        const struct point side = add_scaled(rows[index].partial, -rows[index + 2].lower[1], far);
        far = near;
        near = add_scaled(side, -rows[index + 1].lower[0], near);
        course->stations.items[index].control_mm = near;
    }
}

static void move_targets(const struct course *course, struct smoothing_row *rows,
                         struct box travel_mm)
{
    for (size_t index = 1; index + 1 < course->stations.count; index++) {
        const struct station *station = &course->stations.items[index];
        struct smoothing_row *row = &rows[index];
        const struct point place =
            point_between(station[-1].control_mm, station->control_mm, row->share);
        const struct point wanted = add_scaled(point_add(row->allowed_mm, row->pressure_mm),
                                               RELAXATION, point_subtract(place, row->allowed_mm));
        const struct point offset = point_subtract(wanted, station->true_mm);
        const double share = lesser(row->radius_mm / point_length(offset), 1);
        row->allowed_mm = point_within(add_scaled(station->true_mm, share, offset), travel_mm);
        row->pressure_mm = point_subtract(wanted, row->allowed_mm);
    }
}

/* A leg may bulge beyond its ends, which then have to make way. */
static void size_discs(const struct course *course, struct smoothing_row *rows, double room_mm)
{
    const struct station *stations = course->stations.items;
    struct point from = {0, 0};
    double last_radius_mm = room_mm;
    for (size_t index = 0; index + 1 < course->stations.count; index++) {
        const struct station *station = &stations[index];
        const struct point to = point_subtract(course_place(course, index + 1), station[1].true_mm);
        const double bulge_mm = leg_offset_bound(station, from, to) -
                                sqrt(greater(point_dot(from, from), point_dot(to, to)));
        const double radius_mm =
            greater(room_mm * LATER_RADIUS - station->doubt_mm - bulge_mm, room_mm / 2);
        rows[index].radius_mm = lesser(radius_mm, last_radius_mm);
        last_radius_mm = radius_mm;
        from = to;
    }
}

/* Makes the parameter the time again. */
static void adopt_pace(struct course *course, struct smoothing_row *rows,
                       const struct paced_leg *legs, const struct course_limits *limits)
{
    struct station *stations = course->stations.items;
    const double slow_mm_s = SLOW_SPEED * limits->room_mm / course_time_scale_s(limits);
    double entry_mm_s = 0;
    for (size_t index = 0; index + 1 < course->stations.count; index++) {
        const struct point to = legs[index + 1].tangent;
        const double exit_mm_s = sqrt(point_dot(to, to) * stations[index + 1].rate_squared);
        rows[index].weight = WEIGHT_AT_REST / (1 + (entry_mm_s + exit_mm_s) / (2 * slow_mm_s));
        stations[index].span = station_leg_duration_s(&stations[index]);
        entry_mm_s = exit_mm_s;
    }
}

static void shape_spline(struct course *course, struct smoothing_row *rows,
                         const struct course_limits *limits, int sweeps)
{
    assemble(course, rows, course_time_scale_s(limits));
    fix_ends(course, rows);
    factor(rows, course->stations.count - 2);
    for (int sweep = 0; sweep < sweeps; sweep++) {
        solve(course, rows);
        move_targets(course, rows, limits->travel_mm);
    }
}

bool smooth_course(struct course *course, const struct course_limits *limits,
                   struct smoothing *smoothing)
{
    if (!ARRAY_RESERVE(&smoothing->rows, course->stations.count + 1)) {
        return false;
    }
    struct smoothing_row *rows = smoothing->rows.items + 1;
    rows[-1] = (struct smoothing_row){0};
    for (size_t index = 0; index < course->stations.count; index++) {
        rows[index] = (struct smoothing_row){.weight = 1,
                                             .radius_mm = FIRST_RADIUS * limits->room_mm,
                                             .allowed_mm = course->stations.items[index].true_mm};
    }
    for (int round = 1; round < ROUNDS; round++) {
        shape_spline(course, rows, limits, SWEEPS);
        size_discs(course, rows, limits->room_mm);
        if (!pace_course(course, limits, &smoothing->pacing)) {
            return false;
        }
        adopt_pace(course, rows, smoothing->pacing.items, limits);
    }
    shape_spline(course, rows, limits, LAST_SWEEPS);
    return true;
}

void smoothing_free(struct smoothing *smoothing)
{
    ARRAY_FREE(&smoothing->rows);
    ARRAY_FREE(&smoothing->pacing);
}
