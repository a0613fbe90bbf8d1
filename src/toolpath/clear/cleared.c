#include "toolpath/clear/cleared.h"

enum {
    DISCS_PER_BOX = 64,
    /* A line that needs more discs than this to cover it is taken not to be covered. */
    MOST_COVERING_DISCS = 1024
};

bool cleared_add(struct cleared *cleared, struct disc disc)
{
    if (cleared->discs.count % DISCS_PER_BOX == 0 && !ARRAY_PUSH(&cleared->boxes, BOX_EMPTY)) {
        return false;
    }
    ARRAY_LAST(&cleared->boxes) =
        box_union(ARRAY_LAST(&cleared->boxes), box_widen(disc_box(disc), cleared->slack_mm));
    return ARRAY_PUSH(&cleared->discs, disc);
}

void cleared_free(struct cleared *cleared)
{
    ARRAY_FREE(&cleared->discs);
    ARRAY_FREE(&cleared->boxes);
}

/* The place on the tool's edge at which the engagement reaches its limit goes round a circle too,
 * and that must be within what the disc has cleared. */
double cleared_overload(const struct cleared *cleared, struct disc circle, struct disc disc)
{
    const double tool = cleared->tool_radius_mm;
    const double reach_mm =
        sqrt(circle.radius * (circle.radius + 2 * tool * cleared->cosine) + tool * tool);
    return point_distance(circle.center, disc.center) + reach_mm -
           (disc.radius + tool + cleared->slack_mm);
}

double cleared_next_radius(const struct cleared *cleared, double radius_mm)
{
    const double tool = cleared->tool_radius_mm;
    const double free_mm = radius_mm + tool + cleared->slack_mm;
    const double lead_mm = tool * cleared->cosine;
    return sqrt(free_mm * free_mm - tool * tool + lead_mm * lead_mm) - lead_mm;
}

/* Moves *index on to the next disc that may hold the point. False if there is none. */
static bool find_near(const struct cleared *cleared, struct point point, size_t *index)
{
    while (
        *index < cleared->discs.count && *index % DISCS_PER_BOX == 0 &&
        !box_contains(cleared->boxes.items[*index / DISCS_PER_BOX], (struct box){point, point})) {
        *index += DISCS_PER_BOX;
    }
    return *index < cleared->discs.count;
}

void cleared_find_best(const struct cleared *cleared, struct disc circle, struct disc *best)
{
    for (size_t index = 0; find_near(cleared, circle.center, &index); index++) {
        const struct disc disc = cleared->discs.items[index];
        if (point_distance(circle.center, disc.center) - disc.radius <
            point_distance(circle.center, best->center) - best->radius) {
            *best = disc;
        }
    }
}

bool cleared_covers(const struct cleared *cleared, struct point from, struct point to)
{
    const struct point direction = point_normalize(point_subtract(to, from));
    double left_mm = point_distance(from, to);
    for (int count = 0; count < MOST_COVERING_DISCS && left_mm > 0; count++) {
        double advance_mm = 0;
        for (size_t index = 0; find_near(cleared, from, &index); index++) {
            const struct point offset = point_subtract(cleared->discs.items[index].center, from);
            const double radius_mm = cleared->discs.items[index].radius + cleared->slack_mm;
            const double spare = radius_mm * radius_mm - point_dot(offset, offset);
            const double along_mm = point_dot(offset, direction);
            if (spare > 0) {
                advance_mm = greater(advance_mm, along_mm + sqrt(along_mm * along_mm + spare));
            }
        }
        if (advance_mm < lesser(cleared->slack_mm, left_mm)) {
            return false;
        }
        from = point_add(from, point_scale(direction, advance_mm));
        left_mm -= advance_mm;
    }
    return left_mm <= 0;
}
