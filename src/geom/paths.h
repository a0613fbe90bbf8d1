/* Strokes, each a chain of curves drawn without lifting the pen, packed into one array of nodes.
 *
 * A stroke starts and ends with an anchor, a node that the pen passes through. Between two
 * anchors lie no control nodes (a line), one (a conic) or two (a cubic). Anchors have the weight
 * 1 in their curves, so a stroke is reversed by reversing its nodes. A lone anchor is a dot, and a
 * stroke is closed when its last anchor equals its first. */
#ifndef GEOM_PATHS_H
#define GEOM_PATHS_H

#include <stdint.h>

#include "base/array.h"
#include "geom/arc.h"

/* About 2.4 GB of nodes. */
#define PATHS_NODE_LIMIT 100000000U

struct node {
    struct point at;
    double weight; /* positive on a control node; 0 marks an anchor */
};

struct stroke {
    uint32_t first_node;
    uint32_t node_count;
    uint32_t shape; /* what it belongs to: in a drawing, an index into its shapes */
};

/* A view of nodes from one anchor to another, valid until its paths grow. */
struct path {
    const struct node *nodes;
    size_t count;
};

/* All zero is empty. Without memory, or past the node limit, `failed` sticks and further
 * additions do nothing; check it when a batch of them is done. */
struct paths {
    ARRAY(struct node) nodes;
    ARRAY(struct stroke) strokes;
    uint32_t shape; /* given to each stroke that is started */
    bool failed;
};

static inline bool node_is_anchor(const struct node *node)
{
    return node->weight == 0;
}

static inline struct path paths_get(const struct paths *paths, size_t stroke_index)
{
    const struct stroke *stroke = &paths->strokes.items[stroke_index];
    return (struct path){paths->nodes.items + stroke->first_node, stroke->node_count};
}

static inline struct point path_start(struct path path)
{
    return path.nodes[0].at;
}

static inline struct point path_end(struct path path)
{
    return path.nodes[path.count - 1].at;
}

static inline bool path_is_closed(struct path path)
{
    return path.count > 1 && point_equal(path_start(path), path_end(path));
}

/* Reads the curve that starts at the anchor *cursor, and moves the cursor to its end:
 *     for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) */
static inline bool path_next_curve(struct path path, size_t *cursor, struct curve *curve)
{
    if (*cursor + 1 >= path.count) {
        return false;
    }
    *curve = (struct curve){0, {path.nodes[*cursor].at}, {1, 1, 1, 1}};
    for (;;) {
        const struct node *node = &path.nodes[++*cursor];
        curve->points[++curve->degree] = node->at;
        if (node_is_anchor(node) || curve->degree == 3) {
            return true;
        }
        curve->weights[curve->degree] = node->weight;
    }
}

double path_length(struct path path);
struct box path_bounds(struct path path);

/* Starts a stroke, which is a dot until more is added. */
void paths_move_to(struct paths *paths, struct point start);

/* These continue the last stroke, which must exist. A piece of no length adds nothing. */
void paths_line_to(struct paths *paths, struct point end);
void paths_quadratic_to(struct paths *paths, struct point control, struct point end);
void paths_cubic_to(struct paths *paths, struct point first_control, struct point second_control,
                    struct point end);
/* The stroke's end takes the place of the curve's or arc's first point. */
void paths_curve_to(struct paths *paths, const struct curve *curve);
void paths_arc_to(struct paths *paths, const struct arc *arc);
/* Likewise for all the curves of a path, which must not be a view of `paths` itself. */
void paths_path_to(struct paths *paths, struct path path);
/* Goes back to the start of the stroke. A gap that is only rounding error is closed by moving the
 * last anchor. */
void paths_close(struct paths *paths);

/* These each add a whole stroke. */
void paths_add_arc(struct paths *paths, const struct arc *arc);
/* Anticlockwise when y points up. The corner radii are cut to half the sides. */
void paths_add_rectangle(struct paths *paths, struct box box, struct point corner_radii);
/* `path` must not be a view of `paths` itself. */
void paths_add_path(struct paths *paths, struct path path, bool reversed);

/* Maps the strokes from `first_stroke` on. */
void paths_transform(struct paths *paths, size_t first_stroke, const struct transform *transform);

struct box paths_bounds(const struct paths *paths);

/* Drops the strokes from `first_stroke` on, and keeps the memory. */
void paths_truncate(struct paths *paths, size_t first_stroke);
void paths_free(struct paths *paths);

#endif
