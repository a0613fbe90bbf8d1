/* The three dimensions of a DXF. Flat parts need them too: CAD programs mirror an arc by turning
 * its plane upside down. */
#ifndef INPUT_DXF_SPACE_H
#define INPUT_DXF_SPACE_H

#include "geom/transform.h"
#include "geom/vector.h"

/* Where an entity's space lands on the page. */
struct view {
    struct transform plane; /* of z = 0 */
    struct point z_axis;
};

/* Gives `fallback` for the zero vector. */
static inline struct vector vector_unit(struct vector vector, struct vector fallback)
{
    const double length = hypot(hypot(vector.x, vector.y), vector.z);
    return length > 0 ? (struct vector){vector.x / length, vector.y / length, vector.z / length}
                      : fallback;
}

static inline struct point view_vector(const struct view *view, struct vector vector)
{
    return point_add(transform_vector(&view->plane, vector_xy(vector)),
                     point_scale(view->z_axis, vector.z));
}

static inline struct point view_point(const struct view *view, struct vector point)
{
    return point_add(view_vector(view, point), view->plane.origin);
}

static inline struct transform view_plane_at(const struct view *view, double elevation)
{
    struct transform plane = view->plane;
    plane.origin = view_point(view, (struct vector){0, 0, elevation});
    return plane;
}

/* The coordinates of an entity with this unit normal, by the format's "arbitrary axis" rule. */
static inline struct view view_of_object(const struct view *world, struct vector normal)
{
    const double near_pole = 1.0 / 64;
    const struct vector reference = fabs(normal.x) < near_pole && fabs(normal.y) < near_pole
                                        ? (struct vector){0, 1, 0}
                                        : (struct vector){0, 0, 1};
    const struct vector x_axis = vector_unit(vector_cross(reference, normal), reference);
    return (struct view){{view_vector(world, x_axis),
                          view_vector(world, vector_cross(normal, x_axis)), world->plane.origin},
                         view_vector(world, normal)};
}

#endif
