#include "toolpath/shorten/repeats.h"

#include "toolpath/shorten/coverage.h"
#include "toolpath/shorten/pieces.h"

/* To skip less than this in the middle of a stroke, lifting the pen would take longer, and leave
 * more of a mark, than drawing it again. */
#define SHORTEST_SKIP_MM 1.0

/* Consecutive covered stretches. */
struct run {
    struct spot from;
    struct spot to;
    double length_mm;
};

struct trimmer {
    struct paths *result;
    struct path path;
    double shortest_tip_mm;
    struct spot kept_from; /* everything before this has been dealt with */
};

static bool same_spot(struct spot first, struct spot second)
{
    return first.anchor == second.anchor && first.t == second.t;
}

static void keep_until(struct trimmer *trimmer, struct spot to)
{
    if (!same_spot(trimmer->kept_from, to)) {
        paths_move_to(trimmer->result, spot_point(trimmer->path, trimmer->kept_from));
        pieces_follow(trimmer->result, trimmer->path, trimmer->kept_from, to);
    }
}

static void end_run(struct trimmer *trimmer, const struct run *run)
{
    const bool at_start = same_spot(run->from, (struct spot){0, 0});
    const bool at_end = same_spot(run->to, path_last_spot(trimmer->path));
    const bool is_tip = (at_start || at_end) && !path_is_closed(trimmer->path);
    if ((at_start && at_end) ||
        run->length_mm >= (is_tip ? trimmer->shortest_tip_mm : SHORTEST_SKIP_MM)) {
        keep_until(trimmer, run->from);
        trimmer->kept_from = run->to;
    }
}

static void trim_stroke(struct trimmer *trimmer, const struct coverage *coverage,
                        uint32_t first_node)
{
    struct run run = {{0, 0}, {0, 0}, 0};
    struct curve curve;
    uint32_t anchor = 0;
    for (size_t cursor = 0; path_next_curve(trimmer->path, &cursor, &curve);) {
        for (uint32_t next = coverage->first[first_node + anchor]; next != 0;) {
            const struct interval interval = coverage->stretches.items[next].interval;
            const struct spot from = {anchor, interval.from};
            if (!same_spot(from, run.to)) {
                end_run(trimmer, &run);
                run = (struct run){.from = from};
            }
            run.to = interval.to == 1 ? (struct spot){(uint32_t)cursor, 0}
                                      : (struct spot){anchor, interval.to};
            run.length_mm += interval_length(&curve, interval);
            next = coverage->stretches.items[next].next;
        }
        anchor = (uint32_t)cursor;
    }
    end_run(trimmer, &run);
    keep_until(trimmer, path_last_spot(trimmer->path));
}

static bool keep_uncovered(struct paths *paths, const struct coverage *coverage, double error_mm)
{
    struct paths result = {0};
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const struct stroke *stroke = &paths->strokes.items[index];
        struct trimmer trimmer = {&result, paths_get(paths, index), .shortest_tip_mm = error_mm};
        result.shape = stroke->shape;
        if (stroke->node_count > 1) {
            trim_stroke(&trimmer, coverage, stroke->first_node);
        } else if (coverage->first[stroke->first_node] == 0) {
            paths_add_path(&result, trimmer.path, false);
        }
    }
    return pieces_replace(paths, &result);
}

bool drop_repeats(struct paths *paths, double error_mm)
{
    struct coverage coverage;
    const bool done = coverage_find(&coverage, paths, error_mm) &&
                      (coverage.is_empty || keep_uncovered(paths, &coverage, error_mm));
    coverage_free(&coverage);
    return done;
}
