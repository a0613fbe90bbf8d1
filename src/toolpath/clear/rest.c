/* Rest machining joins neighbouring pieces to chains, and cuts each chain back and forth. */
#include "toolpath/area/ring.h"
#include "toolpath/clear/clear.h"
#include "toolpath/clear/rest_pieces.h"
#include "toolpath/cut/track.h"

/* In diameters. A link is cut in every pass, so a longer one is slower than lifting the tool. */
#define LONGEST_LINK 4

struct piece {
    size_t stroke;
    uint32_t ring;
    struct box box;
};

struct rest {
    struct cutting *cutting;
    struct rest_pieces found;
    ARRAY(struct piece) pieces; /* that are still to be cut */
    struct paths chain;         /* one stroke, or none */
    bool is_clear_at[2];        /* its start and its end */
    ARRAY(size_t) returns;      /* its nodes that are reached through cleared space */
    struct paths scratch;
};

static bool stays_in(struct rest *rest, struct region *region, struct point from, struct point to)
{
    const struct node link[] = {{from, 0}, {to, 0}};
    paths_truncate(&rest->scratch, 0);
    region_cut(region, (struct path){link, 2}, REGION_OUTSIDE, &rest->scratch);
    return rest->scratch.strokes.count == 0 && !rest->scratch.failed;
}

/* Through the cleared pocket if that way is straight, and else over the top. */
static void go_to(struct rest *rest, struct point to, double z_mm)
{
    struct cutting *cutting = rest->cutting;
    const struct point from = cutting_position(cutting);
    if (cutting->result.cuts.count > 0 && stays_in(rest, rest->found.cleared, from, to) &&
        stays_in(rest, rest->found.room, from, to)) {
        paths_move_to(&cutting->result.paths, from);
        paths_line_to(&cutting->result.paths, to);
        cutting_set_return(cutting, ARRAY_LAST(&cutting->result.cuts).to_z_mm, z_mm);
    } else {
        cutting_enter(cutting, 0);
    }
}

static void follow_chain(struct rest *rest, struct path path, bool is_reversed, double z_mm)
{
    struct cutting *cutting = rest->cutting;
    const size_t count = rest->returns.count;
    size_t first = 0;
    for (size_t index = 0; index <= count; index++) {
        size_t end = path.count;
        if (index < count) {
            end = is_reversed ? path.count - rest->returns.items[count - 1 - index]
                              : rest->returns.items[index];
        }
        paths_add_path(&cutting->result.paths, (struct path){path.nodes + first, end - first},
                       false);
        cutting_set_heights(cutting, z_mm, z_mm, false);
        if (index < count) {
            paths_add_path(&cutting->result.paths, (struct path){path.nodes + end - 1, 2}, false);
            cutting_set_return(cutting, z_mm, z_mm);
        }
        first = end;
    }
}

static void cut_pass(struct rest *rest, struct path path, bool is_reversed, uint32_t pass,
                     uint32_t count)
{
    struct cutting *cutting = rest->cutting;
    const bool starts_clear = rest->is_clear_at[is_reversed];
    const double z_mm = cutting_pass_z(cutting, pass, count);
    if (pass == 1 && starts_clear) {
        go_to(rest, path_start(path), z_mm);
    } else if (pass == 1) {
        cutting_enter(cutting, 0);
    }
    if (starts_clear) {
        paths_move_to(&cutting->result.paths, path_start(path));
        cutting_set_return(cutting, z_mm, z_mm);
    } else if (cutting->cut->entry != ENTRY_PLUNGE) {
        struct track track;
        if (track_open(cutting, path, &track)) {
            track_ramp_to_start(cutting, &track, cutting_pass_z(cutting, pass - 1, count), z_mm);
        }
        track_close(&track);
    }
    follow_chain(rest, path, is_reversed, z_mm);
}

/* The last pass has the layer's direction. */
static void cut_to_and_fro(struct rest *rest, struct path chain)
{
    struct cutting *cutting = rest->cutting;
    const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
    struct paths backwards = {0};
    paths_add_path(&backwards, chain, true);
    cutting_require(cutting, !backwards.failed);
    for (uint32_t pass = 1; pass <= count && cutting_is_sound(cutting); pass++) {
        const bool is_reversed = (count - pass) % 2 == 1;
        cut_pass(rest, is_reversed ? paths_get(&backwards, 0) : chain, is_reversed, pass, count);
    }
    paths_free(&backwards);
}

static void cut_chain(struct rest *rest)
{
    struct cutting *cutting = rest->cutting;
    if (!cutting_require(cutting, !rest->chain.failed) || rest->chain.strokes.count == 0) {
        return;
    }
    const struct path chain = paths_get(&rest->chain, 0);
    if (path_is_closed(chain)) {
        struct track track;
        if (track_open(cutting, chain, &track)) {
            track_cut_loop(cutting, &track, cutting->cut->entry, cutting->cut->step_down_mm);
        }
        track_close(&track);
    } else {
        cut_to_and_fro(rest, chain);
    }
    paths_truncate(&rest->chain, 0);
    rest->returns.count = 0;
}

/* The node at which to start a piece. Only the wall's direction matters. */
static size_t nearest_start(const struct rest *rest, const struct piece *piece, struct point from)
{
    const struct path path = paths_get(&rest->found.paths, piece->stroke);
    const bool is_closed = path_is_closed(path);
    const size_t stride = is_closed ? 1 : piece->ring > 0 ? path.count - 1 : path.count;
    size_t nearest = 0;
    for (size_t node = 0; node + is_closed < path.count; node += stride) {
        if (point_distance_squared(path.nodes[node].at, from) <
            point_distance_squared(path.nodes[nearest].at, from)) {
            nearest = node;
        }
    }
    return nearest;
}

/* The nearest of those beside `outer` that are further from the wall, or of all if it is NULL. */
static struct piece *nearest_piece(const struct rest *rest, const struct piece *outer,
                                   struct point from)
{
    const struct box beside =
        outer != NULL ? box_widen(outer->box, rest->cutting->cut->tool_mm / 2) : BOX_EMPTY;
    struct piece *nearest = NULL;
    double least_mm = HUGE_VAL;
    for (struct piece *piece = rest->pieces.items; piece < rest->pieces.items + rest->pieces.count;
         piece++) {
        if ((outer != NULL && (piece->ring <= outer->ring || !box_overlaps(piece->box, beside))) ||
            !box_overlaps(box_widen(piece->box, least_mm), (struct box){from, from})) {
            continue;
        }
        const struct path path = paths_get(&rest->found.paths, piece->stroke);
        const double distance_mm =
            point_distance(path.nodes[nearest_start(rest, piece, from)].at, from);
        nearest = distance_mm < least_mm ? piece : nearest;
        least_mm = lesser(least_mm, distance_mm);
    }
    return nearest;
}

static void add_to_chain(struct rest *rest, const struct piece *piece, struct point from)
{
    const struct path path = paths_get(&rest->found.paths, piece->stroke);
    const size_t start = nearest_start(rest, piece, from);
    const struct point to = path.nodes[start].at;
    if (rest->chain.strokes.count == 0 ||
        point_distance(from, to) > LONGEST_LINK * rest->cutting->cut->tool_mm ||
        !stays_in(rest, rest->found.room, from, to)) {
        cut_chain(rest);
        paths_move_to(&rest->chain, to);
        rest->is_clear_at[0] = !path_is_closed(path);
    } else if (!point_equal(from, to) && stays_in(rest, rest->found.cleared, from, to)) {
        cutting_require(rest->cutting, ARRAY_PUSH(&rest->returns, rest->chain.nodes.count));
    }
    rest->is_clear_at[1] = !path_is_closed(path);
    if (path_is_closed(path)) {
        ring_go_round(&rest->found.paths, (struct ring_place){piece->stroke, start, to},
                      &rest->chain);
        return;
    }
    for (size_t node = 0; node < path.count; node++) {
        paths_line_to(&rest->chain, path.nodes[start == 0 ? node : start - node].at);
    }
}

static void cut_pieces(struct rest *rest)
{
    const struct paths *paths = &rest->found.paths;
    for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
        const struct piece piece = {stroke, paths->strokes.items[stroke].shape,
                                    path_bounds(paths_get(paths, stroke))};
        cutting_require(rest->cutting, ARRAY_PUSH(&rest->pieces, piece));
    }
    while (rest->pieces.count > 0 && cutting_is_sound(rest->cutting)) {
        const struct point from = rest->chain.nodes.count > 0 ? ARRAY_LAST(&rest->chain.nodes).at
                                                              : cutting_position(rest->cutting);
        struct piece *next = rest->pieces.items;
        for (struct piece *inner = nearest_piece(rest, NULL, from); inner != NULL;
             inner = nearest_piece(rest, next, from)) {
            next = inner;
        }
        add_to_chain(rest, next, from);
        *next = rest->pieces.items[--rest->pieces.count];
    }
    cut_chain(rest);
}

bool cut_rest(struct cutting *cutting)
{
    struct waste waste;
    struct rest rest = {.cutting = cutting};
    const bool is_found = waste_find(cutting, SIDE_INSIDE, &waste);
    if (is_found) {
        rest_pieces_find(cutting, &waste, &rest.found);
        cut_pieces(&rest);
    }
    if (is_found && rest.found.paths.strokes.count == 0 && cutting_is_sound(cutting)) {
        warn_at(cutting->diagnostics, cut_place(cutting->plan, cutting->layer),
                "layer \"%.60s\": the larger tool leaves nothing for this one",
                cutting->layer->name);
    }
    rest_pieces_free(&rest.found);
    paths_free(&rest.chain);
    paths_free(&rest.scratch);
    ARRAY_FREE(&rest.pieces);
    ARRAY_FREE(&rest.returns);
    waste_free(cutting, &waste);
    return is_found;
}
