#include "picture/trace/corners.h"

/* On an arc, the sides turn as fast as the middle. At a corner they turn at most this share. */
#define MOST_SIDE_TURN 0.4
/* The gap grows with the tangent of half the turn, up to so many times that at a right angle. */
#define MOST_GAPS 3.5

enum {
    LONGEST_SIDE = 256
};

struct side {
    struct point middle;
    struct point direction; /* away from the corner */
    double stray;
};

/* The line of least squares through the points from `first` to `last`, in either order. */
static struct side fit_side(const struct point_chain *chain, long first, long last)
{
    const long step = last > first ? 1 : -1;
    const long count = (last - first) * step + 1;
    struct side side = {{0, 0}, {0, 0}, 0};
    for (long index = 0; index < count; index++) {
        const struct point at = point_chain_at(chain, first + index * step)->at;
        side.middle = point_add(side.middle, point_scale(at, 1 / (double)count));
        side.direction =
            point_add(side.direction, point_scale(at, (double)(2 * index + 1 - count)));
    }
    side.direction = point_normalize(side.direction);
    for (long index = 0; index < count; index++) {
        const struct point at = point_chain_at(chain, first + index * step)->at;
        side.stray =
            greater(side.stray, fabs(point_cross(side.direction, point_subtract(at, side.middle))));
    }
    return side;
}

/* A longer side gives a truer direction, as long as it is straight. Its far end may already be
 * turning into the next corner, and is left out. */
static struct side find_side(const struct point_chain *chain, long corner, long way,
                             struct corner_rules rules)
{
    const long first = corner + way * rules.rounding;
    long straight = rules.rounding;
    for (long length = 2 * rules.rounding; length <= LONGEST_SIDE; length += length / 2) {
        const long last = first + way * length;
        if (chain->is_closed ? 2 * length > (long)chain->count
                             : last < 0 || last >= (long)chain->count) {
            break;
        }
        if (fit_side(chain, first, last).stray > rules.tolerance) {
            break;
        }
        straight = length - rules.rounding;
    }
    return fit_side(chain, first, first + way * straight);
}

static struct point chord(const struct point_chain *chain, long from, long to)
{
    return point_subtract(point_chain_at(chain, to)->at, point_chain_at(chain, from)->at);
}

static double turn_between(struct point first, struct point second)
{
    return atan2(point_cross(first, second), point_dot(first, second));
}

/* Grows with the turn, and is greatest right at a corner. */
static double bend_at(const struct point_chain *chain, long index, long reach)
{
    return 1 - point_dot(point_normalize(chord(chain, index - reach, index)),
                         point_normalize(chord(chain, index, index + reach)));
}

static bool is_sharpest_nearby(const struct point_chain *chain, long index,
                               struct corner_rules rules)
{
    const long rounding = rules.rounding;
    const long reach = rounding + rounding / 2;
    const double bend = bend_at(chain, index, reach);
    if (bend < 1 - cos(rules.least_turn_radians / 2)) {
        return false;
    }
    for (long offset = -2 * rounding; offset <= 2 * rounding; offset++) {
        if (point_chain_at(chain, index + offset)->is_corner ||
            (labs(offset) <= rounding && bend_at(chain, index + offset, reach) > bend)) {
            return false;
        }
    }
    return true;
}

static bool has_straight_sides(const struct point_chain *chain, long index,
                               struct corner_rules rules)
{
    const long rounding = rules.rounding;
    const struct point before = chord(chain, index - 2 * rounding, index - rounding);
    const struct point after = chord(chain, index + rounding, index + 2 * rounding);
    const double turn = turn_between(before, after);
    const long half = rounding / 2;
    const long near = rounding;
    const long far = 2 * rounding + half;
    const long middle = (near + far) / 2;
    const double side_turns = turn_between(chord(chain, index - far, index - middle),
                                           chord(chain, index - middle, index - near)) +
                              turn_between(chord(chain, index + near, index + middle),
                                           chord(chain, index + middle, index + far));
    const double side_rate = side_turns / (double)(far - near);
    return fabs(turn) >= rules.least_turn_radians &&
           side_rate / (turn / (double)(3 * rounding)) <= MOST_SIDE_TURN;
}

/* Rounding only cuts a corner off. Points that lie beyond a side are some other shape. */
static bool bulges(const struct point_chain *chain, long index, long way, struct point corner,
                   const struct side *side, struct corner_rules rules)
{
    const struct point across =
        point_subtract(point_chain_at(chain, index - 2 * way * rules.rounding)->at, corner);
    const double inward = point_cross(side->direction, across) > 0 ? 1 : -1;
    for (long offset = 0; offset < rules.rounding; offset++) {
        const struct point at = point_chain_at(chain, index + way * offset)->at;
        if (inward * point_cross(side->direction, point_subtract(at, corner)) < -rules.tolerance) {
            return true;
        }
    }
    return false;
}

static bool find_corner(const struct point_chain *chain, long index, struct corner_rules rules,
                        struct point *corner)
{
    if (!is_sharpest_nearby(chain, index, rules) || !has_straight_sides(chain, index, rules)) {
        return false;
    }
    const struct side before = find_side(chain, index, -1, rules);
    const struct side after = find_side(chain, index, 1, rules);
    const double sine = point_cross(before.direction, after.direction);
    if (sine == 0 ||
        -point_dot(before.direction, after.direction) > cos(rules.least_turn_radians)) {
        return false;
    }
    const double along =
        point_cross(point_subtract(after.middle, before.middle), after.direction) / sine;
    *corner = point_add(before.middle, point_scale(before.direction, along));
    if (greater(before.stray, after.stray) > rules.tolerance ||
        bulges(chain, index, -1, *corner, &before, rules) ||
        bulges(chain, index, 1, *corner, &after, rules)) {
        return false;
    }
    if (rules.ink != NULL) {
        const double beyond = point_distance(*corner, point_chain_at(chain, index)->at);
        const struct point out = point_normalize(point_add(before.direction, after.direction));
        return beyond <= MOST_GAPS * 2 * rules.gap &&
               field_sample(rules.ink, point_subtract(*corner, point_scale(out, rules.gap / 3))) >
                   0;
    }
    double gap = HUGE_VAL;
    for (long link = index - 2; link < index + 2; link++) {
        gap = lesser(gap, segment_distance_squared(point_chain_at(chain, link)->at,
                                                   point_chain_at(chain, link + 1)->at, *corner));
    }
    const double half_turn_tangent =
        fabs(sine) / (1 - point_dot(before.direction, after.direction));
    return sqrt(gap) <= rules.gap * lesser(half_turn_tangent, MOST_GAPS);
}

void corners_restore(struct point_chain *chain, struct corner_rules rules)
{
    const long count = (long)chain->count;
    const long margin = chain->is_closed ? 0 : 2 * rules.rounding;
    for (long index = margin; count > 8 * rules.rounding - 2 * margin && index < count - margin;
         index++) {
        struct point corner;
        if (!find_corner(chain, index, rules, &corner)) {
            continue;
        }
        for (long offset = 1 - rules.rounding; offset < rules.rounding; offset++) {
            const long side = index + (offset < 0 ? -rules.rounding : rules.rounding);
            *point_chain_at(chain, index + offset) =
                (struct chain_point){point_between(corner, point_chain_at(chain, side)->at,
                                                   (double)labs(offset) / (double)rules.rounding),
                                     offset == 0};
        }
    }
}
