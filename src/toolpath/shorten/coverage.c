/* Where two curves overlap, an end of one lies on the other. So each curve in turn looks for the
 * anchors that lie on it, and is compared with the curves that meet there. Unlike a search among
 * boxes, this is not slowed by long lines that cross or run side by side. */
#include "toolpath/shorten/coverage.h"

#include "toolpath/shorten/pieces.h"

enum {
    WHOLLY_COVERED = 1, /* the stretch that all such curves share */
    /* Searching is paid for from a credit, so that thousands of curves through one point take
     * linear time. Other drawings use a small part of it. */
    STARTING_CREDIT = 4000000,
    CREDIT_PER_CURVE = 300,
    COMPARISON_COST = 6,
    DEEPEST_SPLIT = 4,
};

/* A curve is searched in halves while its strip is wider than this. */
#define WIDEST_STRIP_MM 2.0

/* The error allowed is shared between the reach of the search and the slivers that rounding leaves
 * beside covered stretches. */
#define REACH_SHARE 0.25

/* What meets at an anchor. */
enum {
    HAS_CURVE_BEFORE = 1,
    HAS_CURVE_AFTER = 2,
};

struct finder {
    const struct paths *paths;
    struct coverage *coverage;
    double reach;
    double sliver;
    struct point_tree anchors; /* their owners are their nodes */
    uint8_t *links;            /* by node */
    uint32_t *compared_with;   /* by node: 1 + the last curve that found this one */
    int64_t credit;
    bool failed;
    /* The stretch last covered, and its curve. The next one is often just beyond it. */
    uint32_t recent;
    uint32_t recent_node;

    uint32_t current; /* the curve whose turn it is, from this node */
    uint32_t current_end;
    uint32_t current_id; /* of its first anchor, in the tree */
    ARRAY(uint32_t) candidates;
};

static struct curve curve_at(const struct paths *paths, uint32_t node)
{
    struct curve curve = {0};
    size_t cursor = node;
    (void)path_next_curve((struct path){paths->nodes.items, paths->nodes.count}, &cursor, &curve);
    return curve;
}

/* Adds an interval to a curve's list, which stays sorted and disjoint. */
static void cover(struct finder *finder, uint32_t node, struct interval interval)
{
    struct coverage *coverage = finder->coverage;
    if (!ARRAY_RESERVE(&coverage->stretches, coverage->stretches.count + 1)) {
        finder->failed = true;
        return;
    }
    struct covered *stretches = coverage->stretches.items;
    uint32_t *link = &coverage->first[node];
    if (finder->recent != 0 && finder->recent_node == node &&
        stretches[finder->recent].interval.to < interval.from) {
        link = &stretches[finder->recent].next;
    }
    for (; *link != 0 && stretches[*link].interval.to < interval.from; finder->credit--) {
        link = &stretches[*link].next;
    }
    uint32_t slot = 0;
    uint32_t next = *link;
    for (; next != 0 && stretches[next].interval.from <= interval.to; next = stretches[next].next) {
        interval.from = lesser(interval.from, stretches[next].interval.from);
        interval.to = greater(interval.to, stretches[next].interval.to);
        slot = next;
    }
    if (interval.from == 0 && interval.to == 1) {
        slot = WHOLLY_COVERED;
    } else if (slot == 0) {
        slot = (uint32_t)coverage->stretches.count++;
    }
    stretches[slot] = (struct covered){interval, next};
    *link = slot;
    finder->recent = slot;
    finder->recent_node = node;
    coverage->is_empty = false;
}

static struct covered stretch_or_end(const struct coverage *coverage, uint32_t index)
{
    return index != 0 ? coverage->stretches.items[index] : (struct covered){{1, 1}, 0};
}

/* Covers one curve with the uncovered parts of an earlier one. */
static void cover_with(struct finder *finder, uint32_t node, uint32_t ink_node)
{
    const struct curve curve = curve_at(finder->paths, node);
    const struct curve ink = curve_at(finder->paths, ink_node);
    uint32_t next = finder->coverage->first[ink_node];
    for (double from = 0; from < 1 && finder->credit > -CREDIT_PER_CURVE;) {
        const struct covered gap = stretch_or_end(finder->coverage, next);
        if (gap.interval.from > from) {
            const bool is_whole = from == 0 && gap.interval.from == 1;
            const struct curve part = is_whole ? ink : curve_part(&ink, from, gap.interval.from);
            struct interval overlaps[MOST_OVERLAPS];
            const size_t count = find_overlaps(&curve, &part, finder->reach, overlaps);
            for (size_t index = 0; index < count; index++) {
                cover(finder, node, overlaps[index]);
            }
            finder->credit -= from > 0 ? COMPARISON_COST : 0;
        }
        from = gap.interval.to;
        next = gap.next;
    }
}

/* Returns whether the curve has any ink left. */
static bool consider(struct finder *finder, uint32_t node)
{
    if (finder->coverage->first[node] == WHOLLY_COVERED) {
        return false;
    }
    if (node != finder->current && finder->compared_with[node] != finder->current + 1) {
        finder->compared_with[node] = finder->current + 1;
        finder->credit -= COMPARISON_COST;
        finder->failed = finder->failed || !ARRAY_PUSH(&finder->candidates, node);
    }
    return true;
}

static bool on_anchor(const struct tree_point *anchor, void *user)
{
    struct finder *finder = user;
    const uint32_t node = anchor->owner;
    const uint8_t links = finder->links[node];
    if (node == finder->current || node == finder->current_end || links == 0) {
        return true;
    }
    const bool before = (links & HAS_CURVE_BEFORE) != 0 &&
                        consider(finder, anchor_before(finder->paths->nodes.items, node));
    const bool after = (links & HAS_CURVE_AFTER) != 0 && consider(finder, node);
    if (!before && !after) {
        point_tree_remove(&finder->anchors, anchor->id);
    }
    return !finder->failed;
}

static bool search_along(struct finder *finder, const struct curve *curve, int depth)
{
    const struct strip strip = curve_strip(curve, finder->reach);
    if (depth == DEEPEST_SPLIT || 2 * strip.half_width <= WIDEST_STRIP_MM) {
        return point_tree_in_strip(&finder->anchors, &strip, finder->current_id, &finder->credit,
                                   on_anchor, finder);
    }
    struct curve before;
    struct curve after;
    curve_split(curve, 0.5, &before, &after);
    return search_along(finder, &before, depth + 1) && search_along(finder, &after, depth + 1);
}

static struct strip strip_around(struct point at, double reach)
{
    return (struct strip){.box = box_widen((struct box){at, at}, reach)};
}

static void find_candidates(struct finder *finder, const struct curve *curve)
{
    finder->candidates.count = 0;
    finder->credit = (finder->credit > 0 ? finder->credit : 0) + CREDIT_PER_CURVE;
    if (search_along(finder, curve, 0)) {
        return;
    }
    /* The credit has run out in a crowd. A plain copy can still be found at a quieter end. */
    for (int end = 0; end < 2; end++) {
        const struct strip strip =
            strip_around(end == 0 ? curve->points[0] : curve_end(curve), finder->reach);
        finder->credit = CREDIT_PER_CURVE / 3;
        (void)point_tree_in_strip(&finder->anchors, &strip, finder->current_id, &finder->credit,
                                  on_anchor, finder);
    }
    finder->credit = 0;
}

static void cover_slivers(struct finder *finder, const struct curve *curve)
{
    uint32_t next = finder->coverage->first[finder->current];
    for (double from = next == 0 ? 1 : 0; from < 1;) {
        const struct covered after = stretch_or_end(finder->coverage, next);
        const struct interval gap = {from, after.interval.from};
        if (gap.to > gap.from && interval_length(curve, gap) <= finder->sliver) {
            cover(finder, finder->current, gap);
        }
        from = after.interval.to;
        next = after.next;
    }
}

static void take_turn(struct finder *finder, const struct curve *curve)
{
    const uint32_t *first = finder->coverage->first;
    const uint32_t current = finder->current;
    find_candidates(finder, curve);
    const uint32_t *candidates = finder->candidates.items;
    for (size_t index = 0; index < finder->candidates.count; index++) {
        if (candidates[index] < current && first[current] != WHOLLY_COVERED) {
            cover_with(finder, current, candidates[index]);
        }
    }
    cover_slivers(finder, curve);
    for (size_t index = 0; index < finder->candidates.count; index++) {
        if (candidates[index] > current && first[current] != WHOLLY_COVERED) {
            cover_with(finder, candidates[index], current);
        }
    }
}

static bool on_dot(const struct tree_point *anchor, void *user)
{
    struct finder *finder = user;
    if (finder->links[anchor->owner] == 0 && anchor->owner > finder->current &&
        point_distance(anchor->at, finder->paths->nodes.items[finder->current].at) <=
            finder->reach) {
        cover(finder, anchor->owner, (struct interval){0, 1});
        point_tree_remove(&finder->anchors, anchor->id);
    }
    return !finder->failed;
}

static void search_stroke(struct finder *finder, size_t index)
{
    const uint32_t first_node = finder->paths->strokes.items[index].first_node;
    const struct path path = paths_get(finder->paths, index);
    finder->current = first_node;
    if (path.count == 1 && finder->coverage->first[first_node] == 0) {
        const struct strip strip = strip_around(path_start(path), finder->reach);
        finder->credit += CREDIT_PER_CURVE;
        (void)point_tree_in_strip(&finder->anchors, &strip, finder->current_id, &finder->credit,
                                  on_dot, finder);
    }
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        finder->current_end = first_node + (uint32_t)cursor;
        if (finder->coverage->first[finder->current] != WHOLLY_COVERED) {
            take_turn(finder, &curve);
        }
        finder->current = finder->current_end;
        finder->current_id++;
    }
    finder->current_id++;
}

static bool index_anchors(struct finder *finder)
{
    const struct paths *paths = finder->paths;
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const struct stroke *stroke = &paths->strokes.items[index];
        const uint32_t last = stroke->first_node + stroke->node_count - 1;
        for (uint32_t node = stroke->first_node; node <= last; node++) {
            finder->links[node] = (uint8_t)((node > stroke->first_node ? HAS_CURVE_BEFORE : 0) |
                                            (node < last ? HAS_CURVE_AFTER : 0));
            if (node_is_anchor(&paths->nodes.items[node]) &&
                !point_tree_add(&finder->anchors, paths->nodes.items[node].at, node, KIND_ANY)) {
                return false;
            }
        }
    }
    return point_tree_build(&finder->anchors);
}

bool coverage_find(struct coverage *coverage, const struct paths *paths, double error_mm)
{
    const size_t node_count = paths->nodes.count;
    const struct covered whole = {{0, 1}, 0};
    *coverage = (struct coverage){calloc(node_count, sizeof(uint32_t)), .is_empty = true};
    struct finder finder = {
        .paths = paths,
        .coverage = coverage,
        .reach = REACH_SHARE * error_mm,
        .sliver = (1 - REACH_SHARE) * error_mm,
        .links = calloc(node_count, sizeof(uint8_t)),
        .compared_with = calloc(node_count, sizeof(uint32_t)),
        .credit = STARTING_CREDIT + (int64_t)node_count * 2 * COMPARISON_COST,
    };
    finder.failed = coverage->first == NULL || finder.links == NULL ||
                    finder.compared_with == NULL || !ARRAY_PUSH(&coverage->stretches, whole) ||
                    !ARRAY_PUSH(&coverage->stretches, whole) || !index_anchors(&finder);
    for (size_t index = 0; index < paths->strokes.count && !finder.failed; index++) {
        search_stroke(&finder, index);
    }
    point_tree_free(&finder.anchors);
    ARRAY_FREE(&finder.candidates);
    free(finder.links);
    free(finder.compared_with);
    return !finder.failed;
}

void coverage_free(struct coverage *coverage)
{
    free(coverage->first);
    coverage->first = NULL;
    ARRAY_FREE(&coverage->stretches);
}
