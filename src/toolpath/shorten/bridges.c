#include "toolpath/shorten/bridges.h"

#include "toolpath/shorten/pieces.h"
#include "toolpath/shorten/point_tree.h"

/* End 2n is the start of stroke n, and end 2n + 1 is its end. */
struct bridger {
    const struct join_rules *rules;
    struct point_tree free_ends;
    uint32_t *far_ends; /* the other end of the same chain */
};

static bool index_ends(struct bridger *bridger, const struct paths *paths)
{
    for (uint32_t end = 0; end < 2 * paths->strokes.count; end++) {
        const struct path path = paths_get(paths, end / 2);
        const bool is_usable =
            path.count > 1 && !path_is_closed(path) &&
            drawing_implicit(bridger->rules->drawing, &paths->strokes.items[end / 2]) == NULL;
        const unsigned kind = end % 2 == 0 ? KIND_START : KIND_END;
        bridger->far_ends[end] = end ^ 1;
        if (!point_tree_add(&bridger->free_ends, end % 2 == 0 ? path_start(path) : path_end(path),
                            end, is_usable ? kind : 0)) {
            return false;
        }
    }
    return point_tree_build(&bridger->free_ends);
}

/* Takes the two ends that a spare would link, if there are such. */
static bool claim_ends(struct bridger *bridger, struct path spare)
{
    const bool is_directed = bridger->rules->keep_direction;
    struct nearest_search search = {
        .at = path_start(spare),
        .reach = greater(bridger->rules->gap_mm, SAME_POINT_MM),
        .kinds = is_directed ? KIND_END : KIND_ANY,
        .skipped_owners = {NO_INDEX, NO_INDEX},
    };
    struct nearest from;
    struct nearest to;
    if (point_tree_nearest(&bridger->free_ends, &search, &from, 1) == 0) {
        return false;
    }
    search.at = path_end(spare);
    search.kinds = is_directed ? KIND_START : KIND_ANY;
    search.skipped_owners[0] = from.id;
    search.skipped_owners[1] = bridger->far_ends[from.id];
    if (point_tree_nearest(&bridger->free_ends, &search, &to, 1) == 0) {
        return false;
    }
    link_chains(&bridger->free_ends, bridger->far_ends, from.id, to.id);
    return true;
}

bool join_by_bridges(struct paths *paths, const struct paths *spares, double longest_mm,
                     const struct join_rules *rules)
{
    const size_t count = paths->strokes.count;
    struct bridger bridger = {rules, .far_ends = calloc(count, 2 * sizeof(uint32_t))};
    const bool ready = bridger.far_ends != NULL && index_ends(&bridger, paths);
    for (size_t index = 0; ready && index < spares->strokes.count; index++) {
        const struct stroke *stroke = &spares->strokes.items[index];
        const struct path spare = paths_get(spares, index);
        if (drawing_implicit(rules->drawing, stroke) == NULL && path_length(spare) < longest_mm &&
            claim_ends(&bridger, spare)) {
            paths->shape = stroke->shape;
            paths_add_path(paths, spare, false);
        }
    }
    point_tree_free(&bridger.free_ends);
    free(bridger.far_ends);
    return ready && !paths->failed && (paths->strokes.count == count || join_strokes(paths, rules));
}
