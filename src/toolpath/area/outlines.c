/* Only pieces that close nothing as they are get trimmed and chained again. Two shapes may well
 * share an edge, and each then needs its own copy of it. */
#include "toolpath/area/outlines.h"

#include "geom/box_tree.h"
#include "toolpath/area/chain.h"
#include "toolpath/shorten/coverage.h"

/* However far ends may be joined, lines that are further apart are meant to be two. */
#define LARGEST_OVERLAP_ERROR_MM 0.02

enum {
    MOST_MEETING_ENDS = 200
};

struct outliner {
    const struct paths *pieces;
    struct chain_rules rules;
    double error_mm;
    bool *is_open;
    struct paths contours;
};

static void add_stretch(struct paths *rest, const struct curve *curve, struct interval interval,
                        bool *is_drawing)
{
    if (interval.to <= interval.from) {
        return;
    }
    const struct curve part = interval.from > 0 || interval.to < 1
                                  ? curve_part(curve, interval.from, interval.to)
                                  : *curve;
    if (!*is_drawing) {
        paths_move_to(rest, part.points[0]);
    }
    paths_curve_to(rest, &part);
    *is_drawing = true;
}

/* Adds what no earlier stroke covers of one, and returns whether any of it is covered. */
static bool add_uncovered(const struct paths *ink, const struct coverage *coverage, size_t stroke,
                          struct paths *rest)
{
    const struct path path = paths_get(ink, stroke);
    const uint32_t *first = coverage->first + ink->strokes.items[stroke].first_node;
    rest->shape = ink->strokes.items[stroke].shape;
    if (path.count == 1) {
        paths_add_path(rest, path, false);
    }
    bool is_drawing = false;
    bool is_covered = false;
    struct curve curve;
    for (size_t node = 0, cursor = 0; path_next_curve(path, &cursor, &curve); node = cursor) {
        double from = 0;
        for (uint32_t next = first[node]; next != 0; next = coverage->stretches.items[next].next) {
            const struct interval covered = coverage->stretches.items[next].interval;
            add_stretch(rest, &curve, (struct interval){from, covered.from}, &is_drawing);
            from = covered.to;
            is_drawing = false;
            is_covered = true;
        }
        add_stretch(rest, &curve, (struct interval){from, 1}, &is_drawing);
    }
    return is_covered;
}

/* The closed contours, and then the open pieces, each with its number as its shape. */
static size_t list_ink(const struct outliner *outliner, struct paths *ink)
{
    for (size_t index = 0; index < outliner->contours.strokes.count; index++) {
        if (path_is_closed(paths_get(&outliner->contours, index))) {
            paths_add_path(ink, paths_get(&outliner->contours, index), false);
        }
    }
    const size_t closed_count = ink->strokes.count;
    for (size_t index = 0; index < outliner->pieces->strokes.count; index++) {
        if (outliner->is_open[index]) {
            ink->shape = (uint32_t)index;
            paths_add_path(ink, paths_get(outliner->pieces, index), false);
        }
    }
    return closed_count;
}

/* Adds the contours of the trimmed pieces. False without memory. */
static bool chain_again(struct outliner *outliner, const struct paths *rest, struct paths *contours)
{
    bool *is_open = calloc(rest->strokes.count + 1, sizeof *is_open);
    if (is_open == NULL) {
        return false;
    }
    chain_and_mark(rest, &outliner->rules, contours, is_open);
    for (size_t index = 0; index < outliner->pieces->strokes.count; index++) {
        outliner->is_open[index] = false;
    }
    for (size_t index = 0; index < rest->strokes.count; index++) {
        outliner->is_open[rest->strokes.items[index].shape] |= is_open[index];
    }
    free(is_open);
    return !contours->failed;
}

/* False without memory. */
static bool trim_overlaps(struct outliner *outliner)
{
    struct paths ink = {0};
    struct paths rest = {0};
    struct coverage coverage = {0};
    const size_t closed_count = list_ink(outliner, &ink);
    bool done = !ink.failed && (closed_count == ink.strokes.count ||
                                coverage_find(&coverage, &ink, outliner->error_mm));
    bool is_trimmed = false;
    for (size_t index = closed_count; done && index < ink.strokes.count; index++) {
        is_trimmed |= add_uncovered(&ink, &coverage, index, &rest);
    }
    if (is_trimmed) {
        paths_truncate(&ink, closed_count);
        paths_free(&outliner->contours);
        outliner->contours = ink;
        ink = (struct paths){0};
        done = chain_again(outliner, &rest, &outliner->contours);
    }
    coverage_free(&coverage);
    paths_free(&ink);
    paths_free(&rest);
    return done;
}

/* Whether the second lies along the first, wherever it starts and whichever way it runs. */
static bool is_repeated(const struct outliner *outliner, size_t first, size_t second, bool *failed)
{
    struct paths pair = {0};
    struct paths rest = {0};
    struct coverage coverage = {0};
    paths_add_path(&pair, paths_get(&outliner->contours, first), false);
    paths_add_path(&pair, paths_get(&outliner->contours, second), false);
    const bool is_found = !pair.failed && coverage_find(&coverage, &pair, outliner->error_mm);
    const bool repeats =
        is_found && add_uncovered(&pair, &coverage, 1, &rest) && rest.strokes.count == 0;
    *failed = *failed || !is_found || rest.failed;
    coverage_free(&coverage);
    paths_free(&pair);
    paths_free(&rest);
    return repeats;
}

static bool repeats_earlier(const struct outliner *outliner, const struct box_tree *corners,
                            const struct box *bounds, size_t index, bool *failed)
{
    /* More different loops with the same bounds are an ornament, and not a slip of the mouse. */
    enum {
        MOST_CANDIDATES = 8
    };
    const struct box corner = {bounds[index].min, bounds[index].min};
    size_t other = 0;
    size_t tried = 0;
    for (struct box_search search = box_tree_search(corners, box_widen(corner, outliner->error_mm));
         tried < MOST_CANDIDATES && box_search_next(&search, &other);) {
        if (other < index && path_is_closed(paths_get(&outliner->contours, other)) &&
            point_distance(bounds[other].max, bounds[index].max) <= outliner->error_mm) {
            tried++;
            if (is_repeated(outliner, other, index, failed)) {
                return true;
            }
        }
    }
    return false;
}

static void copy_without_repeats(const struct outliner *outliner, struct paths *contours)
{
    const size_t count = outliner->contours.strokes.count;
    struct box *bounds = calloc(2 * count + 1, sizeof *bounds);
    for (size_t index = 0; index < count && bounds != NULL; index++) {
        bounds[index] = path_bounds(paths_get(&outliner->contours, index));
        bounds[count + index] = (struct box){bounds[index].min, bounds[index].min};
    }
    struct box_tree corners = {0};
    bool failed = bounds == NULL || !box_tree_build(&corners, bounds + count, count);
    for (size_t index = 0; index < count && !failed; index++) {
        const struct path contour = paths_get(&outliner->contours, index);
        if (!path_is_closed(contour) ||
            !repeats_earlier(outliner, &corners, bounds, index, &failed)) {
            paths_add_path(contours, contour, false);
        }
    }
    contours->failed = contours->failed || failed;
    box_tree_free(&corners);
    free(bounds);
}

void outlines_find(const struct paths *pieces, double reach_mm, struct paths *contours,
                   bool *is_open)
{
    bool *own = is_open == NULL ? calloc(pieces->strokes.count + 1, sizeof *own) : NULL;
    struct outliner outliner = {
        .pieces = pieces,
        .rules = {reach_mm, .reverses_to_close = true, .reverses_to_extend = true,
                  .most_meeting = MOST_MEETING_ENDS},
        .error_mm = clamp(reach_mm, LEAST_REACH_MM, LARGEST_OVERLAP_ERROR_MM)};
    outliner.is_open = is_open != NULL ? is_open : own;
    if (outliner.is_open != NULL) {
        chain_and_mark(pieces, &outliner.rules, &outliner.contours, outliner.is_open);
    }
    if (outliner.is_open == NULL || outliner.contours.failed || !trim_overlaps(&outliner)) {
        contours->failed = true;
    } else {
        copy_without_repeats(&outliner, contours);
    }
    paths_free(&outliner.contours);
    free(own);
}
