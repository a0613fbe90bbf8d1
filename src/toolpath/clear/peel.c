#include "toolpath/clear/peel.h"

#include "toolpath/area/ring.h"
#include "toolpath/clear/cleared.h"

/* Of the polygons' tolerance. */
#define SLACK_SHARE 0.25
/* Nearer to a right angle, the error of fitting a small circle adds much to the engagement. */
#define MOST_DEGREES 82
/* Of the pitch that concentric circles could have: a spiral also leans outwards. */
#define SPIRAL_SHARE 0.85
/* A circle is not cut if a cleared disc leaves it this share of a step to spare. */
#define SPARE_SHARE 0.05
/* A way back that is this much longer than the straight one takes as long as lifting the tool. */
#define LONGEST_DETOUR_MM 40

enum {
    HALVINGS = 30,
    MOST_CIRCLES = 100000
};

struct peeling {
    struct cutting *cutting;
    const struct peel_room *room;
    struct peel_route *route;
    double turn; /* 1 anticlockwise, or -1 */
    struct cleared cleared;
    size_t circle_count;
    struct disc base; /* the cleared disc from which the next circle is cut */
    struct point position;
    ARRAY(struct point) trail; /* a cleared way from the position into the base, if `has_trail` */
    bool has_trail;
};

static bool is_sound(const struct peeling *peeling)
{
    return peeling->circle_count <= MOST_CIRCLES &&
           cutting_require(peeling->cutting, !peeling->route->legs.failed) &&
           cutting_is_sound(peeling->cutting);
}

static void start_leg(struct peeling *peeling, enum leg_kind kind)
{
    paths_move_to(&peeling->route->legs, peeling->position);
    cutting_require(peeling->cutting, ARRAY_PUSH(&peeling->route->kinds, kind));
}

static void line_to(struct peeling *peeling, struct point to)
{
    paths_line_to(&peeling->route->legs, to);
    peeling->position = to;
}

/* From one unit spoke to another that is up to half a turn further, as two conics. */
static void turn_to(struct peeling *peeling, struct disc circle, struct point from, struct point to)
{
    const struct point middle =
        point_normalize(point_perpendicular(point_scale(point_subtract(from, to), peeling->turn)));
    const struct point spokes[] = {from, middle, to};
    for (size_t half = 0; half < 2 && !point_equal(from, to); half++) {
        const double cosine = point_dot(spokes[half], spokes[half + 1]);
        const struct point corner =
            point_scale(point_add(spokes[half], spokes[half + 1]), circle.radius / (1 + cosine));
        const struct curve curve = {
            2,
            {peeling->position, point_add(circle.center, corner),
             point_add(circle.center, point_scale(spokes[half + 1], circle.radius))},
            {1, sqrt((1 + cosine) / 2), 1, 1}};
        paths_curve_to(&peeling->route->legs, &curve);
        peeling->position = curve.points[2];
    }
}

static void note_cleared(struct peeling *peeling, struct disc disc)
{
    cutting_require(peeling->cutting, cleared_add(&peeling->cleared, disc));
    peeling->circle_count++;
    peeling->base = disc;
    peeling->trail.count = 0;
    peeling->has_trail = true;
}

/* Half circles about two alternating centres, and a whole turn at the full radius. */
static void spiral_out(struct peeling *peeling)
{
    const struct disc largest = peeling->room->largest;
    double earlier_mm = peeling->room->opened_mm;
    double radius_mm = earlier_mm;
    struct point spoke = {1, 0};
    peeling->position = point_add(largest.center, point_scale(spoke, radius_mm));
    for (int whole_halves = 0; whole_halves < 2 && is_sound(peeling); peeling->circle_count++) {
        const double pitch_mm =
            SPIRAL_SHARE * (cleared_next_radius(&peeling->cleared, earlier_mm) - earlier_mm);
        const double next_mm = lesser(radius_mm + pitch_mm / 2, largest.radius);
        const struct disc circle = {
            point_add(largest.center, point_scale(spoke, (radius_mm - next_mm) / 2)),
            (radius_mm + next_mm) / 2};
        start_leg(peeling, LEG_CUT);
        turn_to(peeling, circle, spoke, point_scale(spoke, -1));
        spoke = point_scale(spoke, -1);
        whole_halves += radius_mm == largest.radius;
        earlier_mm = radius_mm;
        radius_mm = next_mm;
    }
    note_cleared(peeling, largest);
}

/* Leaves out of the trail what a straight line can pass by, and returns its length. */
static double pull_trail_tight(struct peeling *peeling)
{
    struct point *points = peeling->trail.items;
    struct point from = peeling->position;
    double length_mm = 0;
    size_t kept = 0;
    for (size_t index = 0; index < peeling->trail.count; index++) {
        size_t stride = 1;
        while (index + stride < peeling->trail.count &&
               cleared_covers(&peeling->cleared, from, points[index + stride])) {
            index += stride;
            stride *= 2;
        }
        length_mm += point_distance(from, points[index]);
        from = points[kept++] = points[index];
    }
    peeling->trail.count = kept;
    return length_mm;
}

/* Goes through cleared space to where the base is nearest to a place, and starts a cut to it. */
static void start_cut_at(struct peeling *peeling, struct point start)
{
    const struct disc base = peeling->base;
    const double distance_mm = point_distance(base.center, start);
    const struct point edge = distance_mm > base.radius + peeling->cleared.slack_mm
                                  ? point_between(base.center, start, base.radius / distance_mm)
                                  : start;
    const bool is_in_base = peeling->has_trail && peeling->trail.count == 0;
    if (is_in_base || cleared_covers(&peeling->cleared, peeling->position, edge)) {
        start_leg(peeling, LEG_RETURN);
    } else if (peeling->has_trail &&
               cutting_require(peeling->cutting, ARRAY_PUSH(&peeling->trail, edge)) &&
               pull_trail_tight(peeling) <
                   point_distance(peeling->position, edge) + LONGEST_DETOUR_MM) {
        start_leg(peeling, LEG_RETURN);
        for (size_t index = 0; index < peeling->trail.count; index++) {
            line_to(peeling, peeling->trail.items[index]);
        }
    } else {
        peeling->position = base.center;
        start_leg(peeling, LEG_HOP);
    }
    line_to(peeling, edge);
    start_leg(peeling, LEG_CUT);
    line_to(peeling, start);
}

/* Only the arc that is outside the base has stock to cut. */
static void cut_circle(struct peeling *peeling, struct disc circle)
{
    const struct disc base = peeling->base;
    const double apart_mm = point_distance(base.center, circle.center);
    const struct point ahead = apart_mm > 0
                                   ? point_normalize(point_subtract(circle.center, base.center))
                                   : (struct point){1, 0};
    const double excess =
        base.radius * base.radius - circle.radius * circle.radius - apart_mm * apart_mm;
    const double cosine = apart_mm > 0 ? clamp(excess / (2 * apart_mm * circle.radius), -1, 1) : -1;
    const struct point along = point_scale(ahead, cosine);
    const struct point aside =
        point_scale(point_perpendicular(ahead), peeling->turn * sqrt(1 - cosine * cosine));
    const struct point first = point_subtract(along, aside);
    start_cut_at(peeling, point_add(circle.center, point_scale(first, circle.radius)));
    turn_to(peeling, circle, first, ahead);
    turn_to(peeling, circle, ahead, point_add(along, aside));
    note_cleared(peeling, circle);
}

static struct disc circle_of(const struct peeling *peeling, struct disc disc)
{
    return (struct disc){disc.center, disc.radius + peeling->room->least_radius_mm};
}

/* The overload is convex on the way from one circle to another. */
static struct disc last_within_limit(const struct peeling *peeling, struct disc from,
                                     struct disc to)
{
    for (int halving = 0; halving < HALVINGS; halving++) {
        const struct disc middle = disc_between(from, to, 0.5);
        *(cleared_overload(&peeling->cleared, middle, peeling->base) > 0 ? &to : &from) = middle;
    }
    return from;
}

/* Cuts circles until all of those on the way are within the limit of a cleared disc. */
static void advance(struct peeling *peeling, struct disc from, struct disc to)
{
    const struct cleared *cleared = &peeling->cleared;
    while (cleared_overload(cleared, to, peeling->base) > 0 && is_sound(peeling)) {
        from = last_within_limit(peeling, from, to);
        const struct disc base = peeling->base;
        cleared_find_best(cleared, from, &peeling->base);
        if (!point_equal(base.center, peeling->base.center)) {
            cutting_require(peeling->cutting, ARRAY_PUSH(&peeling->trail, from.center));
        }
        if (cleared_overload(cleared, from, peeling->base) >
            SPARE_SHARE * cleared_overload(cleared, from, from)) {
            cut_circle(peeling, from);
        }
    }
}

/* False if the loop touches nothing that is cleared yet. */
static bool follow_loop(struct peeling *peeling, const struct discs *loop)
{
    const size_t count = loop->count - 1;
    for (size_t start = 0; start < count; start++) {
        const struct disc first = circle_of(peeling, loop->items[start]);
        struct disc base = peeling->base;
        cleared_find_best(&peeling->cleared, first, &base);
        if (cleared_overload(&peeling->cleared, first, base) > 0) {
            continue;
        }
        peeling->has_trail = peeling->has_trail && point_equal(base.center, peeling->base.center);
        peeling->base = base;
        for (size_t step = start; step < start + count; step++) {
            const struct disc *disc = &loop->items[step % count];
            advance(peeling, circle_of(peeling, disc[0]), circle_of(peeling, disc[1]));
        }
        return true;
    }
    return count == 0;
}

/* These two return how many they could not reach, which only a fault in the medial axis causes. */
static size_t follow_loops(struct peeling *peeling, bool *is_done)
{
    const struct medial *medial = peeling->room->medial;
    size_t left = medial->loops.count;
    for (size_t before = left + 1; left > 0 && left < before && is_sound(peeling);) {
        before = left;
        for (size_t index = 0; index < medial->loops.count; index++) {
            if (!is_done[index] && follow_loop(peeling, &medial->loops.items[index])) {
                is_done[index] = true;
                left--;
            }
        }
    }
    return left;
}

/* Each starts where a cleared disc touches it, or else nearly does. */
static size_t follow_walls(struct peeling *peeling, bool *is_done)
{
    const struct paths *walls = peeling->room->walls;
    const struct discs *discs = &peeling->cleared.discs;
    struct ring_index index = {0};
    size_t left = walls->strokes.count;
    cutting_require(peeling->cutting, ring_index_build(&index, walls));
    for (double gap_mm = peeling->cutting->polygons.tolerance_mm;
         left > 0 && gap_mm < peeling->cutting->cut->tool_mm;) {
        for (size_t disc = discs->count; disc-- > 0 && left > 0 && is_sound(peeling);) {
            struct ring_place place;
            peeling->base = discs->items[disc];
            peeling->has_trail = false;
            while (ring_index_nearest(&index, peeling->base.center, peeling->base.radius + gap_mm,
                                      is_done, &place)) {
                start_cut_at(peeling, place.at);
                ring_go_round(walls, place, &peeling->route->legs);
                is_done[place.ring] = true;
                left--;
            }
        }
        gap_mm *= 2;
    }
    ring_index_free(&index);
    return left;
}

bool peel_find_route(struct cutting *cutting, const struct peel_room *room,
                     struct peel_route *route)
{
    const struct cut_settings *cut = cutting->cut;
    struct peeling peeling = {
        .cutting = cutting,
        .room = room,
        .route = route,
        .turn = cut->direction == DIRECTION_CLIMB ? 1 : -1,
        .cleared = {.tool_radius_mm = cut->tool_mm / 2,
                    .cosine =
                        transform_rotation(lesser(cut->engagement_degrees, MOST_DEGREES)).x_axis.x,
                    .slack_mm = SLACK_SHARE * cutting->polygons.tolerance_mm}};
    size_t left = 0;
    bool *is_done =
        calloc(room->medial->loops.count + room->walls->strokes.count + 1, sizeof *is_done);
    if (is_done == NULL) {
        return cutting_require(cutting, false);
    }
    spiral_out(&peeling);
    left += follow_loops(&peeling, is_done);
    left += follow_walls(&peeling, is_done + room->medial->loops.count);
    free(is_done);
    cleared_free(&peeling.cleared);
    ARRAY_FREE(&peeling.trail);
    if (peeling.circle_count > MOST_CIRCLES) {
        return FAIL(cutting->diagnostics,
                    "layer \"%.60s\": a pocket is over the limit of %d arcs; raise \"engagement\", "
                    "or use a tool that has more room",
                    cutting->layer->name, MOST_CIRCLES);
    }
    return is_sound(&peeling) &&
           (left == 0 ||
            FAIL(cutting->diagnostics,
                 "layer \"%.60s\": no way was found round an island; try another \"tolerance\"",
                 cutting->layer->name));
}

void peel_route_free(struct peel_route *route)
{
    paths_free(&route->legs);
    ARRAY_FREE(&route->kinds);
}
