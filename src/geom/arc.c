#include "geom/arc.h"

/* A sweep that rounding has pushed just past a quarter turn needs no extra part. */
#define SWEEP_SLACK_DEGREES 1e-6

struct arc arc_ellipse(struct point center, struct point radii, double rotation_degrees)
{
    struct transform frame =
        transform_then(transform_scaling(radii.x, radii.y), transform_rotation(rotation_degrees));
    frame.origin = center;
    return (struct arc){frame, 0, 360};
}

static struct point unit_direction(double angle_degrees)
{
    return transform_rotation(angle_degrees).x_axis;
}

struct point arc_point(const struct arc *arc, double angle_degrees)
{
    return transform_point(&arc->frame, unit_direction(angle_degrees));
}

/* For unit vectors u and v an angle 2h apart, the tangents meet at (u + v) / (1 + u.v), and the
 * conic through u and v with the weight cos h on that point is the circle. */
size_t arc_curves(const struct arc *arc, struct curve curves[ARC_MOST_CURVES])
{
    const double sweep_degrees = clamp(arc->sweep_degrees, -360, 360);
    size_t count = 1;
    while (fabs(sweep_degrees) > 90.0 * (double)count + SWEEP_SLACK_DEGREES) {
        count++;
    }
    const struct point first = unit_direction(arc->start_degrees);
    struct point from = first;
    for (size_t index = 0; index < count; index++) {
        const double turned_degrees = sweep_degrees * (double)(index + 1) / (double)count;
        const struct point to = fabs(turned_degrees) == 360
                                    ? first
                                    : unit_direction(arc->start_degrees + turned_degrees);
        const double one_plus_cosine = 1 + point_dot(from, to);
        const struct point corner = point_scale(point_add(from, to), 1 / one_plus_cosine);
        const struct curve unit = {2, {from, corner, to}, {1, sqrt(one_plus_cosine / 2), 1, 1}};
        curves[index] = curve_transformed(&unit, &arc->frame);
        from = to;
    }
    return count;
}
