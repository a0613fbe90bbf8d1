#include "toolpath/shorten/repeats.h"

#include "toolpath/shorten/bridges.h"
#include "toolpath/shorten/coverage.h"
#include "toolpath/shorten/pieces.h"

/* Lifting and lowering the pen takes about as long as drawing this far, so a shorter stretch is
 * drawn again if that saves a lift. */
#define LIFT_WORTH_MM 8.0
/* A stroke is never cut for less than this, which may be where two curves merely touch. */
#define SHORTEST_SKIP_MM 1.0
#define TURNING_BACK_COSINE 0.999

/* Consecutive covered stretches. */
struct run {
    struct spot from;
    struct spot to;
    double length_mm;
};

struct trimmer {
    struct paths *result;
    struct paths *spares; /* short runs that were dropped */
    double shortest_tip_mm;
    double shortest_skip_mm;
    struct path path;
    struct spot kept_from; /* everything before this has been dealt with */
};

static bool same_spot(struct spot first, struct spot second)
{
    return first.anchor == second.anchor && first.t == second.t;
}

static void add_part(struct paths *paths, struct path path, struct spot from, struct spot to)
{
    if (!same_spot(from, to)) {
        paths_move_to(paths, spot_point(path, from));
        pieces_follow(paths, path, from, to);
    }
}

static bool turns_back(struct path path, struct spot spot)
{
    if (spot.t > 0 || spot.anchor == 0 || spot.anchor + 1 == path.count) {
        return false;
    }
    const struct node *node = &path.nodes[spot.anchor];
    return point_dot(point_normalize(point_subtract(node[-1].at, node->at)),
                     point_normalize(point_subtract(node[1].at, node->at))) > TURNING_BACK_COSINE;
}

static double shortest_dropped_mm(const struct trimmer *trimmer, const struct run *run)
{
    const bool at_start = same_spot(run->from, (struct spot){0, 0});
    const bool at_end = same_spot(run->to, path_last_spot(trimmer->path));
    if (at_start && at_end) {
        return 0;
    }
    if ((at_start || at_end) && !path_is_closed(trimmer->path)) {
        return trimmer->shortest_tip_mm;
    }
    /* The only other way back from a dead end is a lift. */
    return turns_back(trimmer->path, run->from) ? LIFT_WORTH_MM : trimmer->shortest_skip_mm;
}

static void end_run(struct trimmer *trimmer, const struct run *run)
{
    if (run->length_mm >= shortest_dropped_mm(trimmer, run)) {
        add_part(trimmer->result, trimmer->path, trimmer->kept_from, run->from);
        if (run->length_mm < LIFT_WORTH_MM) {
            add_part(trimmer->spares, trimmer->path, run->from, run->to);
        }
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
    add_part(trimmer->result, trimmer->path, trimmer->kept_from, path_last_spot(trimmer->path));
}

static bool keep_uncovered(struct paths *paths, const struct coverage *coverage,
                           struct trimmer trimmer)
{
    struct paths result = pieces_room_like(paths);
    trimmer.result = &result;
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const struct stroke *stroke = &paths->strokes.items[index];
        trimmer.path = paths_get(paths, index);
        trimmer.kept_from = (struct spot){0, 0};
        result.shape = trimmer.spares->shape = stroke->shape;
        if (stroke->node_count > 1) {
            trim_stroke(&trimmer, coverage, stroke->first_node);
        } else if (coverage->first[stroke->first_node] == 0) {
            paths_add_path(&result, trimmer.path, false);
        }
    }
    return pieces_replace(paths, &result) && !trimmer.spares->failed;
}

bool drop_repeats_and_join(struct paths *paths, double error_mm, const struct join_rules *rules,
                           bool keep_order)
{
    struct paths spares = {0};
    const struct trimmer trimmer = {
        .spares = &spares,
        .shortest_tip_mm = error_mm,
        .shortest_skip_mm = keep_order ? LIFT_WORTH_MM : SHORTEST_SKIP_MM,
    };
    struct coverage coverage;
    bool ok = coverage_find(&coverage, paths, error_mm) &&
              (coverage.is_empty || keep_uncovered(paths, &coverage, trimmer));
    coverage_free(&coverage);
    ok = ok && (keep_order ? join_in_order(paths, rules) : join_strokes(paths, rules));
    if (ok && !keep_order && spares.strokes.count > 0) {
        /* Single spares first: joined to others, they may no longer end where they are needed. */
        ok = join_by_bridges(paths, &spares, LIFT_WORTH_MM, rules) &&
             join_strokes(&spares, rules) && join_by_bridges(paths, &spares, LIFT_WORTH_MM, rules);
    }
    paths_free(&spares);
    return ok;
}
