/* The lines that stand for a solid. Each function adds them whole, whether they show or not. */
#ifndef SOLID_LINES_H
#define SOLID_LINES_H

#include "solid/scene.h"

/* Silhouettes, creases and borders. */
void find_edges(struct scene *scene, struct seen_lines *lines);

/* Where one part passes through another. */
void find_crossings(struct scene *scene, struct seen_lines *lines);

void find_slices(struct scene *scene, struct seen_lines *lines);

/* Lines across the picture, closer together where there is less light. The closest are `spacing`
 * apart, in the picture's own unit. */
void find_shading(struct scene *scene, double spacing, struct seen_lines *lines);

/* Where a linear function, with these values at a triangle's corners, is `level`. Two triangles get
 * exactly the same end on the side that they share. `values` may be NULL; otherwise those of a
 * second function at the corners are replaced by two for the ends. */
bool triangle_section(const struct vector corners[3], const double heights[3], double level,
                      struct seen_line *line, double values[3]);

#endif
