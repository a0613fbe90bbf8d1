/* A solid as it is seen, and which parts of a line it hides. */
#ifndef SOLID_SCENE_H
#define SOLID_SCENE_H

#include "geom/box_tree.h"
#include "model/solid.h"

/* Shares of the picture's size. A file's floats blur about the first. */
#define SCENE_BLUR 1e-7
#define SCENE_SHORTEST 2e-5

/* A piece of a line, as camera_project gives its ends. */
struct seen_line {
    struct vector from;
    struct vector to;
};

struct seen_lines {
    ARRAY_OF(struct seen_line);
};

/* Fractions of a line. */
struct interval {
    double from;
    double to;
};

/* Start with all zero but the solid. `failed` sticks without memory or past the limit of work. */
struct scene {
    const struct solid *solid;
    const struct mesh *mesh;
    struct vector *seen; /* each vertex */
    double size;
    double grain; /* about the size of a triangle in the picture */
    struct box_tree triangles;
    ARRAY(struct interval) covered; /* of the line in hand */
    int64_t work_left;
    bool failed;
};

bool scene_open(struct scene *scene);
void scene_close(struct scene *scene);

/* False, with the reason, if anything has failed. */
bool scene_check(const struct scene *scene, struct diagnostics *diagnostics);

/* Whether it is worth going on. */
bool scene_spend(struct scene *scene, int64_t work);

void scene_add_line(struct scene *scene, struct seen_lines *lines, struct seen_line line);

/* Notes that a part of the line in hand is covered. */
void scene_cover(struct scene *scene, struct interval part);

/* Adds the parts of the line that are not covered to `bare`, and the others to `covered` unless
 * that is NULL. Then nothing is covered any more. */
void scene_split(struct scene *scene, struct seen_line line, struct seen_lines *bare,
                 struct seen_lines *covered);

/* Splits a line where it passes behind any triangle. `hidden` may be NULL. */
void scene_look_at(struct scene *scene, struct seen_line line, struct seen_lines *visible,
                   struct seen_lines *hidden);

static inline struct box seen_line_box(struct seen_line line)
{
    return box_include(box_include(BOX_EMPTY, vector_xy(line.from)), vector_xy(line.to));
}

static inline struct vector scene_corner(const struct scene *scene, size_t triangle, size_t corner)
{
    return scene->seen[scene->mesh->triangles.items[triangle].corners[corner % 3]];
}

struct box scene_triangle_box(const struct scene *scene, size_t triangle);

/* Indexes lines by their boxes in the picture. */
bool scene_index_lines(struct scene *scene, const struct seen_lines *lines, struct box_tree *tree);

/* The part of `line` along which `other` lies within `reach`; or none, from 1 to 0. */
struct interval seen_line_overlap(struct seen_line line, struct seen_line other, double reach);

#endif
