#include "input/mesh/surfaces.h"

static void add_ring(struct mesh *mesh, double radius, double z, uint32_t segments)
{
    for (uint32_t index = 0; index <= segments; index++) {
        const struct point way = transform_rotation(360.0 * (index % segments) / segments).x_axis;
        (void)mesh_add_vertex(mesh, (struct vector){radius * way.x, radius * way.y, z});
    }
}

void mesh_add_box(struct mesh *mesh, struct vector size)
{
    static const struct point corners[] = {{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}};
    for (size_t ring = 0; ring < 4; ring++) {
        for (size_t index = 0; index <= COUNT_OF(corners); index++) {
            /* The first and the last ring are the middles of the bottom and the top. */
            const struct point at =
                point_scale(corners[index % COUNT_OF(corners)], ring == 1 || ring == 2 ? 1 : 0);
            (void)mesh_add_vertex(
                mesh, (struct vector){at.x * size.x, at.y * size.y, ring < 2 ? 0 : size.z});
        }
    }
    mesh_add_grid(mesh, COUNT_OF(corners) + 1, 4);
}

void mesh_add_sphere(struct mesh *mesh, double radius, uint32_t segments)
{
    const uint32_t bands = (segments + 1) / 2;
    for (uint32_t ring = 0; ring <= bands; ring++) {
        const struct point way = transform_rotation(180.0 * ring / bands).x_axis;
        add_ring(mesh, radius * way.y, radius * (1 - way.x), segments);
    }
    mesh_add_grid(mesh, segments + 1, bands + 1);
}

void mesh_add_frustum(struct mesh *mesh, double radius, double top_radius, double height,
                      uint32_t segments)
{
    add_ring(mesh, 0, 0, segments);
    add_ring(mesh, radius, 0, segments);
    add_ring(mesh, top_radius, height, segments);
    add_ring(mesh, 0, height, segments);
    mesh_add_grid(mesh, segments + 1, 4);
}

/* The pixels that are nearer to one of `count` even places than to another. */
static void share_of(uint32_t place, uint32_t count, uint32_t pixel_count, size_t range[2])
{
    const double pitch = (double)(pixel_count - 1) / (count - 1);
    range[0] = (size_t)clamp(ceil((place - 0.5) * pitch), 0, pixel_count - 1);
    range[1] = (size_t)clamp(ceil((place + 0.5) * pitch), (double)range[0] + 1, pixel_count);
}

static double mean_grey(const struct pixels *pixels, const size_t columns[2], const size_t rows[2])
{
    double sum = 0;
    for (size_t row = rows[0]; row < rows[1]; row++) {
        for (size_t column = columns[0]; column < columns[1]; column++) {
            sum += (double)pixels_grey(pixels, row * pixels->width + column);
        }
    }
    return sum / (double)((rows[1] - rows[0]) * (columns[1] - columns[0]));
}

void mesh_add_heights(struct mesh *mesh, const struct pixels *pixels, struct vector size,
                      uint32_t cells)
{
    const double share = lesser((cells + 1.0) / greater(pixels->width, pixels->height), 1);
    const uint32_t columns = (uint32_t)greater(round(share * pixels->width), 2);
    const uint32_t rows = (uint32_t)greater(round(share * pixels->height), 2);
    for (uint32_t row = 0; row < rows; row++) {
        for (uint32_t column = 0; column < columns; column++) {
            size_t across[2];
            size_t down[2];
            share_of(column, columns, pixels->width, across);
            share_of(row, rows, pixels->height, down);
            (void)mesh_add_vertex(mesh, (struct vector){size.x * (column / (columns - 1.0) - 0.5),
                                                        size.y * (0.5 - row / (rows - 1.0)),
                                                        size.z * mean_grey(pixels, across, down)});
        }
    }
    mesh_add_grid(mesh, columns, rows);
}
