#include "support/step_oracle.h"

#include <math.h>
#include <string.h>

#define POSITION_LIMIT 0.75
#define GAP_LIMIT 1.1
#define FARTHEST_MEASURED 1000
#define SAMPLING_ERROR 0.0005
#define MEASURING_PRECISION 0.0005

/* A position between two that touch is wasted if they are this close to all of its curve. The
 * contract excuses it at a tip, where the curve turns by 60 degrees within 2 steps of it. */
#define WASTE_RADIUS 0.8
#define TIP_COSINE 0.5
#define TIP_RADIUS 2
#define WASTE_WINDOW_STEPS 8
#define WASTE_SAMPLE_STEPS 0.02

struct polyline {
    ARRAY_OF(inkstep_point);
};

/* A place on the polyline. */
struct mark {
    size_t segment;
    double share;
};

int record_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    struct recording *recording = user;
    if (count == 0 || !ARRAY_RESERVE(recording, recording->count + count)) {
        abort();
    }
    memcpy(recording->items + recording->count, ticks, count);
    recording->count += count;
    return 0;
}

static inkstep_point mix(inkstep_point from, inkstep_point to, double share)
{
    return (inkstep_point){from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share};
}

static double apart(inkstep_point first, inkstep_point second)
{
    return sqrt((first.x - second.x) * (first.x - second.x) +
                (first.y - second.y) * (first.y - second.y));
}

static inkstep_point moved(inkstep_point position, inkstep_tick tick)
{
    return (inkstep_point){position.x + tick_move(tick, 0), position.y + tick_move(tick, 1)};
}

static inkstep_point rounded(inkstep_point point)
{
    return (inkstep_point){floor(point.x + 0.5), floor(point.y + 0.5)};
}

/* Comparing points of equal parameter also finds a needle that doubles back along itself. */
static void sample(const struct true_curve *curve, double from, double to, inkstep_point end,
                   struct polyline *line)
{
    const inkstep_point start = ARRAY_LAST(line);
    const double half = (from + to) / 2;
    const inkstep_point middle = curve->at(curve->shape, half);
    if (to - from > 1e-14 && (apart(middle, mix(start, end, 0.5)) > SAMPLING_ERROR ||
                              apart(curve->at(curve->shape, (from + half) / 2),
                                    mix(start, end, 0.25)) > SAMPLING_ERROR)) {
        sample(curve, from, half, middle, line);
        sample(curve, half, to, end, line);
    } else if (!ARRAY_PUSH(line, end)) {
        abort();
    }
}

static inkstep_point point_at(const struct polyline *line, struct mark mark)
{
    return mix(line->items[mark.segment], line->items[mark.segment + 1], mark.share);
}

/* The shares between which a segment's line is inside a disc; false if it never is. */
static bool cut_disc(const inkstep_point *ends, inkstep_point center, double radius,
                     double shares[2])
{
    const inkstep_point along = {ends[1].x - ends[0].x, ends[1].y - ends[0].y};
    const inkstep_point offset = {center.x - ends[0].x, center.y - ends[0].y};
    const double square = along.x * along.x + along.y * along.y;
    if (square == 0) {
        shares[0] = 0;
        shares[1] = 1;
        return apart(ends[0], center) <= radius;
    }
    const double side = along.x * offset.y - along.y * offset.x;
    const double room = radius * radius * square - side * side;
    if (room < 0) {
        return false;
    }
    const double foot = along.x * offset.x + along.y * offset.y;
    shares[0] = (foot - sqrt(room)) / square;
    shares[1] = (foot + sqrt(room)) / square;
    return true;
}

/* Moves the mark on to the first place within the radius. */
static bool enter_disc(const struct polyline *line, struct mark *mark, inkstep_point center,
                       double radius)
{
    for (; mark->segment + 1 < line->count; *mark = (struct mark){mark->segment + 1, 0}) {
        double shares[2];
        if (cut_disc(line->items + mark->segment, center, radius, shares) && shares[0] <= 1 &&
            shares[1] >= mark->share) {
            mark->share = shares[0] > mark->share ? shares[0] : mark->share;
            return true;
        }
    }
    return false;
}

/* Moves the mark on for as long as it stays within the radius. */
static void leave_disc(const struct polyline *line, struct mark *mark, inkstep_point center,
                       double radius)
{
    for (; mark->segment + 1 < line->count; *mark = (struct mark){mark->segment + 1, 0}) {
        double shares[2];
        if (!cut_disc(line->items + mark->segment, center, radius, shares) ||
            shares[0] > mark->share || shares[1] < mark->share) {
            return;
        }
        if (shares[1] < 1) {
            mark->share = shares[1];
            return;
        }
    }
}

/* Whether the curve passes each position in turn. Matching as early as possible never hurts. */
static bool passes_positions(const struct polyline *line, const struct recording *ticks,
                             double radius)
{
    struct mark mark = {0, 0};
    inkstep_point position = rounded(line->items[0]);
    for (size_t index = 0; enter_disc(line, &mark, position, radius); index++) {
        if (index == ticks->count) {
            return true;
        }
        position = moved(position, ticks->items[index]);
    }
    return false;
}

/* Whether discs around the positions cover the curve in turn. Round a tip, it may return to the
 * position before. */
static bool is_covered(const struct polyline *line, const struct recording *ticks, double radius)
{
    struct mark mark = {0, 0};
    inkstep_point position = rounded(line->items[0]);
    leave_disc(line, &mark, position, radius);
    for (size_t index = 0; index < ticks->count; index++) {
        const inkstep_point before = position;
        position = moved(position, ticks->items[index]);
        leave_disc(line, &mark, position, radius);
        if (mark.segment + 1 < line->count && apart(point_at(line, mark), before) < radius) {
            leave_disc(line, &mark, before, radius);
            leave_disc(line, &mark, position, radius);
        }
    }
    return mark.segment + 1 == line->count;
}

/* Raises *worst to the least radius at which a rule holds. False if that is above the limit. */
static bool measure(bool (*holds)(const struct polyline *, const struct recording *, double),
                    const struct polyline *line, const struct recording *ticks, double limit,
                    double *worst)
{
    if (*worst > 0 && holds(line, ticks, *worst)) {
        return true;
    }
    if (!holds(line, ticks, limit)) {
        return false;
    }
    double enough = limit;
    while (enough - *worst > MEASURING_PRECISION) {
        const double tried = (enough + *worst) / 2;
        *(holds(line, ticks, tried) ? &enough : worst) = tried;
    }
    *worst = enough;
    return true;
}

/* The steps that a motor needs to follow its rounded coordinate, with a doubtful turn counted. */
static double steps_needed(const struct polyline *line, int motor, double doubt)
{
    double steps = 0;
    double last = motor == 0 ? line->items[0].x : line->items[0].y;
    double at = floor(last + 0.5);
    double direction = 0;
    for (size_t index = 1; index < line->count; index++) {
        const double value = motor == 0 ? line->items[index].x : line->items[index].y;
        if (value == last) {
            continue;
        }
        if (copysign(1, value - last) != direction) {
            direction = copysign(1, value - last);
            const double turn = floor(last - direction * doubt + 0.5);
            steps += fabs(turn - at);
            at = turn;
        }
        last = value;
    }
    const double turn = floor(last + direction * doubt + 0.5);
    return steps + fabs(turn - at) + fabs(floor(last + 0.5) - turn);
}

/* Whether the middle one of three positions is at a tip, or some point of the curve needs it. */
static bool is_needed(const struct polyline *line, struct mark mark, const inkstep_point three[3],
                      double radius)
{
    inkstep_point heading = {0, 0};
    for (double walked = 0; walked < WASTE_WINDOW_STEPS && mark.segment + 1 < line->count;) {
        const inkstep_point at = point_at(line, mark);
        if (apart(at, three[1]) <= GAP_LIMIT && apart(at, three[0]) > radius &&
            apart(at, three[2]) > radius) {
            return true;
        }
        const inkstep_point *ends = line->items + mark.segment;
        const double length = apart(ends[0], ends[1]);
        if (length > 0 && apart(at, three[1]) <= TIP_RADIUS) {
            const inkstep_point now = {(ends[1].x - ends[0].x) / length,
                                       (ends[1].y - ends[0].y) / length};
            heading = heading.x == 0 && heading.y == 0 ? now : heading;
            if (heading.x * now.x + heading.y * now.y < TIP_COSINE) {
                return true;
            }
        }
        const double left = length * (1 - mark.share);
        walked += fmin(left, WASTE_SAMPLE_STEPS);
        mark = left > WASTE_SAMPLE_STEPS
                   ? (struct mark){mark.segment, mark.share + WASTE_SAMPLE_STEPS / length}
                   : (struct mark){mark.segment + 1, 0};
    }
    return false;
}

static bool has_spare_position(const struct polyline *line, const struct recording *ticks,
                               double slack)
{
    struct mark mark = {0, 0};
    inkstep_point three[3] = {[2] = rounded(line->items[0])};
    for (size_t index = 0; index < ticks->count; index++) {
        three[0] = three[1];
        three[1] = three[2];
        three[2] = moved(three[1], ticks->items[index]);
        if (index > 0 && enter_disc(line, &mark, three[0], POSITION_LIMIT) &&
            fabs(three[2].x - three[0].x) <= 1 && fabs(three[2].y - three[0].y) <= 1 &&
            !is_needed(line, mark, three, WASTE_RADIUS - slack)) {
            return true;
        }
    }
    return false;
}

static const char *judge_against(const struct polyline *line, const struct recording *ticks,
                                 double slack, struct worst_errors *worst)
{
    double steps[2] = {0, 0};
    inkstep_point position = rounded(line->items[0]);
    for (size_t index = 0; index < ticks->count; index++) {
        const inkstep_tick tick = ticks->items[index];
        if ((tick & 3) == 0 || (tick & ~0x33) != 0 || (tick >> 4 & ~tick) != 0) {
            return "a tick is malformed";
        }
        position = moved(position, tick);
        steps[0] += tick & 1;
        steps[1] += tick >> 1 & 1;
    }
    if (apart(position, rounded(ARRAY_LAST(line))) != 0) {
        return "the ticks miss the rounded end";
    }
    if (!measure(passes_positions, line, ticks, POSITION_LIMIT - SAMPLING_ERROR,
                 &worst->position)) {
        return "a position is off the curve or out of order";
    }
    if (!measure(is_covered, line, ticks, GAP_LIMIT - SAMPLING_ERROR, &worst->gap)) {
        return "a part of the curve is left out";
    }
    worst->curves_with_spare_position += has_spare_position(line, ticks, slack);
    const double doubt = 2 * SAMPLING_ERROR + slack;
    return steps[0] > steps_needed(line, 0, doubt) || steps[1] > steps_needed(line, 1, doubt)
               ? "a motor steps back and forth without need"
               : NULL;
}

static struct polyline polyline_of(const struct true_curve *curve)
{
    struct polyline line = {0};
    if (!ARRAY_PUSH(&line, curve->at(curve->shape, 0))) {
        abort();
    }
    const int parts = 7 * curve->pieces;
    for (int part = 1; part <= parts; part++) {
        const double to = (double)part / parts;
        sample(curve, (part - 1.0) / parts, to, curve->at(curve->shape, to), &line);
    }
    return line;
}

const char *judge_ticks(const struct true_curve *curve, const struct recording *ticks,
                        struct worst_errors *worst)
{
    struct polyline line = polyline_of(curve);
    const char *fault = judge_against(&line, ticks, curve->slack, worst);
    ARRAY_FREE(&line);
    return fault;
}

double worst_position_error(const struct true_curve *curve, const struct recording *ticks,
                            double so_far)
{
    struct polyline line = polyline_of(curve);
    const bool is_measured = measure(passes_positions, &line, ticks, FARTHEST_MEASURED, &so_far);
    ARRAY_FREE(&line);
    return is_measured ? so_far : HUGE_VAL;
}
