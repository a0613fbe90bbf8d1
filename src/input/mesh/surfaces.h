/* Solids that need no file. Each function adds triangles, and the caller checks the mesh. */
#ifndef INPUT_MESH_SURFACES_H
#define INPUT_MESH_SURFACES_H

#include "geom/polynomial.h"
#include "model/mesh.h"
#include "model/pixels.h"

/* All four stand on z = 0, around the z axis. */
void mesh_add_box(struct mesh *mesh, struct vector size);
void mesh_add_sphere(struct mesh *mesh, double radius, uint32_t segments);
/* A cylinder or a cone. */
void mesh_add_frustum(struct mesh *mesh, double radius, double top_radius, double height,
                      uint32_t segments);
/* White is the highest, and the grid has at most so many cells along its longer side. */
void mesh_add_heights(struct mesh *mesh, const struct pixels *pixels, struct vector size,
                      uint32_t cells);

enum {
    SURFACE_HIGHEST_DEGREE = 7
};

struct surface_axis {
    uint32_t count; /* of control points; above the degree */
    uint32_t degree;
    const double *knots; /* count + degree + 1 that never fall, or NULL for even ones */
};

struct nurbs_surface {
    struct surface_axis along_row;
    struct surface_axis across_rows;
    const struct vector *points; /* row by row */
    const double *weights;       /* positive */
};

void mesh_add_nurbs(struct mesh *mesh, const struct nurbs_surface *surface, uint32_t segments);

/* A polynomial in x, y and z, as those in x and y that it is at some heights. */
struct space_equation {
    struct mesh_extent window;
    struct polynomial slices[POLYNOMIAL_SIZE];
};

/* The height that a slice must be for. */
double space_equation_height(const struct space_equation *equation, size_t slice);

/* Where it is zero, found in so many cells along the window's longest side. */
void mesh_add_equation(struct mesh *mesh, const struct space_equation *equation, uint32_t cells);

#endif
