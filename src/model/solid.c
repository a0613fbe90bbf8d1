#include "model/solid.h"

#include "model/picture.h"

/* The cosine and the sine, exact at right angles. */
static struct point turn_of(double degrees)
{
    return transform_rotation(degrees).x_axis;
}

struct vector bearing_direction(struct bearing_angles angles)
{
    const struct point around = turn_of(angles.azimuth_degrees);
    const struct point above = turn_of(angles.elevation_degrees);
    return (struct vector){around.y * above.x, -around.x * above.x, above.y};
}

struct vector camera_project(const struct camera *camera, struct vector at)
{
    const struct vector offset = vector_subtract(at, camera->target);
    const struct vector seen = {vector_dot(offset, camera->right), vector_dot(offset, camera->up),
                                vector_dot(offset, camera->back)};
    return camera->distance > 0 ? vector_scale(seen, camera->distance / (camera->distance - seen.z))
                                : seen;
}

void solid_set_view(struct solid *solid, const struct view *view)
{
    const struct mesh *mesh = &solid->mesh;
    const struct mesh_extent extent = mesh_extent_of(mesh);
    const struct point around = turn_of(view->eye.azimuth_degrees);
    struct camera *camera = &solid->camera;
    *camera = (struct camera){.right = {around.x, around.y, 0},
                              .back = bearing_direction(view->eye),
                              .target = vector_between(extent.min, extent.max, 0.5)};
    camera->up = vector_cross(camera->back, camera->right);
    if (view->perspective_degrees > 0) {
        camera->distance = vector_length(vector_subtract(extent.max, camera->target)) /
                           turn_of(view->perspective_degrees / 2).y;
    }
    solid->picture = BOX_EMPTY;
    for (size_t index = 0; index < 3 * mesh->triangles.count; index++) {
        solid->picture = box_include(
            solid->picture, vector_xy(camera_project(camera, mesh_corner(mesh, index / 3, index))));
    }
}

struct transform solid_placement(const struct solid *solid, struct path frame)
{
    const struct point size = box_size(solid->picture);
    struct transform to_unit = transform_scaling(1 / size.x, 1 / size.y);
    to_unit.origin = point_scale(transform_vector(&to_unit, solid->picture.min), -1);
    return transform_then(to_unit, picture_placement(frame));
}

bool drawing_add_solid(struct drawing *drawing, struct solid *solid, struct shape *shape)
{
    if (!ARRAY_PUSH(&drawing->solids, solid)) {
        return false;
    }
    (void)atomic_fetch_add(&solid->holder_count, 1);
    shape->solid = (uint32_t)drawing->solids.count;
    return true;
}

void solid_release(struct solid *solid)
{
    if (solid != NULL && atomic_fetch_sub(&solid->holder_count, 1) == 1) {
        mesh_free(&solid->mesh);
        free(solid);
    }
}
