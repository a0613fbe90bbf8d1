/* Triangles in space. Nothing relies on which way round a triangle goes. */
#ifndef MODEL_MESH_H
#define MODEL_MESH_H

#include "base/array.h"
#include "base/diagnostics.h"
#include "geom/vector.h"

enum {
    MESH_TRIANGLE_LIMIT = 3000000
};

struct triangle {
    uint32_t corners[3];
    uint16_t part;
    bool is_smooth; /* it stands for a curved surface, so its edges are no creases */
};

/* All zero is empty. `failed` sticks without memory or past the limit, and further additions do
 * nothing. */
struct mesh {
    ARRAY(struct vector) vertices;
    ARRAY(struct triangle) triangles;
    uint16_t part; /* these two are given to each triangle that is added */
    bool is_smooth;
    bool failed;
};

struct mesh_extent {
    struct vector min;
    struct vector max;
};

uint32_t mesh_add_vertex(struct mesh *mesh, struct vector at);
void mesh_add_triangle(struct mesh *mesh, uint32_t first, uint32_t second, uint32_t third);

/* Covers the last `columns` times `rows` vertices, which lie row by row. */
void mesh_add_grid(struct mesh *mesh, uint32_t columns, uint32_t rows);

/* False, with the reason, if an addition has failed, or if `more` triangles would. */
bool mesh_check(const struct mesh *mesh, double more, struct diagnostics *diagnostics);

static inline struct vector mesh_corner(const struct mesh *mesh, size_t triangle, size_t corner)
{
    return mesh->vertices.items[mesh->triangles.items[triangle].corners[corner % 3]];
}

/* Its length is twice the area. */
struct vector mesh_normal(const struct mesh *mesh, size_t triangle);

struct mesh_extent mesh_extent_of(const struct mesh *mesh);
void mesh_free(struct mesh *mesh);

#endif
