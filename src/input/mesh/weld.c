#include "input/mesh/weld.h"

#include <string.h>

/* Shares of the solid's size. A cell is far wider than the reach, so that most vertices need only
 * look into their own. */
#define WELD_REACH 5e-7
#define CELL_SIDE (64 * WELD_REACH)
#define THINNEST_TRIANGLE 2e-7

#define NONE UINT32_MAX

/* Chains of the items whose keys hash alike. */
struct table {
    uint32_t *heads;
    uint32_t *next;
    uint64_t mask;
};

static bool table_create(struct table *table, size_t count)
{
    size_t size = 1;
    while (size < count) {
        size *= 2;
    }
    *table = (struct table){malloc(size * sizeof(uint32_t)), calloc(count + 1, sizeof(uint32_t)),
                            size - 1};
    if (table->heads != NULL) {
        memset(table->heads, 0xFF, size * sizeof(uint32_t));
    }
    return table->heads != NULL && table->next != NULL;
}

static void table_free(struct table *table)
{
    free(table->heads);
    free(table->next);
}

static uint32_t *table_head(const struct table *table, uint64_t first, uint64_t second,
                            uint64_t third)
{
    const uint64_t hash = first * UINT64_C(0x9E3779B97F4A7C15) ^
                          second * UINT64_C(0xC2B2AE3D27D4EB4F) ^
                          third * UINT64_C(0x165667B19E3779F9);
    return &table->heads[hash >> 32 & table->mask];
}

struct welder {
    struct table table;
    struct vector origin;
    double size;
    struct mesh result;
    uint32_t first_of_part; /* parts touch or cross each other, but share nothing */
};

static uint64_t cell_of(double share)
{
    return (uint64_t)(share / CELL_SIDE + 1.5);
}

static uint32_t find_near(const struct welder *welder, const uint32_t *head, struct vector at)
{
    const struct vector *vertices = welder->result.vertices.items;
    for (uint32_t index = *head;
         vertices != NULL && index != NONE && index >= welder->first_of_part;
         index = welder->table.next[index]) {
        if (vector_length(vector_subtract(vertices[index], at)) <= WELD_REACH * welder->size) {
            return index;
        }
    }
    return NONE;
}

static uint32_t weld_vertex(struct welder *welder, struct vector at)
{
    const struct vector share = vector_scale(vector_subtract(at, welder->origin), 1 / welder->size);
    uint32_t found = NONE;
    for (uint64_t x = cell_of(share.x - WELD_REACH); x <= cell_of(share.x + WELD_REACH); x++) {
        for (uint64_t y = cell_of(share.y - WELD_REACH); y <= cell_of(share.y + WELD_REACH); y++) {
            for (uint64_t z = cell_of(share.z - WELD_REACH);
                 found == NONE && z <= cell_of(share.z + WELD_REACH); z++) {
                found = find_near(welder, table_head(&welder->table, x, y, z), at);
            }
        }
    }
    if (found == NONE) {
        found = mesh_add_vertex(&welder->result, at);
        uint32_t *head =
            table_head(&welder->table, cell_of(share.x), cell_of(share.y), cell_of(share.z));
        if (!welder->result.failed) {
            welder->table.next[found] = *head;
            *head = found;
        }
    }
    return found;
}

static void sort_corners(const struct triangle *triangle, uint32_t sorted[3])
{
    memcpy(sorted, triangle->corners, sizeof triangle->corners);
    for (int pass = 0; pass < 3; pass++) {
        uint32_t *pair = &sorted[pass % 2];
        const uint32_t lower = pair[0] < pair[1] ? pair[0] : pair[1];
        pair[1] = pair[0] < pair[1] ? pair[1] : pair[0];
        pair[0] = lower;
    }
}

static bool has_area(const struct mesh *mesh, size_t triangle, double size)
{
    double longest = 0;
    for (size_t corner = 0; corner < 3; corner++) {
        longest = greater(longest,
                          vector_length(vector_subtract(mesh_corner(mesh, triangle, corner),
                                                        mesh_corner(mesh, triangle, corner + 1))));
    }
    return vector_length(mesh_normal(mesh, triangle)) > THINNEST_TRIANGLE * size * longest;
}

static bool drop_needless(struct mesh *mesh, double size)
{
    struct table table;
    const bool has_room = table_create(&table, mesh->triangles.count);
    struct triangle *triangles = mesh->triangles.items;
    uint32_t kept = 0;
    for (size_t index = 0; has_room && index < mesh->triangles.count; index++) {
        uint32_t own[3];
        uint32_t other[3];
        sort_corners(&triangles[index], own);
        uint32_t *head = table_head(&table, own[0], own[1], own[2]);
        bool is_needed = has_area(mesh, index, size);
        for (uint32_t earlier = *head; is_needed && earlier != NONE;
             earlier = table.next[earlier]) {
            sort_corners(&triangles[earlier], other);
            is_needed = memcmp(own, other, sizeof own) != 0;
        }
        if (is_needed) {
            triangles[kept] = triangles[index];
            table.next[kept] = *head;
            *head = kept++;
        }
    }
    mesh->triangles.count = kept;
    table_free(&table);
    return has_room;
}

bool mesh_weld(struct mesh *mesh)
{
    const struct mesh_extent extent = mesh_extent_of(mesh);
    struct welder welder = {.origin = extent.min,
                            .size = vector_length(vector_subtract(extent.max, extent.min))};
    if (!isnormal(welder.size) || !isnormal(1 / welder.size)) {
        mesh->triangles.count = 0;
        return true;
    }
    uint32_t *welded = calloc(mesh->vertices.count, sizeof *welded); /* 1 + the new index */
    bool is_done = table_create(&welder.table, mesh->vertices.count) && welded != NULL;
    for (size_t index = 0; is_done && index < 3 * mesh->triangles.count; index++) {
        struct triangle *triangle = &mesh->triangles.items[index / 3];
        uint32_t *corner = &triangle->corners[index % 3];
        if (index % 3 == 0 && index > 0 && triangle->part != triangle[-1].part) {
            welder.first_of_part = (uint32_t)welder.result.vertices.count;
        }
        if (welded[*corner] == 0) {
            welded[*corner] = 1 + weld_vertex(&welder, mesh->vertices.items[*corner]);
        }
        *corner = welded[*corner] - 1;
        is_done = !welder.result.failed;
    }
    free(welded);
    table_free(&welder.table);
    ARRAY_FREE(&mesh->vertices);
    mesh->vertices = welder.result.vertices;
    return is_done && (mesh->vertices.items == NULL || drop_needless(mesh, welder.size));
}
