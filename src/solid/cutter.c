/* The underside of each tool is convex, so over a triangle its height has one peak. That is where
 * it touches the triangle's plane, or else on a side, where the same holds along the side's line.
 */
#include "solid/cutter.h"

/* A face whose normal rises less than this is upright, and only its sides can be touched. */
#define UPRIGHT_SHARE 1e-9
#define SHORTEST_SIDE_MM 1e-9

struct cutter cutter_of(const struct cut_settings *cut, double coat_mm)
{
    const double spread = cut->tip == TIP_V ? cut_flank_spread(cut) : 0;
    /* A square rim that is moved in by this much both ways goes no further in than the coat. */
    const double both_ways_mm = coat_mm < 0 && cut->tip != TIP_BALL ? coat_mm * M_SQRT1_2 : coat_mm;
    const double lift_mm =
        cut->tip == TIP_V ? both_ways_mm * sqrt(1 + spread * spread) / spread : both_ways_mm;
    return (struct cutter){cut->tip, cut->tool_mm / 2 + both_ways_mm,
                           cut->tip == TIP_V ? 1 / spread : 0, lift_mm};
}

static double drop_on_side(const struct cutter *cutter, struct vector from, struct vector to,
                           double least)
{
    const double radius_squared = cutter->radius_mm * cutter->radius_mm;
    const struct point along = vector_xy(vector_subtract(to, from));
    if (greater(from.z, to.z) <= least) {
        return least;
    }
    const double length = point_length(along);
    if (length < SHORTEST_SIDE_MM) {
        const double squared = point_dot(vector_xy(from), vector_xy(from));
        return squared > radius_squared
                   ? least
                   : greater(least, greater(from.z, to.z) - cutter_rise(cutter, squared));
    }
    /* Places along the side count from where it passes the axis most closely. */
    const double aside = point_cross(along, vector_xy(from)) / length;
    const double start = point_dot(along, vector_xy(from)) / length;
    if (aside * aside > radius_squared) {
        return least;
    }
    const double reach = sqrt(radius_squared - aside * aside);
    const double first = greater(start, -reach);
    const double last = lesser(start + length, reach);
    const double slope = (to.z - from.z) / length;
    double peak = copysign(reach, slope);
    if (cutter->tip == TIP_BALL) {
        peak = reach * slope / sqrt(1 + slope * slope);
    } else if (fabs(slope) < cutter->flank_slope) {
        peak =
            fabs(aside) * slope / sqrt(cutter->flank_slope * cutter->flank_slope - slope * slope);
    }
    const double place = clamp(peak, first, last);
    return first > last ? least
                        : greater(least, from.z + slope * (place - start) -
                                             cutter_rise(cutter, aside * aside + place * place));
}

/* Where the tool would touch the plane through `corner` with these two sides. */
struct touch {
    double height;
    struct point shares; /* of each side, to the place */
};

static bool touch_plane(const struct cutter *cutter, struct vector corner, struct vector first,
                        struct vector second, struct touch *touch)
{
    const struct vector normal = vector_cross(first, second);
    const double level_squared = normal.x * normal.x + normal.y * normal.y;
    if (!(normal.z * normal.z > UPRIGHT_SHARE * UPRIGHT_SHARE * level_squared)) {
        return false;
    }
    const double inverse = 1 / normal.z;
    const struct point uphill = {-normal.x * inverse, -normal.y * inverse};
    const double slope_squared = point_dot(uphill, uphill);
    double factor = 0;
    double rise = 0;
    if (cutter->tip == TIP_BALL) {
        factor = cutter->radius_mm / sqrt(1 + slope_squared);
        rise = cutter->radius_mm - factor;
    } else if (slope_squared > cutter->flank_slope * cutter->flank_slope) {
        factor = cutter->radius_mm / sqrt(slope_squared);
        rise = cutter->radius_mm * cutter->flank_slope;
    }
    const struct point offset = point_subtract(point_scale(uphill, factor), vector_xy(corner));
    touch->height = corner.z + point_dot(uphill, offset) - rise;
    touch->shares = (struct point){point_cross(offset, vector_xy(second)) * inverse,
                                   point_cross(vector_xy(first), offset) * inverse};
    return true;
}

static bool touch_triangle(const struct cutter *cutter, const struct vector corners[3],
                           struct touch *touch)
{
    return touch_plane(cutter, corners[0], vector_subtract(corners[1], corners[0]),
                       vector_subtract(corners[2], corners[0]), touch);
}

double cutter_drop(const struct cutter *cutter, const struct vector corners[3], double least)
{
    struct touch touch;
    if (touch_triangle(cutter, corners, &touch)) {
        if (touch.height <= least) {
            return least;
        }
        if (touch.shares.x >= 0 && touch.shares.y >= 0 && touch.shares.x + touch.shares.y <= 1) {
            return touch.height;
        }
    }
    for (size_t index = 0; index < 3; index++) {
        least = drop_on_side(cutter, corners[index], corners[(index + 1) % 3], least);
    }
    return least;
}

/* To the tool, the triangle moves backwards and sweeps out a prism. Its ends are the triangle
 * twice, and its walls are parallelograms. */
double cutter_sweep(const struct cutter *cutter, const struct vector corners[3], struct vector way,
                    double least)
{
    const struct vector back = vector_scale(way, -1);
    const struct vector later[] = {vector_add(corners[0], back), vector_add(corners[1], back),
                                   vector_add(corners[2], back)};
    struct touch first;
    struct touch last;
    if (touch_triangle(cutter, corners, &first) && touch_triangle(cutter, later, &last) &&
        greater(first.height, last.height) <= least) {
        return least;
    }
    least = cutter_drop(cutter, later, cutter_drop(cutter, corners, least));
    for (size_t index = 0; index < 3; index++) {
        struct touch wall;
        least = drop_on_side(cutter, corners[index], later[index], least);
        if (touch_plane(cutter, corners[index],
                        vector_subtract(corners[(index + 1) % 3], corners[index]), back, &wall) &&
            lesser(wall.shares.x, wall.shares.y) >= 0 &&
            greater(wall.shares.x, wall.shares.y) <= 1) {
            least = greater(least, wall.height);
        }
    }
    return least;
}
