/* Ways over the surface, and taking the tool along them. */
#include "toolpath/cut/sloping.h"
#include "toolpath/relief/work.h"

/* A hollow that is narrower than this may be passed over. */
#define WIDEST_SAMPLING_MM 0.5
#define SAMPLES_PER_RADIUS 2.0
#define STRAIGHT_SLACK_MM 1e-6
/* Minutes of searching, for a toolpath of days. */
#define TERRAIN_WORK_LIMIT UINT64_C(6000000000)

struct offset_surface offset_surface_of(const struct relief *relief, double distance_mm,
                                        double error_mm)
{
    const struct cut_settings *cut = relief->cutting->cut;
    struct offset_surface surface = {cutter_of(cut, distance_mm), cutter_of(cut, distance_mm),
                                     distance_mm - cut->depth_mm,
                                     lesser(error_mm, cut->tool_mm / 8)};
    const struct cutter smaller = cutter_of(cut, -surface.error_mm);
    surface.allowed.radius_mm += smaller.radius_mm - cut->tool_mm / 2;
    surface.allowed.lift_mm += smaller.lift_mm;
    return surface;
}

struct vector surface_point(struct relief *relief, const struct offset_surface *surface,
                            struct point at_mm)
{
    return (struct vector){
        at_mm.x, at_mm.y,
        terrain_height(&relief->terrain, &surface->touching, at_mm, surface->floor_mm)};
}

bool relief_is_sound(const struct relief *relief)
{
    return cutting_is_sound(relief->cutting) && relief->terrain.work < TERRAIN_WORK_LIMIT &&
           relief->point_count < 4 * (size_t)MOST_TOOLPATH_NODES;
}

void trail_add(struct relief *relief, struct trail *trail, struct vector at_mm)
{
    relief->point_count++;
    (void)cutting_require(relief->cutting, ARRAY_PUSH(trail, at_mm));
}

/* Where the surface jumps, as at the top of a wall, the tool goes straight up or down. */
static void follow(struct relief *relief, const struct offset_surface *surface, struct trail *trail,
                   struct vector from_mm, struct vector to_mm)
{
    const double run_mm = point_distance(vector_xy(from_mm), vector_xy(to_mm));
    const bool is_short = run_mm < surface->error_mm / 2 || !relief_is_sound(relief);
    const struct vector straight_mm = vector_between(from_mm, to_mm, 0.5);
    const struct vector middle_mm =
        is_short ? straight_mm : surface_point(relief, surface, vector_xy(straight_mm));
    const double length_mm = vector_length(vector_subtract(to_mm, from_mm));
    if (fabs(straight_mm.z - middle_mm.z) * run_mm <= surface->error_mm * length_mm / 2 &&
        terrain_is_clear(&relief->terrain, &surface->allowed, from_mm, to_mm)) {
        trail_add(relief, trail, to_mm);
    } else if (is_short) {
        struct vector corner_mm = from_mm.z < to_mm.z ? from_mm : to_mm;
        corner_mm.z = greater(from_mm.z, to_mm.z);
        trail_add(relief, trail, corner_mm);
        trail_add(relief, trail, to_mm);
    } else {
        follow(relief, surface, trail, from_mm, middle_mm);
        follow(relief, surface, trail, middle_mm, to_mm);
    }
}

void trail_follow(struct relief *relief, const struct offset_surface *surface, struct trail *trail,
                  struct point to_mm)
{
    const struct point from_mm = trail->count > 0 ? vector_xy(ARRAY_LAST(trail)) : to_mm;
    const double sampling_mm =
        lesser(relief->tool.radius_mm / SAMPLES_PER_RADIUS, WIDEST_SAMPLING_MM);
    const size_t count = (size_t)ceil(point_distance(from_mm, to_mm) / sampling_mm);
    if (trail->count == 0) {
        trail_add(relief, trail, surface_point(relief, surface, to_mm));
    }
    for (size_t index = 1; index <= count && relief_is_sound(relief); index++) {
        const struct point at_mm =
            index < count ? point_between(from_mm, to_mm, (double)index / (double)count) : to_mm;
        follow(relief, surface, trail, ARRAY_LAST(trail), surface_point(relief, surface, at_mm));
    }
}

bool relief_area_holds(struct relief *relief, struct point from_mm, struct point to_mm)
{
    const struct node ends[] = {{from_mm, 0}, {to_mm, 0}};
    struct paths outside = {0};
    region_cut(relief->area, (struct path){ends, point_equal(from_mm, to_mm) ? 1 : 2},
               REGION_OUTSIDE, &outside);
    const bool holds =
        cutting_require(relief->cutting, !outside.failed) && outside.strokes.count == 0;
    paths_free(&outside);
    return holds;
}

static void move_to(struct relief *relief, struct vector to_mm)
{
    sloping_line_to(relief->cutting, vector_xy(to_mm), to_mm.z);
    block_cut(&relief->block, &relief->tool, relief->position_mm, to_mm);
    relief->position_mm = to_mm;
}

static struct vector raised_to(struct vector at_mm, double least_mm)
{
    at_mm.z = greater(at_mm.z, least_mm);
    return at_mm;
}

bool relief_go_to(struct relief *relief, const struct offset_surface *surface,
                  struct vector start_mm, double reach_mm, double clear_mm)
{
    const struct point here_mm = vector_xy(relief->position_mm);
    const bool is_near = relief->is_down &&
                         point_distance(here_mm, vector_xy(start_mm)) <= reach_mm &&
                         relief_area_holds(relief, here_mm, vector_xy(start_mm));
    if (is_near) {
        struct trail link = {0};
        trail_add(relief, &link, relief->position_mm);
        trail_follow(relief, surface, &link, vector_xy(start_mm));
        trail_add(relief, &link, start_mm);
        relief_cut(relief, link.items, link.count);
        ARRAY_FREE(&link);
        return false;
    }
    relief->is_down = true;
    relief->position_mm = raised_to(
        start_mm,
        lesser(clear_mm, start_mm.z + block_bite_mm(&relief->block, &relief->tool, start_mm)));
    relief->position_mm = relief->knows_block ? relief->position_mm : start_mm;
    cutting_enter(relief->cutting, clear_mm);
    sloping_move_to(relief->cutting, vector_xy(start_mm), relief->position_mm.z);
    return true;
}

/* To the last point and back, evenly down to `low_mm`, but never below the points. */
static void go_there_and_back(struct relief *relief, const struct vector *points_mm, size_t count,
                              double high_mm, double low_mm)
{
    double length_mm = 0;
    for (size_t index = 1; index < count; index++) {
        length_mm += point_distance(vector_xy(points_mm[index - 1]), vector_xy(points_mm[index]));
    }
    double done_mm = 0;
    for (size_t step = 1; step + 1 < 2 * count; step++) {
        const struct vector at_mm = points_mm[step < count ? step : 2 * count - 2 - step];
        done_mm += point_distance(vector_xy(relief->position_mm), vector_xy(at_mm));
        const double share = length_mm > 0 ? lesser(done_mm / (2 * length_mm), 1) : 1;
        move_to(relief, raised_to(at_mm, high_mm + (low_mm - high_mm) * share));
    }
}

void relief_ramp(struct relief *relief, const struct vector *points_mm, size_t count)
{
    const struct point slope = transform_rotation(relief->cutting->cut->ramp_degrees).x_axis;
    const double drop_mm = relief->position_mm.z - points_mm->z;
    size_t used = 1;
    while (used < count &&
           2 * point_distance(vector_xy(*points_mm), vector_xy(points_mm[used - 1])) * slope.y <
               drop_mm * slope.x) {
        used++;
    }
    go_there_and_back(relief, points_mm, used, relief->position_mm.z, points_mm->z);
    move_to(relief, *points_mm);
}

static bool is_in_line(struct vector before_mm, struct vector at_mm, struct vector after_mm)
{
    const struct vector in = vector_subtract(at_mm, before_mm);
    const struct vector whole = vector_subtract(after_mm, before_mm);
    return vector_dot(in, vector_subtract(after_mm, at_mm)) >= 0 &&
           vector_length(vector_cross(in, whole)) < STRAIGHT_SLACK_MM * vector_length(whole);
}

/* Takes the points after the first down in steps, for as long as they bite too deeply, and returns
 * the index of the last of them. The tool is at the first point or above it, also afterwards. */
static size_t work_down(struct relief *relief, const struct vector *points_mm,
                        const double *bites_mm, size_t count)
{
    const double step_mm = relief->cutting->cut->step_down_mm;
    double top_mm = -HUGE_VAL;
    double bottom_mm = HUGE_VAL;
    size_t used = 1;
    for (; used < count && bites_mm[used] > 0; used++) {
        top_mm = greater(top_mm, points_mm[used].z + bites_mm[used]);
        bottom_mm = lesser(bottom_mm, points_mm[used].z);
    }
    const size_t levels = (size_t)ceil((top_mm - bottom_mm) / step_mm);
    for (size_t level = 0; level < levels && relief_is_sound(relief); level++) {
        const double high_mm = top_mm - (double)level * step_mm;
        move_to(relief, raised_to(*points_mm, high_mm));
        go_there_and_back(relief, points_mm, used, high_mm, high_mm - step_mm);
    }
    return used - 1;
}

/* Those that are not too deep are 0. All are measured before the first is cut, since the front of
 * the tool clears the stock before its middle gets there. */
static double *measure_bites(struct relief *relief, const struct vector *points_mm, size_t count)
{
    const struct cut_settings *cut = relief->cutting->cut;
    double *bites_mm = calloc(count + 1, sizeof *bites_mm);
    for (size_t index = 0; bites_mm != NULL && relief->knows_block && index < count; index++) {
        const double bite_mm = block_bite_mm(&relief->block, &relief->tool, points_mm[index]);
        bites_mm[index] = bite_mm > cut->step_down_mm + cut->finish_mm ? bite_mm : 0;
    }
    (void)cutting_require(relief->cutting, bites_mm != NULL);
    return bites_mm;
}

void relief_cut(struct relief *relief, const struct vector *points_mm, size_t count)
{
    double *bites_mm = measure_bites(relief, points_mm, count);
    size_t worked = 0;
    for (size_t index = 0; bites_mm != NULL && index < count && relief_is_sound(relief); index++) {
        const bool is_heavy = index >= worked && bites_mm[index + 1] > 0;
        if (is_heavy && index > 0) {
            move_to(relief, points_mm[index]);
        }
        if (is_heavy) {
            worked = index + work_down(relief, points_mm + index, bites_mm + index, count - index);
        }
        if (is_heavy || index + 1 == count ||
            !is_in_line(relief->position_mm, points_mm[index], points_mm[index + 1])) {
            move_to(relief, points_mm[index]);
        }
    }
    free(bites_mm);
}
