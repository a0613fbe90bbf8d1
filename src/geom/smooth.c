#include "geom/smooth.h"

#include "geom/band.h"

bool smooth_points(struct point *points, size_t count, bool is_closed, double strength)
{
    static const double second_difference[3] = {1, -2, 1};
    if (count < 3 || !(strength > 0)) {
        return true;
    }
    struct band band;
    if (!band_create(&band, count)) {
        return false;
    }
    /* Solving for the moves keeps the precision of points that are far from the origin. */
    strength = lesser(strength, SMOOTH_MOST_STRENGTH);
    for (size_t first = 0; first < (is_closed ? count : count - 2); first++) {
        const struct point middle = points[(first + 1) % count];
        const struct point bend = point_add(point_subtract(points[first], middle),
                                            point_subtract(points[(first + 2) % count], middle));
        for (size_t row = 0; row < 3; row++) {
            const double factor = strength * second_difference[row];
            band_add_right_side(&band, (first + row) % count, point_scale(bend, -factor));
            for (size_t column = 0; column < 3; column++) {
                band_add(&band, (first + row) % count, (first + column) % count,
                         factor * second_difference[column]);
            }
        }
    }
    for (size_t index = 0; index < count; index++) {
        band_add(&band, index, index, 1);
    }
    const size_t fixed = is_closed ? 0 : 1;
    if (!is_closed) {
        band_fix(&band, 0, (struct point){0, 0});
        band_fix(&band, count - 1, (struct point){0, 0});
    }
    band_solve(&band);
    for (size_t index = fixed; index < count - fixed; index++) {
        points[index] = point_add(points[index], band_solution(&band, index));
    }
    band_free(&band);
    return true;
}
