#include "toolpath/cut/gaps.h"

#include "toolpath/area/chain.h"
#include "toolpath/area/ring.h"
#include "toolpath/cut/nest.h"

#define WIDEST_GAP_MM 1.05
#define SAME_LINE_MM 1e-6

/* Two neighbouring lines of a hatch or a hinge close up too, but enclose next to nothing. */
static void close_gaps(const struct paths *contours, struct paths *outlines)
{
    struct paths open = {0};
    struct paths chains = {0};
    for (size_t index = 0; index < contours->strokes.count; index++) {
        const struct path contour = paths_get(contours, index);
        if (!path_is_closed(contour) && path_length(contour) > WIDEST_GAP_MM) {
            paths_add_path(&open, contour, false);
        }
    }
    const struct chain_rules rules = {.reach_mm = WIDEST_GAP_MM, .reverses_to_close = true};
    chain_pieces(&open, &rules, &chains);
    for (size_t index = 0; index < chains.strokes.count; index++) {
        const struct path chain = paths_get(&chains, index);
        if (path_is_closed(chain) &&
            2 * fabs(contour_area(chain)) > WIDEST_GAP_MM * path_length(chain)) {
            paths_add_path(outlines, chain, false);
        }
    }
    outlines->failed = outlines->failed || chains.failed;
    paths_free(&open);
    paths_free(&chains);
}

/* The depths of the outlines follow those of the contours. */
static void rank_pieces(const struct paths *contours, const struct ring_index *outlines,
                        struct loose_nesting *nesting)
{
    for (size_t index = 0; index < contours->strokes.count; index++) {
        const struct path contour = paths_get(contours, index);
        struct ring_place place;
        if (contour.count > 1 && !path_is_closed(contour) &&
            ring_index_nearest(outlines,
                               point_between(contour.nodes[0].at, contour.nodes[1].at, 0.5),
                               SAME_LINE_MM, NULL, &place)) {
            nesting->depths[index] = nesting->depths[contours->strokes.count + place.ring];
            nesting->is_nearly_closed[index] = true;
        }
    }
}

bool nest_across_gaps(struct cutting *cutting, const struct paths *contours,
                      struct loose_nesting *nesting)
{
    struct paths outlines = {0};
    struct paths all = {0};
    struct ring_index index = {0};
    close_gaps(contours, &outlines);
    const struct paths *sources[] = {contours, &outlines};
    for (size_t source = 0; source < COUNT_OF(sources); source++) {
        for (size_t stroke = 0; stroke < sources[source]->strokes.count; stroke++) {
            paths_add_path(&all, paths_get(sources[source], stroke), false);
        }
    }
    const bool is_whole = !contours->failed && !outlines.failed && !all.failed;
    *nesting = (struct loose_nesting){is_whole ? nest_depths(cutting, &all) : NULL,
                                      calloc(contours->strokes.count + 1, sizeof(bool))};
    const bool done = nesting->depths != NULL && nesting->is_nearly_closed != NULL &&
                      ring_index_build(&index, &outlines);
    if (done) {
        rank_pieces(contours, &index, nesting);
    }
    ring_index_free(&index);
    paths_free(&outlines);
    paths_free(&all);
    cutting_require(cutting, done);
    return done;
}

void loose_nesting_free(struct loose_nesting *nesting)
{
    free(nesting->depths);
    free(nesting->is_nearly_closed);
}
