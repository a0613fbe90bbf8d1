#include "geom/transform.h"

struct transform transform_translation(struct point offset)
{
    return (struct transform){{1, 0}, {0, 1}, offset};
}

struct transform transform_scaling(double x_factor, double y_factor)
{
    return (struct transform){{x_factor, 0}, {0, y_factor}, {0, 0}};
}

struct transform transform_rotation(double angle_degrees)
{
    int quarter_turns = 0;
    const double rest_radians = radians(remquo(angle_degrees, 90, &quarter_turns));
    struct point x_axis = {cos(rest_radians), sin(rest_radians)};
    for (int turn = 0; turn < (quarter_turns % 4 + 4) % 4; turn++) {
        x_axis = point_perpendicular(x_axis);
    }
    return (struct transform){x_axis, point_perpendicular(x_axis), {0, 0}};
}

struct transform transform_then(struct transform first, struct transform second)
{
    return (struct transform){transform_vector(&second, first.x_axis),
                              transform_vector(&second, first.y_axis),
                              transform_point(&second, first.origin)};
}

bool transform_invert(const struct transform *transform, struct transform *inverse)
{
    const double determinant = transform_determinant(transform);
    if (!isnormal(determinant)) {
        return false;
    }
    struct transform result = {
        .x_axis = {transform->y_axis.y / determinant, -transform->x_axis.y / determinant},
        .y_axis = {-transform->y_axis.x / determinant, transform->x_axis.x / determinant},
    };
    result.origin = point_scale(transform_vector(&result, transform->origin), -1);
    *inverse = result;
    return true;
}

/* A linear map is the sum of a scaled rotation and a scaled reflection, and it lengthens most
 * where the two agree. */
double transform_largest_scale(const struct transform *transform)
{
    const struct point x_axis = transform->x_axis;
    const struct point y_axis = transform->y_axis;
    const double rotation = point_length((struct point){x_axis.x + y_axis.y, x_axis.y - y_axis.x});
    const double reflection =
        point_length((struct point){x_axis.x - y_axis.y, x_axis.y + y_axis.x});
    return (rotation + reflection) / 2;
}

struct box transform_box(const struct transform *transform, struct box box)
{
    if (box_is_empty(box)) {
        return box;
    }
    const struct point corners[] = {
        box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
    struct box image = BOX_EMPTY;
    for (int corner = 0; corner < 4; corner++) {
        image = box_include(image, transform_point(transform, corners[corner]));
    }
    return image;
}
