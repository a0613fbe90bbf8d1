#include "model/mesh.h"

enum {
    VERTEX_LIMIT = 3 * MESH_TRIANGLE_LIMIT
};

uint32_t mesh_add_vertex(struct mesh *mesh, struct vector at)
{
    mesh->failed =
        mesh->failed || mesh->vertices.count == VERTEX_LIMIT || !ARRAY_PUSH(&mesh->vertices, at);
    return (uint32_t)mesh->vertices.count - 1;
}

void mesh_add_triangle(struct mesh *mesh, uint32_t first, uint32_t second, uint32_t third)
{
    const struct triangle triangle = {{first, second, third}, mesh->part, mesh->is_smooth};
    mesh->failed = mesh->failed || mesh->triangles.count == MESH_TRIANGLE_LIMIT ||
                   !ARRAY_PUSH(&mesh->triangles, triangle);
}

void mesh_add_grid(struct mesh *mesh, uint32_t columns, uint32_t rows)
{
    const uint32_t first = (uint32_t)mesh->vertices.count - columns * rows;
    for (uint32_t row = 1; row < rows; row++) {
        for (uint32_t column = 1; column < columns; column++) {
            const uint32_t last = first + row * columns + column;
            mesh_add_triangle(mesh, last - columns - 1, last - columns, last);
            mesh_add_triangle(mesh, last - columns - 1, last, last - 1);
        }
    }
}

bool mesh_check(const struct mesh *mesh, double more, struct diagnostics *diagnostics)
{
    const bool is_full =
        mesh->triangles.count == MESH_TRIANGLE_LIMIT || mesh->vertices.count == VERTEX_LIMIT;
    if ((mesh->failed && is_full) || (double)mesh->triangles.count + more > MESH_TRIANGLE_LIMIT) {
        return FAIL(diagnostics,
                    "the solid is over the limit of %d million triangles; simplify it first",
                    MESH_TRIANGLE_LIMIT / 1000000);
    }
    return !mesh->failed || FAIL_MEMORY(diagnostics);
}

struct vector mesh_normal(const struct mesh *mesh, size_t triangle)
{
    const struct vector first = mesh_corner(mesh, triangle, 0);
    return vector_cross(vector_subtract(mesh_corner(mesh, triangle, 1), first),
                        vector_subtract(mesh_corner(mesh, triangle, 2), first));
}

struct mesh_extent mesh_extent_of(const struct mesh *mesh)
{
    struct mesh_extent extent = {{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
    for (size_t index = 0; index < 3 * mesh->triangles.count; index++) {
        const struct vector at = mesh_corner(mesh, index / 3, index);
        extent.min = (struct vector){lesser(extent.min.x, at.x), lesser(extent.min.y, at.y),
                                     lesser(extent.min.z, at.z)};
        extent.max = (struct vector){greater(extent.max.x, at.x), greater(extent.max.y, at.y),
                                     greater(extent.max.z, at.z)};
    }
    return extent;
}

void mesh_free(struct mesh *mesh)
{
    ARRAY_FREE(&mesh->vertices);
    ARRAY_FREE(&mesh->triangles);
    *mesh = (struct mesh){0};
}
