#include "sim/replay/corridor.h"

/* It is taken off the width, so the bound holds for the curve itself. */
#define FLATNESS_STEPS 0.04

static bool add_vertex(struct point vertex, double t, void *user)
{
    (void)t;
    struct corridor *corridor = user;
    return ARRAY_PUSH(&corridor->polyline, vertex);
}

void corridor_open(struct corridor *corridor, struct path path, double width_mm)
{
    const double flatness_mm = FLATNESS_STEPS * transform_largest_scale(&corridor->to_machine);
    corridor_close(corridor);
    corridor->polyline.count = 0;
    bool has_room = add_vertex(path_start(path), 0, corridor);
    struct curve curve;
    for (size_t cursor = 0; has_room && path_next_curve(path, &cursor, &curve);) {
        has_room = curve_flatten(&curve, flatness_mm, add_vertex, corridor);
    }
    corridor->is_open = has_room && add_vertex(path_end(path), 1, corridor);
    corridor->failed |= !corridor->is_open;
    corridor->width_mm = width_mm;
    corridor->radius_squared = (width_mm - flatness_mm) * (width_mm - flatness_mm);
    corridor->earliest = corridor->covered = 0;
    corridor->covered_mm = path_start(path);
}

static bool is_all_covered(const struct corridor *corridor)
{
    return corridor->covered + 1 == corridor->polyline.count;
}

/* If the position reaches the end of what is drawn, that moves on to where the curve leaves its
 * reach. */
static void cover(struct corridor *corridor, struct point position)
{
    const struct point *vertices = corridor->polyline.items;
    if (point_distance_squared(corridor->covered_mm, position) > corridor->radius_squared) {
        return;
    }
    for (; !is_all_covered(corridor); corridor->covered_mm = vertices[++corridor->covered]) {
        const struct point end = vertices[corridor->covered + 1];
        if (point_distance_squared(end, position) > corridor->radius_squared) {
            const struct point start = vertices[corridor->covered];
            const struct point along = point_subtract(end, start);
            const struct point offset = point_subtract(position, start);
            const double squared = point_dot(along, along);
            const double aside = point_cross(along, offset);
            const double reach =
                sqrt(greater(corridor->radius_squared * squared - aside * aside, 0));
            corridor->covered_mm =
                point_between(start, end, (point_dot(along, offset) + reach) / squared);
            return;
        }
    }
}

static bool is_beside_curve(struct corridor *corridor, struct point position)
{
    const struct point *vertices = corridor->polyline.items;
    for (; corridor->earliest + 1 < corridor->polyline.count; corridor->earliest++) {
        if (segment_distance_squared(vertices[corridor->earliest], vertices[corridor->earliest + 1],
                                     position) <= corridor->radius_squared) {
            return true;
        }
    }
    return false;
}

void corridor_add(struct corridor *corridor, const struct point *positions_steps, size_t count)
{
    for (size_t index = 0; index < count && corridor->is_open; index++) {
        const struct point position =
            transform_point(&corridor->to_machine, positions_steps[index]);
        cover(corridor, position);
        if (!is_beside_curve(corridor, position)) {
            findings_add(
                corridor->findings, FINDING_STEP_FAULT, 0,
                "the path is more than the blend of %g mm from the curve at (%.2f, %.2f) mm",
                corridor->width_mm, position.x, position.y);
            corridor->is_open = false;
        }
    }
}

void corridor_close(struct corridor *corridor)
{
    if (corridor->is_open && !is_all_covered(corridor)) {
        findings_add(corridor->findings, FINDING_STEP_FAULT, 0,
                     "the path misses the curve at (%.2f, %.2f) mm by more than the blend of %g mm",
                     corridor->covered_mm.x, corridor->covered_mm.y, corridor->width_mm);
    }
    corridor->is_open = false;
}

void corridor_free(struct corridor *corridor)
{
    ARRAY_FREE(&corridor->polyline);
}
