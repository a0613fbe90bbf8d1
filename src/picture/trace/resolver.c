#include "picture/trace/resolver.h"

#include "geom/transform.h"

struct point junction_aim(const struct resolver *resolver, const struct junction *junction)
{
    const double hold = 0.1;
    struct transform sum = {{hold, 0}, {0, hold}, {0, 0}};
    struct point wanted = {0, 0};
    for (size_t index = 0; index < junction->count; index++) {
        const struct port *port = &resolver->ports[junction->ports[index]];
        const struct point across = point_perpendicular(port->heading);
        sum.x_axis = point_add(sum.x_axis, point_scale(across, across.x));
        sum.y_axis = point_add(sum.y_axis, point_scale(across, across.y));
        wanted = point_add(
            wanted,
            point_scale(across, point_dot(across, point_subtract(port->at, junction->disc.at))));
    }
    struct transform inverse = TRANSFORM_IDENTITY;
    (void)transform_invert(&sum, &inverse);
    const struct point aim = point_add(junction->disc.at, transform_vector(&inverse, wanted));
    return point_distance(aim, junction->disc.at) < junction->disc.radius &&
                   field_sample(resolver->excess, aim) > 0
               ? aim
               : junction->disc.at;
}
