/* The window is cut into boxes until the curve is simple in each. The crossings of every cut are
 * found once and handed to both sides, so neighbouring boxes cannot disagree. */
#include "geom/zero_set.h"

#include <float.h>

#include "geom/roots.h"

enum {
    MOST_CROSSINGS = 4 * POLYNOMIAL_HIGHEST_DEGREE,
    MOST_BOXES = 400000,
    MOST_ZOOMS = 4,
};

/* Not halves, and not alike: symmetric curves would pass through the corners of the boxes. */
#define CUT_SHARE_IN_X 0.48713590264
#define CUT_SHARE_IN_Y 0.51832746091

/* A slope counts as keeping its sign if it varies by less than this share of itself. */
#define STEADY_SHARE 0.8

/* Of the summed sizes of the terms. Rounding the coefficients can change F by a part of this, so
 * detail below it is not what the equation's author meant. */
#define NOISE_SHARE (256 * DBL_EPSILON)

/* Of the variation of F along a segment, and of the segment's half length. */
#define DOUBTFUL_SHARE 0x1p-44
#define ZOOM_SHARE 0x1p-8

struct search {
    struct zero_set *set;
    const struct polynomial *polynomial;
    double resolution;
    enum zero_set_outcome outcome;
};

/* A box, and the vertices on its sides. */
struct patch {
    struct box box;
    uint32_t vertices[MOST_CROSSINGS];
    int count;
    bool is_upper;
};

struct point zero_set_tangent(const struct polynomial *polynomial, struct point at)
{
    const struct polynomial local = polynomial_about(polynomial, at);
    const double length = hypot(local.terms[1][0], local.terms[0][1]);
    return length > 0 ? (struct point){local.terms[0][1] / length, -local.terms[1][0] / length}
                      : (struct point){0, 0};
}

struct crossings {
    struct point *points;
    int count;
};

/* Where F turns so close to zero that doubles cannot tell its sign, the stretch around the turn is
 * searched again from an origin of its own. */
static void find_crossings(const struct polynomial *polynomial, struct box segment, int zooms,
                           struct crossings *found)
{
    const bool is_upright = segment.min.x == segment.max.x;
    const struct point axis = {is_upright ? 0 : 1, is_upright ? 1 : 0};
    const struct point center = box_center(segment);
    const struct polynomial local = polynomial_about(polynomial, center);
    double powers[POLYNOMIAL_SIZE] = {local.terms[0][0]};
    double slopes[POLYNOMIAL_SIZE] = {0};
    for (int power = 1; power <= local.degree; power++) {
        powers[power] = is_upright ? local.terms[0][power] : local.terms[power][0];
        slopes[power - 1] = power * powers[power];
    }
    const double low = point_dot(point_subtract(segment.min, center), axis);
    const double high = point_dot(point_subtract(segment.max, center), axis);
    const double doubt = polynomial_variation(&local, point_scale(axis, high)) * DOUBTFUL_SHARE;
    double turns[POLYNOMIAL_HIGHEST_DEGREE];
    const int turn_count =
        zooms > 0 ? roots_between(slopes, local.degree - 1, low, high, turns) : 0;
    double done = low;
    for (int turn = 0; turn <= turn_count; turn++) {
        const bool is_last = turn == turn_count;
        if (!is_last && fabs(roots_evaluate(powers, local.degree, turns[turn])) > doubt) {
            continue;
        }
        const double from = is_last ? high : greater(done, turns[turn] - high * ZOOM_SHARE);
        double roots[POLYNOMIAL_HIGHEST_DEGREE];
        const int count = roots_between(powers, local.degree, done, from, roots);
        for (int index = 0; index < count && found->count < local.degree; index++) {
            found->points[found->count++] = point_add(center, point_scale(axis, roots[index]));
        }
        done = is_last ? high : lesser(high, turns[turn] + high * ZOOM_SHARE);
        const struct box zoomed = {point_add(center, point_scale(axis, from)),
                                   point_add(center, point_scale(axis, done))};
        if (!point_equal(zoomed.min, zoomed.max)) {
            find_crossings(polynomial, zoomed, zooms - 1, found);
        }
    }
}

int zero_set_crossings(const struct polynomial *polynomial, struct box segment,
                       struct point crossings[POLYNOMIAL_HIGHEST_DEGREE])
{
    struct crossings found = {crossings, 0};
    find_crossings(polynomial, segment, MOST_ZOOMS, &found);
    return found.count;
}

/* Adds the vertices on a segment to one patch, or to two. */
static void add_side(struct search *search, struct box segment, struct patch *patches, int count)
{
    struct point crossings[POLYNOMIAL_HIGHEST_DEGREE];
    const int crossing_count = zero_set_crossings(search->polynomial, segment, crossings);
    for (int index = 0; index < crossing_count; index++) {
        const struct zero_vertex vertex = {
            crossings[index], {ZERO_SET_NO_LINK, ZERO_SET_NO_LINK}, segment.min.x == segment.max.x};
        if (!ARRAY_PUSH(&search->set->vertices, vertex)) {
            search->outcome = ZERO_SET_NO_MEMORY;
            return;
        }
        for (struct patch *patch = patches; patch < patches + count; patch++) {
            patch->vertices[patch->count++] = (uint32_t)search->set->vertices.count - 1;
        }
    }
}

static struct zero_vertex *vertex_of(const struct search *search, const struct patch *patch,
                                     int index)
{
    return &search->set->vertices.items[patch->vertices[index]];
}

/* Links two of the patch's vertices, first < second, and takes them off its list. */
static void link_pair(struct search *search, struct patch *patch, int first, int second,
                      enum zero_link_kind kind)
{
    const struct zero_link link = {
        {patch->vertices[first], patch->vertices[second]}, kind, patch->is_upper, patch->box};
    if (ARRAY_PUSH(&search->set->links, link)) {
        for (int end = 0; end < 2; end++) {
            uint32_t *links = search->set->vertices.items[link.ends[end]].links;
            links[links[0] != ZERO_SET_NO_LINK] = (uint32_t)search->set->links.count - 1;
        }
    } else {
        search->outcome = ZERO_SET_NO_MEMORY;
    }
    patch->vertices[second] = patch->vertices[--patch->count];
    patch->vertices[first] = patch->vertices[--patch->count];
}

/* The arcs of a graph lie one after the other along its axis. */
static void link_graph(struct search *search, struct patch *patch, enum zero_link_kind kind)
{
    const struct point axis = {kind == ZERO_LINK_OVER_X, kind == ZERO_LINK_OVER_Y};
    for (int sorted = 1; sorted < patch->count; sorted++) {
        for (int place = sorted; place > 0; place--) {
            const struct point gap = point_subtract(vertex_of(search, patch, place)->at,
                                                    vertex_of(search, patch, place - 1)->at);
            if (point_dot(gap, axis) < 0) {
                const uint32_t lower = patch->vertices[place];
                patch->vertices[place] = patch->vertices[place - 1];
                patch->vertices[place - 1] = lower;
            }
        }
    }
    while (patch->count >= 2) {
        link_pair(search, patch, patch->count - 2, patch->count - 1, kind);
    }
}

static struct point inward_tangent(const struct search *search, const struct patch *patch,
                                   int index)
{
    const struct zero_vertex *vertex = vertex_of(search, patch, index);
    const struct point tangent = zero_set_tangent(search->polynomial, vertex->at);
    const struct point inward = point_subtract(box_center(patch->box), vertex->at);
    const double agreement = vertex->is_on_upright ? tangent.x * inward.x : tangent.y * inward.y;
    return point_scale(tangent, agreement < 0 ? -1 : 1);
}

/* The pen goes as straight on as it can. */
static void link_straightest(struct search *search, struct patch *patch)
{
    while (patch->count >= 2) {
        struct point tangents[MOST_CROSSINGS];
        int best[2] = {0, 1};
        double best_cosine = HUGE_VAL;
        for (int second = 0; second < patch->count && patch->count > 2; second++) {
            tangents[second] = inward_tangent(search, patch, second);
            for (int first = 0; first < second; first++) {
                if (point_dot(tangents[first], tangents[second]) < best_cosine) {
                    best_cosine = point_dot(tangents[first], tangents[second]);
                    best[0] = first;
                    best[1] = second;
                }
            }
        }
        link_pair(search, patch, best[0], best[1], ZERO_LINK_SINGULAR);
    }
}

/* Positive if the slope keeps its sign in the box. */
static double steadiness(struct polynomial slope, struct point reach)
{
    return fabs(slope.terms[0][0]) * STEADY_SHARE - polynomial_variation(&slope, reach);
}

/* Two branches that run side by side would need boxes as narrow as their gap. But if F is convex
 * across the box and negative all along a line through it, or the other way round, that line parts
 * two graphs. It is tried along the bottom of the valley. */
static bool link_side_by_side(struct search *search, struct patch *patch,
                              const struct polynomial *local, struct point reach)
{
    const bool is_over_x = fabs(local->terms[0][2]) >= fabs(local->terms[2][0]);
    const struct point along = {is_over_x, !is_over_x};
    const struct point across = {!is_over_x, is_over_x};
    const struct polynomial slope =
        (is_over_x ? polynomial_slope_in_y : polynomial_slope_in_x)(local);
    const struct polynomial bend =
        (is_over_x ? polynomial_slope_in_y : polynomial_slope_in_x)(&slope);
    if (patch->count == 0 || !(steadiness(bend, reach) > 0)) {
        return false;
    }
    const double offset = -slope.terms[0][0] / bend.terms[0][0];
    const double tilt = -local->terms[1][1] / bend.terms[0][0];
    const double length = point_dot(reach, along);
    const double height = greater(point_dot(reach, across), fabs(offset) + fabs(tilt) * length);
    const struct point wider = point_add(point_scale(along, length), point_scale(across, height));
    if (!(steadiness(bend, wider) > 0)) {
        return false;
    }
    const struct transform line = {point_add(along, point_scale(across, tilt)), across,
                                   point_add(box_center(patch->box), point_scale(across, offset))};
    const struct polynomial valley = polynomial_after(search->polynomial, &line);
    const double depth = bend.terms[0][0] > 0 ? -valley.terms[0][0] : valley.terms[0][0];
    if (!(depth > polynomial_variation(&valley, (struct point){length, 0}) +
                      polynomial_variation(local, wider) * DOUBTFUL_SHARE)) {
        return false;
    }
    struct patch sides[2] = {{.box = patch->box}, {.box = patch->box, .is_upper = true}};
    for (int index = 0; index < patch->count; index++) {
        const struct point at = point_subtract(vertex_of(search, patch, index)->at, line.origin);
        struct patch *side = &sides[point_dot(at, across) > tilt * point_dot(at, along)];
        side->vertices[side->count++] = patch->vertices[index];
    }
    if (sides[0].count % 2 != 0 || sides[1].count % 2 != 0) {
        return false;
    }
    link_graph(search, &sides[0], is_over_x ? ZERO_LINK_OVER_X : ZERO_LINK_OVER_Y);
    link_graph(search, &sides[1], is_over_x ? ZERO_LINK_OVER_X : ZERO_LINK_OVER_Y);
    return true;
}

/* Links the patch's vertices, unless it has to be cut first. */
static bool resolve(struct search *search, struct patch *patch)
{
    const struct point center = box_center(patch->box);
    const struct point reach = point_scale(box_size(patch->box), 0.5);
    const struct polynomial local = polynomial_about(search->polynomial, center);
    const double variation = polynomial_variation(&local, reach);
    if (patch->count == 0 && fabs(local.terms[0][0]) > variation) {
        return true;
    }
    const double over_x = steadiness(polynomial_slope_in_y(&local), reach);
    const double over_y = steadiness(polynomial_slope_in_x(&local), reach);
    if (greater(over_x, over_y) > 0 && patch->count % 2 == 0) {
        link_graph(search, patch, over_x > over_y ? ZERO_LINK_OVER_X : ZERO_LINK_OVER_Y);
        return true;
    }
    const double term_sizes =
        fabs(search->polynomial->terms[0][0]) +
        polynomial_variation(search->polynomial, (struct point){fabs(center.x), fabs(center.y)});
    if (2 * greater(reach.x, reach.y) <= search->resolution ||
        variation <= term_sizes * NOISE_SHARE) {
        link_straightest(search, patch);
        return true;
    }
    return link_side_by_side(search, patch, &local, reach);
}

static void explore(struct search *search, struct patch *patch)
{
    if (++search->set->box_count > MOST_BOXES) {
        search->outcome = ZERO_SET_INSEPARABLE;
    }
    if (search->outcome != ZERO_SET_FOUND || resolve(search, patch)) {
        return;
    }
    const struct point size = box_size(patch->box);
    const bool is_wide = size.x > size.y;
    struct box cut = patch->box;
    if (is_wide) {
        cut.min.x = cut.max.x = cut.min.x + size.x * CUT_SHARE_IN_X;
    } else {
        cut.min.y = cut.max.y = cut.min.y + size.y * CUT_SHARE_IN_Y;
    }
    struct patch halves[2] = {{.box = {patch->box.min, cut.max}},
                              {.box = {cut.min, patch->box.max}}};
    for (int index = 0; index < patch->count; index++) {
        const struct point at = vertex_of(search, patch, index)->at;
        struct patch *half = &halves[is_wide ? at.x >= cut.min.x : at.y >= cut.min.y];
        half->vertices[half->count++] = patch->vertices[index];
    }
    add_side(search, cut, halves, 2);
    explore(search, &halves[0]);
    explore(search, &halves[1]);
}

enum zero_set_outcome zero_set_find(struct zero_set *set, const struct polynomial *polynomial,
                                    struct box window, double resolution)
{
    struct search search = {set, polynomial, resolution, ZERO_SET_FOUND};
    struct patch patch = {.box = window};
    const struct point top_left = {window.min.x, window.max.y};
    const struct point bottom_right = {window.max.x, window.min.y};
    add_side(&search, (struct box){window.min, top_left}, &patch, 1);
    add_side(&search, (struct box){window.min, bottom_right}, &patch, 1);
    add_side(&search, (struct box){top_left, window.max}, &patch, 1);
    add_side(&search, (struct box){bottom_right, window.max}, &patch, 1);
    explore(&search, &patch);
    return search.outcome;
}

void zero_set_free(struct zero_set *set)
{
    ARRAY_FREE(&set->vertices);
    ARRAY_FREE(&set->links);
    set->box_count = 0;
}
