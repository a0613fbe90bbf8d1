#include "input/mesh/polygons.h"

#include <string.h>

/* Tests of a corner against an ear: about a second of them. */
#define WORK_LIMIT 100000000U

struct ears {
    struct face *face;
    const struct vector *vertices;
    struct vector normal;
};

static struct vector corner_at(const struct ears *ears, size_t index)
{
    return ears->vertices[ears->face->corners.items[index % ears->face->corners.count]];
}

/* Positive if `at` is on the inner side of the way. */
static double side_of(const struct ears *ears, struct vector from, struct vector to,
                      struct vector at)
{
    return vector_dot(vector_cross(vector_subtract(to, from), vector_subtract(at, from)),
                      ears->normal);
}

static bool is_same(struct vector first, struct vector second)
{
    return first.x == second.x && first.y == second.y && first.z == second.z;
}

static bool is_ear(const struct ears *ears, size_t first)
{
    const struct vector ear[] = {corner_at(ears, first), corner_at(ears, first + 1),
                                 corner_at(ears, first + 2)};
    bool is_clear = side_of(ears, ear[0], ear[1], ear[2]) > 0;
    for (size_t index = 3; is_clear && index < ears->face->corners.count; index++) {
        const struct vector at = corner_at(ears, first + index);
        ears->face->work++;
        is_clear = side_of(ears, ear[2], ear[0], at) < 0 || side_of(ears, ear[0], ear[1], at) < 0 ||
                   side_of(ears, ear[1], ear[2], at) < 0 || is_same(at, ear[0]) ||
                   is_same(at, ear[1]) || is_same(at, ear[2]);
    }
    return is_clear;
}

/* A face that crosses itself may have no ear, and then loses any corner. */
bool face_add_to_mesh(struct face *face, struct mesh *mesh, struct diagnostics *diagnostics)
{
    struct ears ears = {face, mesh->vertices.items, {0, 0, 0}};
    uint32_t *corners = face->corners.items;
    for (size_t index = 2; face->corners.count > 3 && index < face->corners.count; index++) {
        const struct vector start = corner_at(&ears, 0);
        ears.normal = vector_add(ears.normal,
                                 vector_cross(vector_subtract(corner_at(&ears, index - 1), start),
                                              vector_subtract(corner_at(&ears, index), start)));
    }
    for (size_t first = 0; face->corners.count >= 3; face->corners.count--) {
        const size_t count = face->corners.count;
        for (size_t tried = 0;
             count > 3 && tried < count && face->work++ <= WORK_LIMIT && !is_ear(&ears, first);
             tried++) {
            first++;
        }
        if (face->work > WORK_LIMIT) {
            return FAIL(diagnostics, "the faces have too many corners; export them as triangles");
        }
        const size_t tip = (first + 1) % count;
        mesh_add_triangle(mesh, corners[first % count], corners[tip], corners[(first + 2) % count]);
        memmove(corners + tip, corners + tip + 1, (count - tip - 1) * sizeof *corners);
        first = tip;
    }
    face->corners.count = 0;
    return mesh_check(mesh, 0, diagnostics);
}
