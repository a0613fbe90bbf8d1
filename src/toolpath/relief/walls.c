/* Level passes along steep walls, from the top down. A grid of the tool's heights shows roughly
 * where each level runs, and every point of it is then moved onto the true surface. */
#include "picture/trace/isolines.h"
#include "toolpath/relief/work.h"

/* About 35 degrees, beyond which parallel passes leave much more than on the flat. */
#define STEEP_SLOPE 0.7
#define MOST_PLACES 4e6

enum {
    DEEPEST_BEND = 6
};

struct contouring {
    struct relief *relief;
    struct offset_surface surface; /* its floor is the level */
    double bottom_mm;
    struct field heights;
    struct point origin_mm;
    double pitch_mm;
    struct trail trail;
};

static bool is_free(struct contouring *contouring, struct point at_mm)
{
    return surface_point(contouring->relief, &contouring->surface, at_mm).z <=
           contouring->surface.floor_mm;
}

/* Finds where the tool just touches the wall, on a line through `at_mm`. */
static bool touch_wall(struct contouring *contouring, struct point *at_mm, struct point outwards)
{
    struct point outside = point_add(*at_mm, point_scale(outwards, contouring->pitch_mm));
    struct point inside = point_subtract(*at_mm, point_scale(outwards, contouring->pitch_mm));
    if (!is_free(contouring, outside) || is_free(contouring, inside)) {
        return false;
    }
    while (point_distance(inside, outside) > contouring->surface.error_mm / 2) {
        const struct point middle = point_between(inside, outside, 0.5);
        *(is_free(contouring, middle) ? &outside : &inside) = middle;
    }
    *at_mm = outside;
    return true;
}

static bool is_steep(const struct contouring *contouring, struct point at_mm, struct point outwards)
{
    const struct point in_grid = point_subtract(at_mm, contouring->origin_mm);
    const struct point step = point_scale(outwards, contouring->pitch_mm);
    return field_sample(&contouring->heights, point_subtract(in_grid, step)) -
               field_sample(&contouring->heights, point_add(in_grid, step)) >
           2 * STEEP_SLOPE * contouring->pitch_mm;
}

/* Bends round the wall, which is on the right. False if it cannot. */
static bool extend(struct contouring *contouring, struct point to_mm, int depth)
{
    struct relief *relief = contouring->relief;
    const struct vector from = ARRAY_LAST(&contouring->trail);
    const struct vector to = {to_mm.x, to_mm.y, from.z};
    if (terrain_is_clear(&relief->terrain, &contouring->surface.allowed, from, to)) {
        const bool holds = relief_area_holds(relief, vector_xy(from), to_mm);
        if (holds) {
            trail_add(relief, &contouring->trail, to);
        }
        return holds;
    }
    struct point middle_mm = point_between(vector_xy(from), to_mm, 0.5);
    return depth < DEEPEST_BEND &&
           touch_wall(
               contouring, &middle_mm,
               point_perpendicular(point_normalize(point_subtract(to_mm, vector_xy(from))))) &&
           extend(contouring, middle_mm, depth + 1) && extend(contouring, to_mm, depth + 1);
}

static void cut_trail(struct contouring *contouring)
{
    struct relief *relief = contouring->relief;
    struct trail *trail = &contouring->trail;
    if (trail->count > 2) {
        (void)relief_go_to(relief, &contouring->surface, trail->items[0],
                           4 * relief->tool.radius_mm, 0);
        relief_cut(relief, trail->items, trail->count);
    }
    trail->count = 0;
}

/* A loop counts in cells. */
static struct point loop_point(const struct contouring *contouring, const struct point_chain *loop,
                               long index)
{
    const struct point cell_mm = field_cell_mm(&contouring->heights);
    const struct point at = point_chain_at(loop, index)->at;
    return point_add(contouring->origin_mm, (struct point){at.x * cell_mm.x, at.y * cell_mm.y});
}

static long nearest_to_tool(const struct contouring *contouring, const struct point_chain *loop)
{
    const struct point tool_mm = vector_xy(contouring->relief->position_mm);
    long best = 0;
    for (long index = 1; index < (long)loop->count; index++) {
        if (point_distance_squared(loop_point(contouring, loop, index), tool_mm) <
            point_distance_squared(loop_point(contouring, loop, best), tool_mm)) {
            best = index;
        }
    }
    return best;
}

/* Backwards, which is climb milling. */
static bool follow_loop(const struct point_chain *loop, void *user)
{
    struct contouring *contouring = user;
    struct relief *relief = contouring->relief;
    const long start = nearest_to_tool(contouring, loop);
    for (long index = start; index >= start - (long)loop->count && relief_is_sound(relief);
         index--) {
        const struct point outwards = point_perpendicular(point_normalize(point_subtract(
            loop_point(contouring, loop, index - 1), loop_point(contouring, loop, index + 1))));
        struct point at_mm = loop_point(contouring, loop, index);
        if (!is_steep(contouring, at_mm, outwards)) {
            cut_trail(contouring);
        } else if (touch_wall(contouring, &at_mm, outwards) &&
                   (contouring->trail.count == 0 || !extend(contouring, at_mm, 0))) {
            cut_trail(contouring);
            trail_add(relief, &contouring->trail,
                      (struct vector){at_mm.x, at_mm.y, contouring->surface.floor_mm});
        }
    }
    cut_trail(contouring);
    return relief_is_sound(relief);
}

static bool measure_heights(struct contouring *contouring)
{
    struct relief *relief = contouring->relief;
    const struct box box = box_widen(region_box(relief->area), relief->tool.radius_mm);
    const struct point size = box_size(box);
    struct field *heights = &contouring->heights;
    contouring->origin_mm = box.min;
    contouring->pitch_mm = greater(relief->tool.radius_mm / 4, sqrt(size.x * size.y / MOST_PLACES));
    if (!field_create(heights, (size_t)ceil(size.x / contouring->pitch_mm),
                      (size_t)ceil(size.y / contouring->pitch_mm), size)) {
        return false;
    }
    const struct point cell = field_cell_mm(heights);
    for (size_t row = 0; row < heights->rows && relief_is_sound(relief); row++) {
        for (size_t column = 0; column < heights->columns; column++) {
            const struct point at_mm = {box.min.x + ((double)column + 0.5) * cell.x,
                                        box.min.y + ((double)row + 0.5) * cell.y};
            field_row(heights, row)[column] =
                (float)surface_point(relief, &contouring->surface, at_mm).z;
        }
    }
    return true;
}

/* The last level is a hair above the floor, so that the floor counts as below it. */
void relief_finish_walls(struct relief *relief, const struct offset_surface *surface)
{
    struct contouring contouring = {relief, *surface,
                                    .bottom_mm = surface->floor_mm + surface->error_mm / 4};
    const size_t count =
        (size_t)greater(ceil(-contouring.bottom_mm / relief->cutting->cut->stepover_mm), 0);
    bool has_room = measure_heights(&contouring);
    relief->is_down = false;
    for (size_t number = 1; has_room && number <= count && relief_is_sound(relief); number++) {
        contouring.surface.floor_mm = contouring.bottom_mm * (double)number / (double)count;
        has_room = isolines_trace(&contouring.heights, contouring.surface.floor_mm, follow_loop,
                                  &contouring) ||
                   !relief_is_sound(relief);
    }
    (void)cutting_require(relief->cutting, has_room);
    field_free(&contouring.heights);
    ARRAY_FREE(&contouring.trail);
}
