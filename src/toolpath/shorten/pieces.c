#include "toolpath/shorten/pieces.h"

struct point spot_point(struct path path, struct spot spot)
{
    size_t cursor = spot.anchor;
    struct curve curve;
    return spot.t > 0 && path_next_curve(path, &cursor, &curve) ? curve_point(&curve, spot.t)
                                                                : path.nodes[spot.anchor].at;
}

/* Adds all nodes but the first. */
static void copy_nodes(struct paths *paths, struct path path, bool reversed)
{
    const size_t needed = paths->nodes.count + path.count - 1;
    if (paths->failed || needed > PATHS_NODE_LIMIT || !ARRAY_RESERVE(&paths->nodes, needed)) {
        paths->failed = true;
        return;
    }
    for (size_t index = 1; index < path.count; index++) {
        paths->nodes.items[paths->nodes.count++] =
            path.nodes[reversed ? path.count - 1 - index : index];
    }
    ARRAY_LAST(&paths->strokes).node_count += (uint32_t)path.count - 1;
}

/* Returns the anchor at the end of the curve. */
static uint32_t follow_curve(struct paths *paths, struct path path, struct spot from, double to)
{
    size_t cursor = from.anchor;
    struct curve curve;
    if (path_next_curve(path, &cursor, &curve) && to > from.t) {
        const struct curve part = curve_part(&curve, from.t, to);
        paths_curve_to(paths, &part);
    }
    return (uint32_t)cursor;
}

void pieces_follow(struct paths *paths, struct path path, struct spot from, struct spot to)
{
    if (from.anchor == to.anchor) {
        follow_curve(paths, path, from, to.t);
        return;
    }
    const uint32_t first = from.t > 0 ? follow_curve(paths, path, from, 1) : from.anchor;
    copy_nodes(paths, (struct path){path.nodes + first, to.anchor - first + 1}, false);
    follow_curve(paths, path, (struct spot){to.anchor, 0}, to.t);
}

static void bridge_to(struct paths *paths, struct point at)
{
    if (paths->failed) {
        return;
    }
    struct node *last = &ARRAY_LAST(&paths->nodes);
    if (point_distance(last->at, at) <= SAME_POINT_MM) {
        last->at = at;
    } else {
        paths_line_to(paths, at);
    }
}

void pieces_append(struct paths *paths, struct path path, bool reversed)
{
    bridge_to(paths, reversed ? path_end(path) : path_start(path));
    copy_nodes(paths, path, reversed);
}

void pieces_close(struct paths *paths)
{
    if (!paths->failed) {
        bridge_to(paths, paths->nodes.items[ARRAY_LAST(&paths->strokes).first_node].at);
    }
}

struct paths pieces_room_like(const struct paths *paths)
{
    struct paths result = {0};
    result.failed = !ARRAY_RESERVE(&result.nodes, paths->nodes.capacity) ||
                    !ARRAY_RESERVE(&result.strokes, paths->strokes.capacity);
    return result;
}

bool pieces_replace(struct paths *paths, struct paths *result)
{
    if (result->failed) {
        paths_free(result);
        return false;
    }
    paths_free(paths);
    *paths = *result;
    return true;
}
